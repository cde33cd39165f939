using System.CommandLine;
using AbemCluster.Benchmarks;
using AbemCluster.Problems;

const string Protocol =
    "It is given an OBJ file and k, and ends its output with the CPU and wall seconds of its assembly.";
var h2lib = new Option<string>("--h2lib") { Description = $"A command that assembles V with H2Lib. {Protocol}" };
var bempp = new Option<string>("--bempp") { Description = $"A command that assembles W with bempp-cl. {Protocol}" };
var rounds = new Option<int>("--rounds")
{
    Description = "Timings are medians over this many rounds.",
    DefaultValueFactory = _ => 3,
};
var root = new RootCommand("Times the kernel and dense assembly. Exits with 1 if a target is missed.")
{
    h2lib,
    bempp,
    rounds,
};
root.SetAction(
    async (parsed, _) =>
    {
        var report = new Report();
        int count = Math.Max(1, parsed.GetValue(rounds));
        KernelBenchmark.Run(report);
        await new DenseSphereBenchmark(BoundaryCondition.Soft, count).RunAsync(
            report,
            new Peer("H2Lib", parsed.GetValue(h2lib), Speedup: 4),
            largestError: 8.6e-3
        );
        await new DenseSphereBenchmark(BoundaryCondition.Hard, count).RunAsync(
            report,
            new Peer("bempp-cl", parsed.GetValue(bempp), Speedup: 10),
            largestError: 1e-2
        );
        return report.AllMet ? 0 : 1;
    }
);
return await root.Parse(args).InvokeAsync();
