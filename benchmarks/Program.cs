using System.CommandLine;
using AbemCluster.Benchmarks;
using AbemCluster.Problems;

if (args is [RankBenchmark.WarmRank, .. var solve])
{
    return RankBenchmark.RunWarmRank(solve);
}

const string Protocol =
    "It is given an OBJ file and k, and ends its output with the CPU and wall seconds of its assembly.";
var h2lib = new Option<string>("--h2lib") { Description = $"A command that assembles V with H2Lib. {Protocol}" };
var h2libAca = new Option<string>("--h2lib-aca") { Description = $"The same, as a hierarchical matrix. {Protocol}" };
var bempp = new Option<string>("--bempp") { Description = $"A command that assembles W with bempp-cl. {Protocol}" };
var meshes = new Option<string>("--meshes") { Description = "The folder of mesh files that 'bodies' solves." };
var rounds = new Option<int>("--rounds")
{
    Description = "Timings are medians over this many rounds.",
    DefaultValueFactory = _ => 3,
};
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
    bempp,
    meshes,
    rounds,
    only,
};
root.SetAction(
    async (parsed, _) =>
    {
        var report = new Report();
        var sphere = new SphereBenchmark(report, Math.Max(1, parsed.GetValue(rounds)));
        using var acoustics = new AcousticsBenchmark(report, Math.Max(1, parsed.GetValue(rounds)));
        using var telemetry = new TelemetryBenchmark(report, Math.Max(1, parsed.GetValue(rounds)));
        foreach (var benchmark in parsed.GetRequiredValue(only))
        {
            switch (benchmark)
            {
                case Benchmark.Kernel:
                    KernelBenchmark.Run(report);
                    break;
                case Benchmark.Dense:
                    await sphere.DenseAsync(
                        BoundaryCondition.Soft,
                        new("H2Lib", parsed.GetValue(h2lib), Speedup: 4),
                        largestError: 8.6e-3
                    );
                    await sphere.DenseAsync(
                        BoundaryCondition.Hard,
                        new("bempp-cl", parsed.GetValue(bempp), Speedup: 10),
                        largestError: 1e-2
                    );
                    break;
                case Benchmark.Compressed:
                    await sphere.CompressedAsync(new("H2Lib", parsed.GetValue(h2libAca), Speedup: 4));
                    break;
                case Benchmark.Growth:
                    await GrowthBenchmark.RunAsync(report, BoundaryCondition.Soft);
                    await GrowthBenchmark.RunAsync(report, BoundaryCondition.Hard);
                    break;
                case Benchmark.Silos:
                    await new ClusterBenchmark(report, Math.Max(1, parsed.GetValue(rounds))).SpeedAsync();
                    break;
                case Benchmark.Traffic:
                    await ClusterBenchmark.TrafficAsync();
                    break;
                case Benchmark.Ranks:
                    await new RankBenchmark(report, Math.Max(1, parsed.GetValue(rounds))).RunAsync();
                    break;
                case Benchmark.Square:
                    await SquareBenchmark.RunAsync(report, Math.Max(1, parsed.GetValue(rounds)));
                    break;
                case Benchmark.Repair:
                    await RepairBenchmark.RunAsync(report, Math.Max(1, parsed.GetValue(rounds)));
                    break;
                case Benchmark.Bodies:
                    await BodiesBenchmark.RunAsync(report, parsed.GetValue(meshes));
                    break;
                case Benchmark.Reading:
                    await ReadingBenchmark.RunAsync(report, Math.Max(1, parsed.GetValue(rounds)));
                    break;
                case Benchmark.Iterations:
                    await acoustics.IterationsAsync();
                    break;
                case Benchmark.Large:
                    await acoustics.LargeAsync();
                    break;
                case Benchmark.Adaptivity:
                    await acoustics.AdaptivityAsync();
                    break;
                case Benchmark.Directions:
                    await acoustics.DirectionsAsync();
                    break;
                case Benchmark.Tolerance:
                    await acoustics.ToleranceAsync();
                    break;
                case Benchmark.Telemetry:
                    await telemetry.OverheadAsync(elements: 30_000);
                    break;
                case Benchmark.LongTelemetry:
                    await telemetry.OverheadAsync(elements: 100_000);
                    break;
                case Benchmark.Report:
                    await telemetry.LargeReportAsync();
                    break;
                default:
                    await DefaultsBenchmark.RunAsync();
                    break;
            }
        }

        return report.AllMet ? 0 : 1;
    }
);
return await root.Parse(args).InvokeAsync();
