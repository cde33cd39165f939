using AbemCluster.Adaptivity;
using AbemCluster.Geometry;
using AbemCluster.Patches;
using AbemCluster.Problems;
using AbemCluster.Tests.Support;

namespace AbemCluster.Benchmarks;

/// <summary>One level on the unit sphere at k = 16, with default tolerances, beside a peer.</summary>
internal sealed class SphereBenchmark(Report report, int rounds)
{
    private const double Wavenumber = 16;

    private static readonly PlaneWave Wave = new(new(0, 0, 1));

    public Task DenseAsync(BoundaryCondition condition, Peer peer, double largestError) =>
        RunAsync(
            new(Shapes.Sphere(splits: 5), Wavenumber, condition, Wave),
            MatrixForm.Dense,
            peer,
            largestError,
            largestMiB: 550
        );

    public async Task CompressedAsync(Peer peer)
    {
        var problem = new ScatteringProblem(Shapes.Sphere(splits: 6), Wavenumber, BoundaryCondition.Soft, Wave);
        await RunAsync(problem, MatrixForm.Compressed, peer, largestError: 2.2e-3, largestMiB: 500);
        await BandwidthBenchmark.RunAsync(
            report,
            problem,
            Tolerances.For(Formulation.For(problem), new(), null).Operators
        );
    }

    private async Task RunAsync(
        ScatteringProblem problem,
        MatrixForm form,
        Peer peer,
        double largestError,
        double largestMiB
    )
    {
        Console.WriteLine(
            $"{problem.Condition} sphere, {problem.Mesh.ElementCount} triangles, k = {Wavenumber}, {form}"
        );
        var options = new SolverOptions { MaxLevels = 0, Matrix = form };
        var solution = await AdaptiveSolver.SolveAsync(problem, options);
        var level = solution.Levels[0];

        await CompareAssemblyAsync(problem, options, peer);
        Report.Figure("first assembly, with compilation", $"{level.AssembleTime.TotalSeconds:F2} s wall");
        Report.Figure("solve", $"{level.SolveTime.TotalSeconds:F2} s wall, {level.Iterations} iterations");
        Report.Figure("estimate", $"{level.EstimateTime.TotalSeconds:F2} s wall");
        Point3[] directions = SphereSeries.Directions(4000);
        Complex[] exact =
        [
            .. directions.Select(new SphereSeries(Wavenumber, problem.Condition, Wave.Direction).FarField),
        ];
        report.AtMost(
            "far-field error",
            SphereSeries.RelativeError(solution.FarField(directions), exact),
            largestError
        );
        report.AtMost("matrix, MiB", level.MatrixBytes / (double)(1 << 20), largestMiB);
    }

    /// <summary>In turns, so that a change in the machine's speed falls on both.</summary>
    private async Task CompareAssemblyAsync(ScatteringProblem problem, SolverOptions options, Peer peer)
    {
        var (mesh, accuracy) = (problem.Mesh, Tolerances.For(Formulation.For(problem), options, null).Operators);
        List<Timing> ours = [],
            theirs = [];
        for (int round = 0; round < rounds; round++)
        {
            // A new mesh has no spatial order yet, and no integral is remembered for a new k.
            var fresh = new ScatteringProblem(
                new Mesh([.. mesh.Positions], [.. mesh.AllCorners]),
                Wavenumber * (1 + (1e-9 * (round + 1))),
                problem.Condition,
                Wave
            );
            using (var patches = new LocalPatches(options.PatchCount))
            {
                ours.Add(await Timing.OfAsync(() => patches.Set.AssembleAsync(fresh, accuracy, default)));
            }

            if (peer.Command is not null)
            {
                theirs.Add(await peer.AssembleAsync(mesh, Wavenumber));
            }
        }

        Report.Figure("assembly, into fresh memory", $"{Timing.Median(ours)}");
        Report.Figure(
            $"assembly by {peer.Name}",
            theirs.Count > 0 ? $"{Timing.Median(theirs)}" : "not run: no command given"
        );
        if (theirs.Count > 0)
        {
            report.AtLeast(
                $"times faster than {peer.Name}, in CPU time",
                Timing.Median(theirs).Cpu / Timing.Median(ours).Cpu,
                peer.Speedup
            );
        }
    }
}
