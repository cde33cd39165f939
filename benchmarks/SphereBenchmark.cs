using AbemCluster.Adaptivity;
using AbemCluster.Geometry;
using AbemCluster.Problems;
using AbemCluster.Tests.Support;
using MathNet.Numerics.Statistics;

namespace AbemCluster.Benchmarks;

/// <summary>
/// One level on the unit sphere at k = 16, in turns with a peer, so that a change in the machine's speed falls on both.
/// </summary>
internal sealed class SphereBenchmark(Report report, int rounds) : IDisposable
{
    private const double Wavenumber = 16;

    private static readonly PlaneWave Wave = new(new(0, 0, 1));
    private static readonly Point3[] Directions = SphereSeries.Directions(2000);

    private readonly DirectoryInfo folder = Directory.CreateTempSubdirectory();

    private string MeshPath => Path.Combine(folder.FullName, "sphere.obj");

    private string DirectionsPath => Path.Combine(folder.FullName, "directions.csv");

    /// <summary>The peer's own matrix, and then the default's.</summary>
    public async Task DenseAsync(BoundaryCondition condition, Peer peer, double speedup)
    {
        var problem = Sphere(splits: 5, condition);
        var (ours, theirs) = await InTurnsAsync(
            peer,
            new("first-kind, dense", Sphere(5, condition, Equation.FirstKind), MatrixForm.Dense),
            new("default", problem),
            new("combined, dense", problem, MatrixForm.Dense)
        );
        if (theirs is not null)
        {
            report.AtLeast(
                "assembly, times faster: first-kind, dense",
                theirs.Assembly.Cpu / ours[0].Assembly.Cpu,
                speedup
            );
            report.AtLeast("the same: default", theirs.Assembly.Cpu / ours[1].Assembly.Cpu, speedup);
            Report.Figure("the same: combined, dense", $"{theirs.Assembly.Cpu / ours[2].Assembly.Cpu:F1}");
            report.AtMost(
                "error over the peer's: first-kind, dense",
                Error(problem, ours[0]) / Error(problem, theirs),
                1
            );
        }
    }

    public async Task CompressedAsync(
        BoundaryCondition condition,
        Peer peer,
        double speedup,
        double errorShare,
        double? memoryShare = null
    )
    {
        var problem = Sphere(splits: 6, condition);
        var (ours, theirs) = await InTurnsAsync(peer, new Variant("default", problem));
        List<WholeRun> commands = [];
        List<double> phases = [];
        for (int round = 0; round < rounds; round++)
        {
            commands.Add(
                await WholeRun.OfAsync(
                    $"{MeshPath} --k {Wavenumber} --bc {condition} --direction 0,0,1 --max-levels 0",
                    Path.Combine(folder.FullName, "run")
                )
            );
            phases.Add(
                commands[^1].Results.Column("history.csv", "assemble_s")[0]
                    + commands[^1].Results.Column("history.csv", "solve_s")[0]
            );
        }

        double peak = commands.Select(run => run.PeakBytes).Median();
        Report.Figure("a new process: assembly and solve", $"{phases.Median():F2} s wall");
        Report.Figure(
            "  all of it, with estimate and report",
            $"{commands.Select(run => run.Seconds).Median():F2} s wall, {peak / (1 << 20):F0} MiB"
        );
        if (theirs is null)
        {
            return;
        }

        report.AtLeast("assembly and solve, times faster: CPU", theirs.Both.Cpu / ours[0].Both.Cpu, speedup);
        report.AtLeast("the same: wall", theirs.Both.Wall / ours[0].Both.Wall, speedup);
        report.AtLeast("the same: wall, in a new process", theirs.Both.Wall / phases.Median(), speedup);
        report.AtMost("error over the peer's", Error(problem, ours[0]) / Error(problem, theirs), errorShare);
        if (memoryShare is { } share)
        {
            report.AtMost("peak memory over the peer's", peak / theirs.Bytes, share);
        }
    }

    public void Dispose() => folder.Delete(recursive: true);

    private static ScatteringProblem Sphere(
        int splits,
        BoundaryCondition condition,
        Equation equation = Equation.Auto
    ) => new(Shapes.Sphere(splits), Wavenumber, condition, Wave) { Equation = equation };

    private static double Error(ScatteringProblem problem, Solved solved) =>
        SphereSeries.RelativeError(
            solved.FarField,
            Directions.Select(new SphereSeries(Wavenumber, problem.Condition, Wave.Direction).FarField)
        );

    private static async Task<Solved> SolveAsync(Variant variant)
    {
        var (times, solution) = await PhaseTimes.OfAsync(
            variant.Problem,
            new() { MaxLevels = 0, Matrix = variant.Form }
        );
        return new(times.Assembly, times.Solve, solution.Levels[0].MatrixBytes, solution.FarField(Directions));
    }

    private static Solved Median(string name, ScatteringProblem problem, List<Solved> runs, string memory)
    {
        var median = new Solved(
            Timing.Median(runs.Select(run => run.Assembly)),
            Timing.Median(runs.Select(run => run.Solve)),
            runs.Select(run => run.Bytes).Median(),
            runs[0].FarField
        );
        Report.Figure($"{name}: assembly; solve", $"{median.Assembly}; {median.Solve}");
        Report.Figure(
            $"  {memory}, far-field error",
            $"{median.Bytes / (1 << 20):F0} MiB, {Error(problem, median):E3}"
        );
        return median;
    }

    /// <summary>Medians. A first round of ours is not counted, since it compiles the code.</summary>
    private async Task<(Solved[] Ours, Solved? Theirs)> InTurnsAsync(Peer peer, params Variant[] variants)
    {
        var problem = variants[0].Problem;
        Console.WriteLine($"{problem.Condition} sphere, {problem.Mesh.ElementCount} triangles, k = {Wavenumber}");
        await InputFiles.WriteAsync(MeshPath, problem.Mesh);
        await InputFiles.WriteAsync(DirectionsPath, Directions);
        List<Solved>[] ours = [.. variants.Select(_ => new List<Solved>())];
        List<Solved> theirs = [];
        for (int round = 0; round <= rounds; round++)
        {
            if (round > 0 && await peer.SolveAsync(MeshPath, Wavenumber, DirectionsPath) is { } solved)
            {
                theirs.Add(solved);
            }

            foreach (var (variant, runs) in variants.Zip(ours))
            {
                runs.Add(await SolveAsync(variant));
            }
        }

        return (
            [.. variants.Zip(ours, (variant, runs) => Median(variant.Name, problem, runs[1..], "matrix"))],
            theirs.Count > 0 ? Median(peer.Name, problem, theirs, "peak memory") : null
        );
    }

    private sealed record Variant(string Name, ScatteringProblem Problem, MatrixForm Form = MatrixForm.Auto);
}
