using AbemCluster.Geometry;
using AbemCluster.Hardware;
using AbemCluster.Kernels;
using AbemCluster.Operators;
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
        using var matrix = await SharedOperator.CreateAsync(terms, new(Tolerance, compression), patches);

        Complex factor = 0.1 * PlainMatrix.Dot(b, x);
        Near.Relative(
            PlainProduct(x),
            [
                .. (await matrix.ApplyAsync(x)).Select(
                    (sum, row) => sum - (new Complex(0, 2) * x[row]) - (factor * a[row])
                ),
            ],
            Tolerance
        );
    }

    [Theory]
    [InlineData(null)]
    [InlineData(Tolerance)]
    public async Task AnUnstoredOperatorIsTheSumOfItsTerms(double? compression)
    {
        var (x, order) = (new Random(2).Vector(Space.Count), Space.Mesh.ElementsInSpatialOrder);
        var accuracy = new Accuracy(Tolerance, compression);

        var means = await UnstoredOperator
            .OnElements(Layers, Space.Shape, await SharedOperator.AloneAsync(Space.Mesh), accuracy)
            .ApplyAsync([x], default);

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
