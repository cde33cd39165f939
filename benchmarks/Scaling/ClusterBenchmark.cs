namespace AbemCluster.Benchmarks.Scaling;

/// <summary>How silos share a job's time, memory and bytes, and what a second one gains.</summary>
internal sealed class ClusterBenchmark(Report report, int rounds)
{
    public const int ManySilos = 8;

    private readonly Dictionary<ScalingCase, (SiloRun, SiloRun)> known = [];

    /// <summary>The runs on one silo and on many, each beside a coordinator. They are made once.</summary>
    public async Task<(SiloRun One, SiloRun Many)> RunsAsync(ScalingCase problem) =>
        known.TryGetValue(problem, out var runs)
            ? runs
            : known[problem] = (
                await SiloRun.BesideCoordinatorAsync(problem, 1),
                await SiloRun.BesideCoordinatorAsync(problem, ManySilos)
            );

    /// <summary>There are more silos than cores, so it counts CPU time and not the time on the clock.</summary>
    public async Task SharesAsync(ScalingCase problem)
    {
        Console.WriteLine($"Shares of {ManySilos} silos: {problem}");
        var (one, many) = await RunsAsync(problem);
        var (alone, coordinator, workers) = (one.Silos[1], many.Silos[0], many.Silos[1..]);
        Report.Figure("one silo", $"{alone.CpuSeconds:F1} CPU s, {alone.PeakBytes / 1e6:F0} MB");
        Report.Figure("each of many, CPU s", string.Join(' ', workers.Select(use => $"{use.CpuSeconds:F1}")));
        Report.Figure("each of many, MB", string.Join(' ', workers.Select(use => $"{use.PeakBytes / 1e6:F0}")));
        Report.Figure(
            "each of many, MB sent in an iteration",
            string.Join(' ', many.Patches.Select(cost => $"{(double)cost["bytes"]! / 1e6:F1}"))
        );
        Report.Figure("coordinator", $"{coordinator.CpuSeconds:F1} CPU s, {coordinator.PeakBytes / 1e6:F0} MB");
        Report.Figure("client, which writes the results", $"{many.ClientSeconds:F1} CPU s");
        double serial = coordinator.CpuSeconds + many.ClientSeconds;
        report.AtMost(
            "busiest over an even share of the time",
            workers.Max(use => use.CpuSeconds) * ManySilos / alone.CpuSeconds,
            1.3
        );
        report.AtMost(
            "fullest over an even share of the memory",
            workers.Max(use => use.PeakBytes) * ManySilos / alone.PeakBytes,
            1.6
        );
        report.AtMost(
            "coordinator and client, of the whole",
            serial / (serial + workers.Sum(use => use.CpuSeconds)),
            0.03
        );
        JudgeIterations(many.Iterations);
    }

    /// <summary>
    /// Whether the memory of the coordinator and of the client follows the mesh. Loose tolerances and a low degree give
    /// many elements for little time.
    /// </summary>
    public async Task CoordinatorAsync()
    {
        Console.WriteLine("Memory beside the patches");
        const string Flags =
            "sphere --surface auto --degree 0 --formulation first-kind --max-levels 0 --matrix multipole "
            + "--gmres-tolerance 0.1 --compression-tolerance 1e-2 --quadrature-tolerance 1e-2";
        List<SiloRun> runs = [];
        foreach (var (wavenumber, refinements) in new[] { (70, 6), (140, 7) })
        {
            var run = await SiloRun.BesideCoordinatorAsync(
                new("many", $"{Flags} --k {wavenumber} --refine {refinements}".Split(' ')),
                workers: 2
            );
            Report.Figure(
                $"{20 << (2 * refinements):N0} elements, MB",
                $"patches {run.Silos[1..].Sum(use => use.PeakBytes) / 1e6:F0}, "
                    + $"coordinator {run.Silos[0].PeakBytes / 1e6:F0}, client {run.ClientBytes / 1e6:F0}"
            );
            runs.Add(run);
        }

        report.AtMost(
            "the coordinator's, for four times the elements",
            runs[1].Silos[0].PeakBytes / runs[0].Silos[0].PeakBytes,
            2
        );
        report.AtMost("the client's", runs[1].ClientBytes / runs[0].ClientBytes, 2);
    }

    /// <summary>Two separate jobs at once, a core each, show the most that the second core can give.</summary>
    public async Task SpeedAsync(ScalingCase problem)
    {
        Console.WriteLine($"A second silo: {problem}");
        await report.SecondCoreAsync(rounds, 1.7, async cores => (await SiloRun.OnCoresAsync(problem, cores)).Seconds);
    }

    /// <summary>
    /// The last level has four times the unknowns of the first. Heartbeats go by the clock, so the coordinator's work
    /// is compared for each second of the solve.
    /// </summary>
    private void JudgeIterations(IterationUse[] levels)
    {
        foreach (var (level, (seconds, cpu, bytes)) in levels.Index())
        {
            Report.Figure(
                $"coordinator in an iteration of level {level}",
                $"{1e3 * cpu:F0} CPU ms in {seconds:F2} s, {bytes:F0} bytes"
            );
        }

        var (first, last) =
            levels.Length > 1
                ? (levels[0], levels[^1])
                : throw new InvalidOperationException("Fewer than two solves were long enough to sample.");
        report.AtMost("its bytes, last level over first", last.Bytes / first.Bytes, 1.2);
        report.AtMost(
            "its load, last level over first",
            last.CpuSeconds / last.Seconds / (first.CpuSeconds / first.Seconds),
            1.2
        );
    }
}
