using System.CommandLine;
using AbemCluster.Benchmarks;
using AbemCluster.Benchmarks.Scaling;
using AbemCluster.Problems;
using AbemCluster.Tests.Support;

if (args is [RankBenchmark.WarmRank, .. var solve])
{
    return RankBenchmark.RunWarmRank(solve);
}

var h2lib = new Option<string>("--h2lib")
{
    Description = $"A command that solves with H2Lib's dense V. {Peer.Protocol}",
};
var h2libAca = new Option<string>("--h2lib-aca") { Description = "The same, with a hierarchical matrix." };
var numCalc = new Option<string>("--numcalc") { Description = "The same for a hard body, with NumCalc." };
var bempp = new Option<string>("--bempp") { Description = "The same for a hard body, with bempp-cl's dense W." };
var fmm3dbie = new Option<string>("--fmm3dbie")
{
    Description = $"A command that solves with fmm3dbie. {CurvedBenchmark.PeerProtocol}",
};
var fmm3dbieLarge = new Option<string>("--fmm3dbie-large")
{
    Description = $"Another, for 'large'. {MultipoleBenchmark.PeerProtocol}",
};
var probe = new Option<string>("--probe")
{
    Description = $"A command that times another plane-wave sum, for 'farpart'. {MultipoleBenchmark.ProbeProtocol}",
};
var abem = new Option<string>("--abem")
{
    Description = "The abem whose whole commands are timed, such as an installed one.",
};
var release = new Option<string>("--release")
{
    Description = "An earlier abem, which 'release', 'curved' and 'hundred' are timed beside.",
};
var meshes = new Option<string>("--meshes") { Description = "The folder of mesh files that 'bodies' solves." };
var rounds = new Option<int>("--rounds")
{
    Description = "Timings are medians over this many rounds.",
    DefaultValueFactory = _ => 3,
};
var seeds = new Option<int[]>("--seeds")
{
    Description = "The seeds of the problems that 'accuracy' solves.",
    AllowMultipleArgumentsPerToken = true,
    DefaultValueFactory = _ =>
        [
            .. Enumerable.Range(AccuracyBenchmark.FirstSeed, AccuracyBenchmark.Seeds),
            .. Enumerable.Range(AccuracyBenchmark.FirstAutoSeed, AccuracyBenchmark.AutoSeeds),
            .. Enumerable.Range(AccuracyBenchmark.FirstSceneSeed, AccuracyBenchmark.SceneSeeds),
        ],
};
var faultSeeds = new Option<int[]>("--fault-seeds")
{
    Description = "The seeds of the kills, freezes and cuts of 'faults'.",
    AllowMultipleArgumentsPerToken = true,
    DefaultValueFactory = _ => [.. Enumerable.Range(0, 100)],
};
string[] caseNames = Array.ConvertAll(ScalingCase.All, problem => problem.Name);
var cases = new Option<string[]>("--cases")
{
    Description = "The cases that 'shares', 'patches', 'silos' and 'ranks' solve.",
    AllowMultipleArgumentsPerToken = true,
    DefaultValueFactory = _ => caseNames,
}.AcceptOnlyFromAmong(caseNames);
var only = new Option<Benchmark[]>("--only")
{
    Description = "The benchmarks to run. Default: all.",
    AllowMultipleArgumentsPerToken = true,
    DefaultValueFactory = _ => Enum.GetValues<Benchmark>(),
};
var root = new RootCommand("Times the solver. Exits with 1 if a target is missed.")
{
    h2lib,
    h2libAca,
    numCalc,
    bempp,
    fmm3dbie,
    fmm3dbieLarge,
    probe,
    abem,
    release,
    meshes,
    rounds,
    seeds,
    faultSeeds,
    cases,
    only,
};
root.SetAction(
    async (parsed, _) =>
    {
        var (report, count) = (new Report(), Math.Max(1, parsed.GetValue(rounds)));
        WholeRun.Abem = Path.GetFullPath(parsed.GetValue(abem) ?? WholeRun.Abem);
        using var sphere = new SphereBenchmark(report, count);
        using var acoustics = new AcousticsBenchmark(report, count);
        using var curved = new CurvedBenchmark(report, count);
        using var multipole = new MultipoleBenchmark(report, count);
        using var longBodies = new LongBodyBenchmark(report);
        using var sweeps = new SweepBenchmark(report, count);
        using var telemetry = new TelemetryBenchmark(report, count);
        Child.Patience = TimeSpan.FromHours(1);
        var silos = new ClusterBenchmark(report, count);
        foreach (var benchmark in parsed.GetRequiredValue(only))
        {
            await (
                benchmark switch
                {
                    Benchmark.Kernel => Task.Run(() => KernelBenchmark.Run(report), CancellationToken.None),
                    Benchmark.FastPaths => FastPathBenchmark.RunAsync(),
                    Benchmark.Dense => DenseAsync(),
                    Benchmark.Compressed => CompressedAsync(),
                    Benchmark.Bandwidth => BandwidthBenchmark.RunAsync(report),
                    Benchmark.Loop => LoopBenchmark.RunAsync(report, count),
                    Benchmark.Start => StartBenchmark.RunAsync(report),
                    Benchmark.Growth => GrowthAsync(),
                    Benchmark.Silos => EachCaseAsync(silos.SpeedAsync),
                    Benchmark.Shares => EachCaseAsync(silos.SharesAsync),
                    Benchmark.Coordinator => silos.CoordinatorAsync(),
                    Benchmark.Patches => EachCaseAsync(problem => PatchBenchmark.RunAsync(report, problem)),
                    Benchmark.Ranks => EachCaseAsync(problem => RankBenchmark.RunAsync(report, count, problem)),
                    Benchmark.Model => new ModelBenchmark(report, silos).RunAsync(),
                    Benchmark.Faults => new FaultBenchmark(report).RunAsync(parsed.GetRequiredValue(faultSeeds)),
                    Benchmark.Mirrors => MirrorBenchmark.RunAsync(report, count),
                    Benchmark.Square => SquareBenchmark.RunAsync(report, count),
                    Benchmark.Repair => RepairBenchmark.RunAsync(report, count),
                    Benchmark.Bodies => BodiesBenchmark.RunAsync(report, parsed.GetValue(meshes)),
                    Benchmark.Reading => ReadingBenchmark.RunAsync(report, count),
                    Benchmark.Iterations => acoustics.IterationsAsync(),
                    Benchmark.FarPart => multipole.ProductAsync(parsed.GetValue(probe)),
                    Benchmark.Large => multipole.BesidePeerAsync(parsed.GetValue(fmm3dbieLarge)),
                    Benchmark.Hundred => multipole.HundredAsync(parsed.GetValue(release)),
                    Benchmark.Largest => multipole.LargestAsync(BoundaryCondition.Soft),
                    Benchmark.LargestHard => multipole.LargestAsync(BoundaryCondition.Hard),
                    Benchmark.Hull => longBodies.HullAsync(),
                    Benchmark.Pipe => longBodies.PipeAsync(),
                    Benchmark.Adaptivity => acoustics.AdaptivityAsync(),
                    Benchmark.Directions => acoustics.DirectionsAsync(),
                    Benchmark.Sweeps => sweeps.DecadesAsync(),
                    Benchmark.Head => sweeps.HeadAsync(),
                    Benchmark.Resonances => sweeps.ResonancesAsync(),
                    Benchmark.Decibels => sweeps.DecibelsAsync(),
                    Benchmark.Tolerance => acoustics.ToleranceAsync(),
                    Benchmark.Accuracy => AccuracyBenchmark.RunAsync(report, parsed.GetRequiredValue(seeds)),
                    Benchmark.Release => ReleaseBenchmark.RunAsync(report, count, parsed.GetValue(release)),
                    Benchmark.Curved => curved.RunAsync(parsed.GetValue(release), parsed.GetValue(fmm3dbie)),
                    Benchmark.Telemetry => telemetry.OverheadAsync(elements: 30_000),
                    Benchmark.LongTelemetry => telemetry.OverheadAsync(elements: 100_000),
                    Benchmark.Report => telemetry.LargeReportAsync(),
                    _ => DefaultsBenchmark.RunAsync(),
                }
            );
        }

        return report.AllMet ? 0 : 1;

        async Task EachCaseAsync(Func<ScalingCase, Task> measure)
        {
            foreach (var problem in ScalingCase.All.Where(one => parsed.GetRequiredValue(cases).Contains(one.Name)))
            {
                await measure(problem);
            }
        }

        async Task DenseAsync()
        {
            await sphere.DenseAsync(BoundaryCondition.Soft, new("H2Lib", parsed.GetValue(h2lib)), speedup: 5);
            if (parsed.GetValue(bempp) is { } command)
            {
                await sphere.DenseAsync(BoundaryCondition.Hard, new("bempp-cl", command), speedup: 10);
            }
        }

        async Task CompressedAsync()
        {
            await sphere.CompressedAsync(
                BoundaryCondition.Soft,
                new("H2Lib", parsed.GetValue(h2libAca)),
                speedup: 8,
                errorShare: 1,
                memoryShare: 0.5
            );
            await sphere.CompressedAsync(
                BoundaryCondition.Hard,
                new("NumCalc", parsed.GetValue(numCalc)),
                speedup: 4,
                errorShare: 0.5
            );
        }

        async Task GrowthAsync()
        {
            await GrowthBenchmark.RunAsync(report, BoundaryCondition.Soft);
            await GrowthBenchmark.RunAsync(report, BoundaryCondition.Hard);
        }
    }
);
return await root.Parse(args).InvokeAsync();
