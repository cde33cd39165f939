using AbemCluster.Geometry;
using AbemCluster.Hardware;
using AbemCluster.Kernels;
using AbemCluster.Operators;
using AbemCluster.Parallel;
using AbemCluster.Spaces;
using AbemCluster.Summation;
using MathNet.Numerics.LinearAlgebra;

namespace AbemCluster.Tests.Core.Patches;

/// <summary>An operator that no equation has: V in two fluids, a sparse term and a term of rank two.</summary>
public sealed class OperatorSumTests
{
    private const double Tolerance = 1e-6;

    private static readonly DiscontinuousSpace Space = new(
        Shapes.Cube().Refined(2).Mapped(x => new(3 * x.X, x.Y, x.Z))
    );

    private static readonly LayerTerms[] Layers =
    [
        new(Wave.Around(Space.Mesh, 1), Space, Trace.Value),
        new(Wave.Around(Space.Mesh, 2.5), Space, Trace.Value),
    ];

    [Theory]
    [InlineData(1, null)]
    [InlineData(5, Tolerance)]
    public async Task AStoredOperatorIsTheSumOfItsTerms(int patches, double? compression)
    {
        var random = new Random(1);
        Complex[] x = random.Vector(Space.Count),
            a = random.Vector(Space.Count),
            b = random.Vector(Space.Count);
        var terms = new OperatorTerms(Layers)
        {
            Sparse = (element, add) => add(Space.Unknown(element, 0), Space.Unknown(element, 0), new(0, 2)),
            LowRank =
            [
                new(
                    [a, b],
                    CreateMatrix.DenseOfArray(
                        new Complex[,]
                        {
                            { 0, 0.1 },
                            { 0, 0 },
                        }
                    )
                ),
            ],
        };
        var communicators = new ThreadCommunicators(patches);

        var slices = await FailTogether.RunAsync(patches, ApplyAsync, default);

        Complex factor = 0.1 * PlainMatrix.Dot(b, x);
        Near.Relative(
            PlainProduct(x),
            [
                .. slices
                    .SelectMany(slice => slice)
                    .Select((sum, row) => sum - (new Complex(0, 2) * x[row]) - (factor * a[row])),
            ],
            Tolerance
        );

        async Task<Complex[]> ApplyAsync(int rank, CancellationToken stop)
        {
            using var arena = new Arena();
            var (collectives, part) = (new Collectives(communicators[rank]), new Part(rank, patches));
            var own = await Partition.CreateAsync(collectives, EqualRuns.Of(Space), part, stop);
            var matrix = await StoredOperator.AssembleAsync(terms, new(Tolerance, compression), own, arena, stop);
            return (await matrix.ApplyAsync([own.Vector(x[own.Slice])], stop))[0];
        }
    }

    [Theory]
    [InlineData(null)]
    [InlineData(Tolerance)]
    public async Task AnUnstoredOperatorIsTheSumOfItsTerms(double? compression)
    {
        var (x, order) = (new Random(2).Vector(Space.Count), Space.Mesh.ElementsInSpatialOrder);
        var accuracy = new Accuracy(Tolerance, compression);

        var means = await UnstoredOperator
            .OnElements(Layers, Space.Shape, 0..order.Length, accuracy)
            .ApplyAsync([DistributedVector.Replicated(x)], default);

        Near.Relative(
            PlainProduct(x),
            Space.Integrals((element, own) => own[0] = means[0][Array.IndexOf(order, element)]),
            Tolerance
        );
    }

    private static Complex[] PlainProduct(Complex[] x) =>
        ComplexVectors.Sum([
            .. Layers.Select(terms => new PlainMatrix(terms.CreateEntries(Tolerance / 10), Space).Times(x)),
        ]);
}
