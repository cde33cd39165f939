using AbemCluster.Geometry;
using AbemCluster.Hardware;
using AbemCluster.Integration;
using AbemCluster.Kernels;
using AbemCluster.Operators;
using AbemCluster.Operators.Near;
using AbemCluster.Parallel;
using AbemCluster.Spaces;
using AbemCluster.Summation;
using AbemCluster.Summation.Hierarchical;
using MathNet.Numerics.Statistics;
using static AbemCluster.Integration.FastPaths;

namespace AbemCluster.Benchmarks;

/// <summary>
/// What each fast path of the quadrature gains: the CPU time of a compressed Galerkin matrix without it, over that with
/// it. Only the near blocks differ, so the far blocks are timed apart and added to both.
/// </summary>
internal static class FastPathBenchmark
{
    /// <summary>The loosest tolerance that a run to a fixed size takes.</summary>
    private const double Rough = 3.2e-4;

    private const int Rounds = 5;

    public static async Task RunAsync()
    {
        Console.WriteLine("Fast paths: CPU time of a compressed assembly without each, over that with it");
        Mesh sphere = UnevenSphere(splits: 4),
            small = UnevenSphere(splits: 3),
            lShape = Refined(Shapes.LShape(), 3),
            square = Refined(Shapes.Square(), 7),
            cube = Refined(Shapes.Cube(), 1),
            plate = new([.. cube.Vertices.Select(x => x with { Z = 0.01 * x.Z })], cube.AllCorners.ToArray());
        Comparison[] ofOne = Without(AffineLoop, CongruentPairs, SinglePrecision),
            ofFour =

            [
                new("fused forms", new(All), new(All, Fused: false)),
                .. Without(FusedDuffy, CongruentPairs, TiltClasses, SinglePrecision),
            ],
            ofHigher = Without(CongruentPairs, SinglePrecision);
        foreach (var (name, mesh) in new[] { ("an uneven sphere", sphere), ("the L-shape", lShape) })
        {
            await TimeAsync($"V on {name}", new(Soft(mesh), Rough), ofOne);
            await TimeAsync($"W on {name}", new(Hard(mesh, 0), Rough), ofOne);
            await TimeAsync($"Combined on {name}", new(Combined(mesh, 0), Rough), ofFour);
        }

        await TimeAsync("Combined, degree 1, on an uneven sphere", new(Combined(small, 1), 1e-4), ofHigher);
        await TimeAsync("Combined, degree 1, on a cube", new(Combined(Refined(cube, 1), 1), 1e-4), ofHigher);
        await TimeAsync(
            "Combined, degree 2, on a square",
            new(Combined(square, 2), 1e-8),
            Without(CongruentPairs, TiltClasses)
        );
        await TimeAsync(
            "Combined, degree 2, on the exact sphere",
            new(Combined(RegularRefinement.Divide(Shapes.ExactSphere(), 3).Mesh, 2), 1e-4),
            [new("fused forms", new(All), new(All, Fused: false)), .. ofHigher]
        );
        await TimeAsync(
            "Combined, degree 1, on a thin plate",
            new(Combined(plate, 1), Rough),
            Without(IteratedIntegration)
        );
        await TimeAsync("V on a thin plate", new(Soft(plate), Rough), Without(SingularitySubtraction));
        await TimeAsync(
            "W on a small uneven sphere",
            new(Hard(small, 0), 1e-4),
            [
                .. Without(PolynomialDuffy),
                new($"{PolynomialLoop}, with no other fast path", new(PolynomialLoop), new(None)),
                new("all fast paths", new(All), new(None)),
            ]
        );
    }

    /// <summary>No two of its triangles are alike, as on most meshes from a file.</summary>
    private static Mesh UnevenSphere(int splits)
    {
        var (mesh, random) = (Shapes.Sphere(splits), new Random(1));
        double Shift() => 0.3 * mesh.LargestRadius * (random.NextDouble() - 0.5);
        return new(
            [.. mesh.Vertices.Select(x => (x + new Point3(Shift(), Shift(), Shift())).Unit())],
            mesh.AllCorners.ToArray()
        );
    }

    private static Comparison[] Without(params FastPaths[] paths) =>
        Array.ConvertAll(paths, path => new Comparison($"{path}", new(All), new(All & ~path)));

    private static Mesh Refined(Mesh mesh, int times) =>
        times == 0 ? mesh : Refined(Bisection.RefineUniformly(mesh).Mesh, times - 1);

    /// <summary>A wavelength is about eight times the diameter of the largest element.</summary>
    private static Wave WaveOn(Mesh mesh) => Wave.Around(mesh, 0.4 / mesh.LargestRadius);

    private static LayerTerms Soft(Mesh mesh) => new(WaveOn(mesh), new DiscontinuousSpace(mesh), Trace.Value);

    private static LayerTerms Hard(Mesh mesh, int degree) =>
        new(WaveOn(mesh), new ContinuousSpace(mesh, degree + 1), Trace.Slope);

    private static LayerTerms Combined(Mesh mesh, int degree) =>
        new(WaveOn(mesh), new PairSpace(mesh, degree, _ => true, _ => true), Trace.Value, Trace.Slope);

    /// <summary>The variants take turns in any order, and the median of each counts.</summary>
    private static async Task TimeAsync(string name, Matrix matrix, Comparison[] comparisons)
    {
        var times = comparisons
            .SelectMany(one => new[] { one.With, one.Without })
            .Distinct()
            .ToDictionary(variant => variant, _ => new List<double>());
        List<double> farTimes = [];
        for (int round = 0; round < Rounds; round++)
        {
            farTimes.Add(await matrix.FarSecondsAsync());
            foreach (var (variant, seconds) in times.Shuffle())
            {
                seconds.Add(await matrix.NearSecondsAsync(variant));
            }
        }

        double far = farTimes.Median();
        Console.WriteLine($" {name}: {matrix}; near blocks {times[new(All)].Median():F3} s, far blocks {far:F3} s");
        foreach (var (path, with, without) in comparisons)
        {
            var (fast, slow) = (times[with].Median(), times[without].Median());
            Report.Figure(path, $"{(slow + far) / (fast + far):F2} times", $"near blocks alone {slow / fast:F2}");
        }
    }

    private readonly record struct Variant(FastPaths Paths, bool Fused = true);

    private sealed record Comparison(string Name, Variant With, Variant Without);

    private sealed class Matrix(LayerTerms layers, double tolerance)
    {
        private readonly (Range Rows, Range[] Columns)[] near =
        [
            .. new BlockTree(layers.CreateFar(tolerance), 0..layers.Space.Count).NearRuns,
        ];

        public override string ToString() => $"{layers.Space.Mesh.ElementCount} elements, tolerance {tolerance:0.#e0}";

        public async Task<double> FarSecondsAsync()
        {
            using var arena = new Arena();
            var accuracy = new Accuracy(tolerance, tolerance, SinglePrecision: tolerance == Rough);
            var tree = new BlockTree(layers.CreateFar(tolerance), 0..layers.Space.Count);
            var blocks = new FarBlocks(accuracy, tolerance).BlocksOf(tree, Part.Whole, arena);
            return (await Timing.OfAsync(() => blocks.AssembleAsync(default))).Cpu;
        }

        /// <summary>On a new thread, which remembers no pair from an earlier round.</summary>
        public async Task<double> NearSecondsAsync(Variant variant)
        {
            GC.Collect();
            var thread = new TaskFactory(TaskCreationOptions.LongRunning, TaskContinuationOptions.None);
            return (await Timing.OfAsync(() => thread.StartNew(() => FillNear(variant)))).Cpu;
        }

        private void FillNear(Variant variant)
        {
            var entries = variant.Fused
                ? TermEntries.For(layers, tolerance, variant.Paths)
                : new TermEntries(layers, tolerance, variant.Paths);
            double[] values = [];
            Block BlockOf(int rows, int columns)
            {
                int length = Block.Length(rows, columns);
                values = values.Length < length ? new double[2 * length] : values;
                return new(values.AsSpan(0, length), columns);
            }

            foreach (var (rows, columns) in near)
            {
                entries.FillHalf(rows, BlockOf(rows.Length, rows.Length));
                if (columns.Length > 0)
                {
                    entries.Fill([rows], columns, BlockOf(rows.Length, columns.Sum(run => run.Length)));
                }
            }
        }
    }
}
