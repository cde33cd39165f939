using AbemCluster.Equations;
using AbemCluster.Geometry;
using AbemCluster.Operators;
using AbemCluster.Problems;
using AbemCluster.Summation;
using AbemCluster.Summation.Hierarchical;
using Xunit.Abstractions;

namespace AbemCluster.Tests.Core.Summation;

public sealed class PlanTests(ITestOutputHelper output)
{
    private static readonly Accuracy Usual = new(3.2e-4, 3.2e-4, SinglePrecision: true);
    private static readonly PlaneWave Wave = new(new(1, 0, 0));

    [Theory]
    [InlineData(BoundaryCondition.Soft)]
    [InlineData(BoundaryCondition.Hard)]
    public void TheBlocksAndTheirTransposesCoverEachEntryOnce(BoundaryCondition condition) => Seeded.ForAll(4, random =>
        {
            var formulation = Formulation.For(new(random.Body(refinements: 9), random.Scale(1, 30), condition, Wave));
            int size = formulation.Space.Count;
            var covered = new int[size, size];

            var tree = new BlockTree(formulation.Layers[0].CreateFar(1e-4), 0..size);

            foreach (var (row, column) in tree.Far.Concat(tree.Near))
            {
                foreach (var (i, j) in row.Items.Indices().SelectMany(i => column.Items.Indices().Select(j => (i, j))))
                {
                    covered[i, j]++;
                    covered[j, i] += row == column ? 0 : 1;
                }
            }

            Assert.Equal([1], covered.Cast<int>().Distinct());
            Assert.NotEmpty(tree.Far);
            Assert.All(tree.Far, block => Assert.Empty(block.Row.Cells.Intersect(block.Column.Cells)));
        });

    [Theory]
    [InlineData(BodyKind.Graded, BoundaryCondition.Soft, 1)]
    [InlineData(BodyKind.Graded, BoundaryCondition.Hard, 1)]
    [InlineData(BodyKind.Smooth, BoundaryCondition.Soft, 16)]
    public async Task PatchesGetEqualSharesWhoseSumWasPredicted(
        BodyKind kind,
        BoundaryCondition condition,
        double wavenumber
    )
    {
        const int Count = 5;
        var problem = new ScatteringProblem(Bodies.Of(kind).Refined(1), wavenumber, condition, Wave);

        double predicted = await StoredOperator.PredictBytesAsync(Formulation.For(problem).Layers, Usual, default);
        using var matrix = await SharedOperator.CreateAsync(Formulation.For(problem), Usual, Count);

        long[] bytes = matrix.Bytes;
        output.WriteLine(
            $"largest share {bytes.Max() / bytes.Average():F3} of the mean; "
                + $"predicted {predicted / bytes.Sum():F3} of the sum"
        );
        Assert.InRange(bytes.Max() / bytes.Average(), 1, 1.15);
        Near.Relative(bytes.Sum(), predicted, 0.08);
    }

    [Fact]
    public async Task StorageGrowsAlmostLinearlyAndSinglePrecisionSavesOverHalf()
    {
        static Task<double> Bytes(int splits, Accuracy accuracy) =>
            StoredOperator.PredictBytesAsync(
                Formulation.For(new(Shapes.Sphere(splits), 2, BoundaryCondition.Soft, Wave)).Layers,
                accuracy,
                default
            );

        double coarse = await Bytes(5, Usual);

        // Dense storage would grow 16 times. Near blocks take half the room, and packed factors a quarter.
        Assert.InRange(await Bytes(6, Usual) / coarse, 4, 5.5);
        Assert.InRange(await Bytes(5, Usual with { SinglePrecision = false }) / coarse, 2.5, 4);
    }
}
