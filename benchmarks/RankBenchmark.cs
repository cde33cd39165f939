using AbemCluster.Adaptivity;
using AbemCluster.CommandLine;
using AbemCluster.Formats.Results;
using AbemCluster.Mpi;
using AbemCluster.Tests.Support;
using MathNet.Numerics.Statistics;

namespace AbemCluster.Benchmarks;

/// <summary>The case of <see cref="ClusterBenchmark"/> on ranks of one core each, under the real launcher.</summary>
internal sealed class RankBenchmark(Report report, int rounds)
{
    /// <summary>Makes this program a rank that solves a smaller case first, and so has compiled its code.</summary>
    public const string WarmRank = "warm-rank";

    private const string Flags = "--direction 0,0,1 --formulation first-kind --max-levels 0 --force";

    private readonly DirectoryInfo folder = Directory.CreateTempSubdirectory("abem-ranks-");

    public static int RunWarmRank(string[] arguments)
    {
        var progress = new Progress(TextWriter.Null);
        var solve = new SolveCommand(progress);
        return new RankProcess(new(), new(Library: null, Threads: null), progress).Run(async backEnd =>
        {
            await solve.RunAsync(solve.Parse($"sphere --refine 4 --k 8 {Flags} --out {arguments[^1]}"), backEnd);
            return await solve.RunAsync(solve.Parse(arguments), backEnd);
        });
    }

    /// <summary>The kinds of run take turns, so that a change in the machine's speed falls on all.</summary>
    public async Task RunAsync()
    {
        Console.WriteLine($"Soft sphere, {ClusterBenchmark.Sphere.ElementCount} triangles, on ranks of one core each");
        await InputFiles.WriteAsync(Path.Combine(folder.FullName, "sphere.obj"), ClusterBenchmark.Sphere);
        string[] cold = [Mpiexec.AbemMpi],
            warm =
            [
                "env",
                "DOTNET_TieredCompilation=0",
                Path.ChangeExtension(typeof(Report).Assembly.Location, null),
                WarmRank,
            ];
        List<(Run One, Run Two)> fresh = [],
            warmed = [];
        List<Run[]> apart = [];
        for (int round = 0; round < rounds; round++)
        {
            fresh.Add((await LaunchAsync(cold, 0), await LaunchAsync(cold, 0, 1)));
            warmed.Add((await LaunchAsync(warm, 0), await LaunchAsync(warm, 0, 1)));
            apart.Add(await Task.WhenAll(LaunchAsync(warm, 0), LaunchAsync(warm, 1)));
        }

        folder.Delete(recursive: true);
        Console.WriteLine(" after a smaller case");
        CompareLevels(warmed, apart);
        Judge("the level", warmed, run => Seconds(run.Level));
        Console.WriteLine(" in new processes");
        CompareLevels(fresh, []);
        Judge("the level", fresh, run => Seconds(run.Level));
        Judge("the whole command", fresh, run => run.Wall);

        Console.WriteLine(" ms per GMRES iteration, warm");
        Report.Figure("one and two ranks", PerIteration([.. warmed.Select(pair => (pair.One.Level, pair.Two.Level))]));
        Report.Figure("one and two silos", PerIteration(await ClusterBenchmark.LevelsAsync(rounds)));
    }

    private static double Seconds(LevelReport level) =>
        (level.AssembleTime + level.SolveTime + level.EstimateTime).TotalSeconds;

    private static string PerIteration(List<(LevelReport One, LevelReport Two)> levels)
    {
        return $"{Median(pair => pair.One)} and {Median(pair => pair.Two)}, in {levels[0].One.Iterations} iterations";

        string Median(Func<(LevelReport One, LevelReport Two), LevelReport> side) =>
            $"{levels.Select(side).Select(level => level.SolveTime.TotalMilliseconds / level.Iterations).Median():F1}";
    }

    private static void CompareLevels(List<(Run One, Run Two)> runs, List<Run[]> apart)
    {
        Compare("assembly", level => level.AssembleTime.TotalSeconds);
        Compare("solve", level => level.SolveTime.TotalSeconds);
        Compare("estimate", level => level.EstimateTime.TotalSeconds);
        Compare("the level", Seconds);

        void Compare(string name, Func<LevelReport, double> seconds) =>
            Report.SecondCore(
                name,
                runs.Select(run => seconds(run.One.Level)),
                runs.Select(run => seconds(run.Two.Level)),
                apart.Select(pair => pair.Average(run => seconds(run.Level)))
            );
    }

    private void Judge(string name, List<(Run One, Run Two)> runs, Func<Run, double> seconds)
    {
        double[] ratios = [.. runs.Select(run => seconds(run.One) / seconds(run.Two))];
        Report.Figure(
            $"{name}, in each round",
            string.Join(", ", runs.Select(run => $"{seconds(run.One):F1}/{seconds(run.Two):F1}"))
        );
        report.AtLeast($"{name}, times faster", ratios.Median(), 1.8);
    }

    private async Task<Run> LaunchAsync(string[] program, params int[] cores)
    {
        string results = Path.Combine(folder.FullName, $"on-{string.Join('-', cores)}"),
            solve = $"solve sphere.obj --k {ClusterBenchmark.Wavenumber} {Flags} --out";
        var timing = await Timing.OfAsync(async () =>
        {
            using var job = Mpiexec.Start(
                folder.FullName,
                [
                    "-n",
                    $"{cores.Length}",
                    "-bind-to",
                    $"user:{string.Join(',', cores)}",
                    .. program,
                    .. solve.Split(' '),
                    results,
                ]
            );
            if (await job.ExitCodeAsync() != 0)
            {
                throw new InvalidOperationException(job.Log);
            }
        });
        return new((await StoredRun.LatestAsync(results, Console.WriteLine)).Solution.LastReport, timing.Wall);
    }

    private sealed record Run(LevelReport Level, double Wall);
}
