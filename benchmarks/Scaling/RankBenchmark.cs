using System.Diagnostics;
using System.Globalization;
using AbemCluster.CommandLine;
using AbemCluster.Mpi;
using AbemCluster.Tests.Support;

namespace AbemCluster.Benchmarks.Scaling;

/// <summary>A command from its input to its files, on ranks of one core each, under the real launcher.</summary>
internal static class RankBenchmark
{
    /// <summary>Makes this program a rank that solves a small case first, and prints the seconds of the next.</summary>
    public const string WarmRank = "warm-rank";

    public static int RunWarmRank(string[] arguments)
    {
        var progress = new Progress(TextWriter.Null);
        var solve = new SolveCommand(progress);
        return new RankProcess(new(), new(Library: null, Threads: null), progress).Run(async backEnd =>
        {
            await solve.RunAsync(solve.Parse(ScalingCase.WarmUp.Flags), backEnd);
            long start = Stopwatch.GetTimestamp();
            int code = await solve.RunAsync(solve.Parse(arguments), backEnd);
            Console.WriteLine(Stopwatch.GetElapsedTime(start).TotalSeconds);
            return code;
        });
    }

    public static Task RunAsync(Report report, int rounds, ScalingCase problem)
    {
        Console.WriteLine($"A second rank: {problem}");
        return report.SecondCoreAsync(rounds, 1.8, cores => SecondsAsync(problem, cores));
    }

    private static async Task<double> SecondsAsync(ScalingCase problem, int[] cores)
    {
        var folder = Directory.CreateTempSubdirectory("abem-ranks-");
        using var job = Mpiexec.Start(
            folder.FullName,
            [
                .. $"-n {cores.Length} -bind-to user:{string.Join(',', cores)} env DOTNET_TieredCompilation=0".Split(
                    ' '
                ),
                Path.ChangeExtension(typeof(Report).Assembly.Location, null),
                WarmRank,
                .. problem.Flags,
            ]
        );
        int code = await job.ExitCodeAsync();
        folder.Delete(recursive: true);
        return code == 0
            ? double.Parse(job.Log.Split('\n')[^1], CultureInfo.InvariantCulture)
            : throw new InvalidOperationException(job.Log);
    }
}
