using AbemCluster.Adaptivity;
using AbemCluster.Fields;
using AbemCluster.Geometry;
using AbemCluster.Patches;
using AbemCluster.Problems;

namespace AbemCluster.Benchmarks;

/// <summary>
/// The measurements behind what is chosen for the user: the matrix form, the preconditioner, the sum for fields.
/// </summary>
internal static class DefaultsBenchmark
{
    private static readonly PlaneWave Wave = new(new(-1, 1, 0));

    public static async Task RunAsync()
    {
        foreach (var condition in Enum.GetValues<BoundaryCondition>())
        {
            await MatrixFormsAsync(condition);
            await PreconditionersAsync(condition);
            await FieldsAsync(condition);
        }
    }

    private static async Task MatrixFormsAsync(BoundaryCondition condition)
    {
        Console.WriteLine($"{condition} L-shape, k = 4: a dense level's time over a compressed one's, median of 5");
        foreach (int limit in (int[])[300, 600, 1200, 2400, 4800])
        {
            var adapted = await AdaptiveSolver.SolveAsync(
                new(Shapes.LShape(), 4, condition, Wave),
                new() { MaxElements = limit }
            );
            Task<Timing> Time(MatrixForm form) =>
                Timing.OfAsync(() =>
                    AdaptiveSolver.SolveAsync(adapted.Last.Problem, new() { MaxLevels = 0, Matrix = form })
                );
            List<double> ratios = [];
            while (ratios.Count < 5)
            {
                ratios.Add((await Time(MatrixForm.Dense)).Wall / (await Time(MatrixForm.Compressed)).Wall);
            }

            Report.Figure($"{adapted.Mesh.ElementCount} elements", $"{ratios.Order().ElementAt(2):F2}");
        }
    }

    private static async Task PreconditionersAsync(BoundaryCondition condition)
    {
        await CompareAsync(
            "L-shape, k = 1, last adaptive level",
            new(Shapes.LShape(), 1, condition, Wave),
            new() { MaxElements = 20_000 }
        );
        await CompareAsync(
            "sphere, k = 2, no hierarchy",
            new(Shapes.Sphere(splits: 6), 2, condition, Wave),
            new() { MaxLevels = 0 }
        );
        await CompareAsync(
            "sphere, k = 16, no hierarchy",
            new(Shapes.Sphere(splits: 6), 16, condition, Wave),
            new() { MaxLevels = 0 }
        );

        async Task CompareAsync(string name, ScatteringProblem problem, SolverOptions options)
        {
            Console.WriteLine($"{condition} {name}");
            foreach (var preconditioner in Enum.GetValues<Preconditioner>()[1..])
            {
                if (preconditioner != Preconditioner.Bisection || options.MaxLevels != 0)
                {
                    var level = (
                        await AdaptiveSolver.SolveAsync(problem, options with { Preconditioner = preconditioner })
                    ).Levels[^1];
                    Report.Figure(
                        $"{preconditioner}, {level.Elements} elements",
                        $"{level.Iterations} iterations, {level.SolveTime.TotalSeconds:F2} s"
                    );
                }
            }
        }
    }

    private static async Task FieldsAsync(BoundaryCondition condition)
    {
        Console.WriteLine($"{condition} sphere, 8,192 triangles, k = 8: the field on a plane through it");
        var solution = await AdaptiveSolver.SolveAsync(
            new(Shapes.Sphere(splits: 5), 8, condition, Wave),
            new() { MaxLevels = 0 }
        );
        foreach (int side in (int[])[90, 250])
        {
            Point3[] points =
            [
                .. Enumerable
                    .Range(0, side * side)
                    .Select(i => new Point3((6.0 * (i % side) / side) - 3, (6.0 * (i / side) / side) - 3, 0.3)),
            ];
            var request = solution.Request(FieldKind.Near, points, ..);
            var direct = await Timing.OfAsync(() => (request with { Matrix = MatrixForm.Dense }).RunAsync(default));
            var compressed = await Timing.OfAsync(() => request.RunAsync(default));
            Report.Figure(
                $"{points.Length} points, direct and compressed",
                $"{direct.Wall:F1} s, {compressed.Wall:F1} s"
            );
        }
    }
}
