using System.Numerics.Tensors;
using AbemCluster.Equations;
using AbemCluster.Geometry;
using AbemCluster.Hardware;
using AbemCluster.Levels;
using AbemCluster.Planning;
using AbemCluster.Problems;
using AbemCluster.Tests.Support;
using MathNet.Numerics.Statistics;

namespace AbemCluster.Benchmarks;

/// <summary>The matrix-vector product, in turns with a plain sum over as many bytes on the same threads.</summary>
internal static class BandwidthBenchmark
{
    private const int Rounds = 200,
        Piece = 1 << 18;

    public static async Task RunAsync(Report report)
    {
        Console.WriteLine("Product with the first-kind matrix of a soft sphere, 32,768 triangles, k = 16");
        var problem = new ScatteringProblem(
            Shapes.Sphere(splits: 6),
            16,
            BoundaryCondition.Soft,
            new PlaneWave(new(0, 0, 1))
        );
        var formulation = Formulation.For(problem);
        var accuracy = Tolerances.For(SpooledMesh.Of(problem), new(), null).Operators;
        using var matrix = await SharedOperator.CreateAsync(formulation, accuracy);
        using var arena = new Arena();
        long bytes = matrix.Bytes.Sum();
        var (pieces, read) = Reader(arena, bytes);
        Complex[] x = [.. Enumerable.Range(0, formulation.Space.Count).Select(n => Complex.FromPolarCoordinates(1, n))];
        List<double> products = [],
            sums = [];
        for (int round = 0; round < Rounds; round++)
        {
            products.Add(bytes / (await Timing.OfAsync(() => matrix.SlicesAsync(x))).Wall);
            sums.Add(
                (long)pieces
                    * Piece
                    * sizeof(float)
                    / (await Timing.OfAsync(() => WorkerPool.ForAsync(pieces, read))).Wall
            );
        }

        Report.Figure("product", $"{1e3 * bytes / products.Median():F1} ms, {products.Median() / 1e9:F1} GB/s");
        Report.Figure("memory bandwidth", $"{sums.Median() / 1e9:F1} GB/s");
        report.AtLeast("product over bandwidth", products.Zip(sums, (product, sum) => product / sum).Median(), 0.6);
    }

    private static unsafe (int Pieces, Action<int, int> Read) Reader(Arena arena, long bytes)
    {
        var sums = new float[bytes / sizeof(float) / Piece];
        float* values = arena.Take<float>((long)sums.Length * Piece);
        new Span<float>(values, sums.Length * Piece).Fill(1);
        return (sums.Length, (piece, _) =>
            sums[piece] = TensorPrimitives.Sum(new ReadOnlySpan<float>(values + ((long)piece * Piece), Piece))
        );
    }
}
