using AbemCluster.Geometry;

namespace AbemCluster.Tests.Core.Geometry.Repair;

public sealed class SliverTests
{
    [Theory]
    [InlineData(48, 8, false)]
    [InlineData(48, 8, true)]
    [InlineData(200, 0.1, false)]
    [InlineData(4, 0.004, false)]
    [InlineData(3, 300, true)]
    public void APrismAsCadWritesItGetsGoodTrianglesOnTheSameSurface(int sides, double height, bool inSingle) =>
        Seeded.ForAll(4, random =>
        {
            var triangles = Soup.Prism(CircleSeries.Around(sides), height).Shuffled(random);
            MeshGroup[] groups =
            [
                triangles.Group("half", centroid => centroid.Y > 0.1),
                triangles.Group("floor", centroid => centroid.Z == 0),
            ];
            var turn = random.Turn();
            triangles = triangles.Moved(point => inSingle ? Soup.InSingle(turn(point)) : turn(point));
            double tolerance = inSingle ? 1e-5 : 1e-11;

            Mesh given = triangles.Build(SliverTreatment.Keep, groups),
                mesh = triangles.Build(groups: groups);

            mesh.AssertSolid(given.Area, given.Volume(), tolerance);
            mesh.AssertRepaired("Slivers improved");
            Assert.Equal(triangles.Length, given.ElementCount);
            Assert.InRange(mesh.ElementCount, 1, given.ElementCount + 4000);
            Assert.All(given.Groups.Zip(mesh.Groups), pair =>
                Near.Relative(given.Area(pair.First), mesh.Area(pair.Second), tolerance)
            );
            Assert.InRange(triangles.Build().Elements.Max(element => element.Thinness), 1, 20);
            Assert.All(mesh.Vertices.Where((_, index) => index % 16 == 0), vertex =>
                Assert.InRange(given.Elements.Min(element => element.DistanceTo(vertex)), 0, tolerance * given.Diameter)
            );
        });

    [Fact]
    public void NeedlessVerticesOnAStraightRimGoAndNothingIsAdded()
    {
        Point3[][] fan =
        [
            .. Enumerable
                .Range(0, 100)
                .Select(n => new Point3[] { new(n / 100.0, 0, 0), new((n + 1) / 100.0, 0, 0), new(0.5, 1, 0) }),
        ];

        var mesh = fan.Build();

        Near.Relative(0.5, mesh.Area, 1e-14);
        Near.Relative(1 + Math.Sqrt(5), mesh.Bodies[0].RimLength(mesh), 1e-14);
        Assert.InRange(mesh.ElementCount, 1, 15);
        Assert.InRange(mesh.Elements.Max(element => element.Thinness), 1, 10);
    }

    [Fact]
    public void GrowthIsBounded()
    {
        var mesh = Soup.Block(1e5).Build();

        mesh.AssertSolid(2 + 4e5, 1e5, 1e-12);
        Assert.InRange(mesh.ElementCount, 4000, 4012);
    }

    [Fact]
    public void TheTipsOfAConeAreLeftAsNoCutWidensThem()
    {
        var circle = CircleSeries.Around(100);
        Point3[][] cone = [.. circle.Zip([.. circle[1..], circle[0]], (a, b) => new[] { a, b, new(0, 0, 3) })];

        Assert.Equal(cone.Build(SliverTreatment.Keep).AllCorners, cone.Build().AllCorners);
        Assert.DoesNotContain(cone.Build().Repairs, repair => repair.Contains("Slivers"));
    }

    [Fact]
    public void ADecentMeshComesThroughAsItIs() => Seeded.ForAll(10, random =>
        {
            var given = random.Body(refinements: 4).Mapped(x => new(x.X, x.Y, 3 * x.Z));

            var mesh = Mesh.FromTriangles(given.Vertices, [.. given.AllCorners]);

            Assert.Equal(given.Vertices, mesh.Vertices);
            Assert.Equal(given.AllCorners, mesh.AllCorners);
            Assert.Empty(mesh.Repairs);
        });

    [Fact]
    public void EdgesAreNumberedInTheOrderOfTheirFirstSides() => Seeded.ForAll(5, random =>
        {
            var mesh = Soup.Of(random.Body(refinements: 3))[5..].Shuffled(random).Build();
            int[] corners = [.. mesh.AllCorners];
            (int, int)[] ends =
            [
                .. corners.Select(
                    (from, side) =>
                        (Math.Min(from, corners[mesh.Edges.End(side)]), Math.Max(from, corners[mesh.Edges.End(side)]))
                ),
            ];

            Assert.Equal(ends.Distinct(), (0..mesh.Edges.Count).Indices().Select(mesh.Edges.Ends));
            Assert.Equal(ends, (0..corners.Length).Indices().Select(side => mesh.Edges.Ends(mesh.Edges.EdgeOf(side))));
        });
}
