using AbemCluster.Adaptivity;
using AbemCluster.Hardware;
using AbemCluster.Parallel;
using AbemCluster.Planning;

namespace AbemCluster.Mpi;

/// <summary>The threads and memory of every rank, and the part of the work that follows from them.</summary>
internal sealed class RankResources
{
    private readonly (int Threads, double Capacity)[] ranks;
    private readonly string[] hosts;
    private readonly Guid[] builds;

    /// <summary>
    /// A collective. Ranks on one node share its free memory, and those with the same set of cores share these.
    /// </summary>
    public RankResources(World world, int? threads)
    {
        hosts = world.AllGather(Environment.MachineName);
        string[] cores = world.AllGather(
            KernelFiles
                .Lines("/proc/self/status")
                .FirstOrDefault(line => line.StartsWith("Cpus_allowed_list", StringComparison.Ordinal))
                ?? ""
        );
        int[] neighbours = [.. Enumerable.Range(0, world.Size).Where(rank => hosts[rank] == hosts[world.Rank])],
            rivals = [.. neighbours.Where(rank => cores[rank] == cores[world.Rank])];
        var ownCores = new Part(Array.IndexOf(rivals, world.Rank), rivals.Length);
        OwnThreads = threads ?? Math.Max(1, ownCores.Of(Environment.ProcessorCount).Length);
        ranks = world.AllGather((OwnThreads, Machine.CapacityHere(neighbours.Length)));
        builds = world.AllGather(typeof(Machine).Module.ModuleVersionId);
    }

    public int OwnThreads { get; }

    /// <summary>Each rank's part of work that needs little memory.</summary>
    public Part[] Parts => Part.InProportion([.. ranks.Select(rank => (double)rank.Threads)]);

    public string NameOf(int rank) => $"rank {rank} on {hosts[rank]}";

    /// <summary>Another build might cut the matrix in another way, and the parts would add up to nonsense.</summary>
    public void RequireOneBuild()
    {
        int stranger = Array.FindIndex(builds, build => build != builds[0]);
        InputException.Unless(stranger < 0, $"Rank {stranger} runs another build of {Program.Name} than rank 0.");
    }

    public Machine[] Machines(SolverOptions options) =>
        [
            .. ranks.Select(
                (rank, number) =>
                    Machine.For(options, rank.Threads, rank.Capacity) with
                    {
                        LoopShare = number == 0 ? 1 : 0,
                    }
            ),
        ];

    public override string ToString()
    {
        int fewest = ranks.Min(rank => rank.Threads),
            most = ranks.Max(rank => rank.Threads);
        string threads = fewest < most ? $"{fewest} to {most} threads" : Count(most, "thread");
        return $"{Count(ranks.Length, "rank")} of {threads} on {Count(hosts.Distinct().Count(), "node")}";

        static string Count(int count, string noun) => count == 1 ? $"1 {noun}" : $"{count} {noun}s";
    }
}
