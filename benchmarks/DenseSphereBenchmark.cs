using AbemCluster.Adaptivity;
using AbemCluster.Geometry;
using AbemCluster.Patches;
using AbemCluster.Problems;
using AbemCluster.Tests.Support;

namespace AbemCluster.Benchmarks;

/// <summary>The unit sphere in 8,192 triangles at k = 16, with a dense matrix and default settings.</summary>
internal sealed class DenseSphereBenchmark(BoundaryCondition condition, int rounds)
{
    private const double Wavenumber = 16,
        LargestMatrixMiB = 550;

    private static readonly PlaneWave Wave = new(new(0, 0, 1));

    private readonly ScatteringProblem problem = new(Shapes.Sphere(splits: 5), Wavenumber, condition, Wave);

    public async Task RunAsync(Report report, Peer peer, double largestError)
    {
        Console.WriteLine($"{condition} sphere, {problem.Mesh.ElementCount} triangles, k = {Wavenumber}");
        var options = new SolverOptions { MaxLevels = 0, Matrix = MatrixForm.Dense };
        var solution = await AdaptiveSolver.SolveAsync(problem, options);
        var level = solution.Levels[0];

        // In turns, so that a change in the machine's speed falls on both.
        List<Timing> ours = [],
            theirs = [];
        for (int round = 0; round < rounds; round++)
        {
            using (var patches = new LocalPatches(options.PatchCount))
            {
                ours.Add(
                    await Timing.OfAsync(() =>
                        patches.Set.AssembleAsync(problem, new(level.QuadratureTolerance), default)
                    )
                );
            }

            if (peer.Command is not null)
            {
                theirs.Add(await peer.AssembleAsync(problem.Mesh, Wavenumber));
            }
        }

        Report.Figure("assembly, into fresh memory", $"{Timing.Median(ours)}");
        Report.Figure("first assembly, with compilation", $"{level.AssembleTime.TotalSeconds:F2} s wall");
        Report.Figure("solve", $"{level.SolveTime.TotalSeconds:F2} s wall, {level.Iterations} iterations");
        Report.Figure("estimate", $"{level.EstimateTime.TotalSeconds:F2} s wall");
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

        Point3[] directions = SphereSeries.Directions(4000);
        Complex[] exact = [.. directions.Select(new SphereSeries(Wavenumber, condition, Wave.Direction).FarField)];
        report.AtMost(
            "far-field error",
            SphereSeries.RelativeError(solution.FarField(directions), exact),
            largestError
        );
        report.AtMost("matrix, MiB", level.MatrixBytes / (double)(1 << 20), LargestMatrixMiB);
    }
}
