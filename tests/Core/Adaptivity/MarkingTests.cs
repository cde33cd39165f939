using AbemCluster.Adaptivity;
using AbemCluster.Geometry;
using AbemCluster.Patches;

namespace AbemCluster.Tests.Core.Adaptivity;

public sealed class MarkingTests
{
    [Fact]
    public Task NoSmallerSetHoldsTheShare() => Seeded.ForAllAsync(200, async random =>
        {
            var mesh = Polygon(random, random.Next(3, 12));
            double[] indicators = Values(random, mesh.ElementCount);
            double theta = random.Next(10) == 0 ? 1 : random.Between(0.01, 1),
                share = theta * indicators.Sum();

            var (marked, _) = await RefineAsync(mesh, indicators, theta, patches: random.Next(1, 6));

            Assert.True(marked.Sum(element => indicators[element]) >= (1 - Marking.Tie) * share);
            var smallerSets = Enumerable
                .Range(0, 1 << indicators.Length)
                .Where(set => int.PopCount(set) < marked.Length);
            Assert.All(smallerSets, set =>
                Assert.True(indicators.Where((_, element) => ((set >> element) & 1) == 1).Sum() < share)
            );
        });

    [Fact]
    public Task TheSelectionMarksWhatSortingDoesOverThirtyDecades() => Seeded.ForAllAsync(20, async random =>
        {
            var mesh = Polygon(random, 3000);
            double[] indicators = [.. mesh.Areas.Select(_ => random.Next(9) == 0 ? 0 : random.Scale(1e-30, 1))];
            double theta = 1 - random.Scale(1e-4, 1),
                missing = (1 - Marking.Tie) * theta * indicators.Sum();
            var sorted = Enumerable.Range(0, 3000).OrderByDescending(element => indicators[element]);
            int[] expected =
            [
                .. sorted.TakeWhile(element => (missing -= indicators[element]) + indicators[element] > 0).Order(),
            ];

            Assert.Equal(expected, (await RefineAsync(mesh, indicators, theta, random.Next(1, 9))).Marked);
        });

    [Fact]
    public async Task WhereAllIndicatorsAreZeroTheFirstElementIsMarked()
    {
        var cube = Shapes.Cube();
        var (marked, _) = await RefineAsync(cube, new double[cube.ElementCount], 0.5, patches: 3);

        Assert.Equal([0], marked);
    }

    [Fact]
    public Task TheExpandedSetAddsAsManyOfTheLargestElements() => Seeded.ForAllAsync(100, async random =>
        {
            var mesh = Polygon(random, 60);
            double[] indicators = Values(random, 60);
            var (doerfler, _) = await RefineAsync(mesh, indicators, 0.4, patches: 1);
            var largest = Enumerable
                .Range(0, 60)
                .OrderByDescending(element => mesh.Areas[element])
                .Take(doerfler.Length);

            var (expanded, _) = await RefineAsync(mesh, indicators, 0.4, random.Next(1, 6), expanded: true);

            Assert.Equal(doerfler.Union(largest).Order(), expanded);
        });

    [Fact]
    public Task RoundingDoesNotDecideTies() => Seeded.ForAllAsync(100, async random =>
        {
            var cube = Bisection.RefineUniformly(Shapes.Cube()).Mesh;
            var mesh = Bisection.Refine(cube, random.Some(cube.ElementCount, 0.5)).Mesh;
            double[] exact = [.. mesh.Areas.Select(_ => (double)random.Next(1, 4))];
            var moved = new Mesh(
                [.. mesh.Vertices.Select(vertex => vertex + (1e-10 * random.Point()))],
                [.. mesh.AllCorners]
            );
            double[] rounded = [.. exact.Select(value => value * (1 + random.Between(-1e-9, 1e-9)))];

            Assert.Equal(
                (await RefineAsync(mesh, exact, 0.5, 1, expanded: true)).Marked,
                (await RefineAsync(moved, rounded, 0.5, 3, expanded: true)).Marked
            );
        });

    [Fact]
    public Task TheRoundsCloseSurfacesAndCurvesAsOneProcessDoes() => Seeded.ForAllAsync(30, async random =>
        {
            var mesh = random.Next(2) == 0 ? random.Body(refinements: 1) : Polygon(random, 9);
            for (int level = 0; level < 6; level++)
            {
                double[] indicators = [.. mesh.Areas.Select(area => random.NextDouble() / area)];

                var (marked, fine) = await RefineAsync(mesh, indicators, 0.3, patches: random.Next(1, 20));

                var plain = Bisection.Refine(mesh, marked).Mesh;
                Assert.Equal(plain.AllCorners, fine.AllCorners);
                Assert.Equal(plain.Vertices, fine.Vertices);
                Assert.True((mesh = fine).IsClosed);
            }
        });

    [Fact]
    public async Task AClosureGoesBackAndForthBetweenPatchesAlongAWholeStrip()
    {
        var strip = Bodies.WideningStrip(triangles: 40);

        var (marked, fine) = await RefineAsync(strip, [1, .. new double[39]], 0.5, patches: 2);

        Assert.Equal([0], marked);
        Assert.Equal(40, fine.Vertices.Count - strip.Vertices.Count);
    }

    private static async Task<(int[] Marked, Mesh Fine)> RefineAsync(
        Mesh mesh,
        double[] indicators,
        double theta,
        int patches,
        bool expanded = false
    )
    {
        using var local = new LocalPatches(patches);
        var (marked, level, _) = await new Marking(local).RefineAsync(
            Spooled.Level(mesh),
            new(indicators, new double[indicators.Length]) { Expanded = expanded },
            theta
        );
        return (marked.ToArray(), level.Mesh.Whole.Mesh);
    }

    private static Mesh Polygon(Random random, int sides) =>
        new(
            [
                .. from corner in Enumerable.Range(0, sides)
                let angle = Math.Tau * (corner + random.Between(0, 0.5)) / sides
                select new Point3(Math.Cos(angle), Math.Sin(angle), 0),
            ],
            [.. Enumerable.Range(1, 2 * sides).Select(end => end / 2 % sides)],
            dimension: 2
        );

    private static double[] Values(Random random, int count) =>
        [.. Enumerable.Range(0, count).Select(_ => random.Next(3) == 0 ? 0.5 : random.Scale(1e-3, 1))];
}
