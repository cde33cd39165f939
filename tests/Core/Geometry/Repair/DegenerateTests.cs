using AbemCluster.Geometry;

namespace AbemCluster.Tests.Core.Geometry.Repair;

public sealed class DegenerateTests
{
    /// <summary>
    /// Each new vertex lies on an edge or beside a corner, of a triangle that may be degenerate already.
    /// </summary>
    [Theory]
    [InlineData(false)]
    [InlineData(true)]
    public void NeedlesAndCapsGoAndTheSurfaceStaysClosed(bool inSingle) => Seeded.ForAll(150, random =>
        {
            var body = random.Next(2) == 0 ? random.Body(refinements: 1) : Soup.Block().Build();
            List<Point3[]> triangles = [.. Soup.Of(body)];
            for (int count = 0; count < 12; count++)
            {
                int index = random.Next(triangles.Count);
                Point3[] at = [.. triangles[index]];
                random.Shuffle(at);
                Point3 inner =
                    at[0]
                    + (
                        random.Next(2) == 0
                            ? random.Between(0.1, 0.9) * (at[1] - at[0])
                            : 1e-7 * (at[1] - at[0] + (at[2] - at[0]))
                    );
                triangles[index] = [at[0], at[1], inner];
                triangles.AddRange([at[1], at[2], inner], [at[2], at[0], inner]);
            }

            var mesh = triangles
                .ToArray()
                .Moved(point => inSingle ? Soup.InSingle(point) : point)
                .Shuffled(random)
                .Build(SliverTreatment.Keep);

            mesh.AssertSolid(body.Area, body.Volume(), 1e-6);
            Assert.InRange(mesh.Elements.Max(element => element.Thinness), 1, 1e4);
        });

    [Fact]
    public void ACapOnAGroupsBorderLeavesTheBorderWhereItIs()
    {
        Point3[][] block = Soup.Block();
        var (at, middle) = (block[0], new Point3(0.3, 0, 0));
        Point3[][] triangles =
        [
            [at[0], at[1], middle],
            [at[0], middle, at[2]],
            [middle, at[1], at[2]],
            .. block[1..],
        ];

        var mesh = triangles.Build(groups: [new("wall", null, [0, 1, 2, 3])]);

        mesh.AssertSolid(6, 1, 1e-14);
        mesh.AssertRepaired("Degenerate triangles removed: 1.");
        Near.Relative(1, mesh.Area(mesh.Groups[0]), 1e-14);
    }

    [Fact]
    public void ThoseThatHangOnAnEdgeOrLieAboutAreDropped()
    {
        Point3[][] triangles =
        [
            .. Soup.Block(),
            [default, new(1, 0, 0), new(0.5, 0, 0)],
            [new(2, 0, 0), new(3, 0, 0), new(4, 0, 0)],
        ];

        var mesh = triangles.Build();

        mesh.AssertSolid(6, 1, 1e-14);
        mesh.AssertRepaired("Degenerate triangles removed: 2.");
        Assert.Equal(8, mesh.Vertices.Count);
    }

    [Fact]
    public void AFineBodyInAVastSceneIsNotTakenForRounding()
    {
        var body = Soup.Of(Shapes.Cube().Refined(1));
        var (at, middle) = (body[0], 0.5 * (body[0][0] + body[0][1]));
        Point3[][] triangles =
        [
            [at[0], at[1], middle],
            [at[0], middle, at[2]],
            [middle, at[1], at[2]],
            .. body[1..],
            .. Soup.Sheet().Moved(x => 1e7 * x).Shifted(0, 0, -5),
        ];

        var mesh = triangles.Build();

        Near.Relative(1, mesh.Bodies[0].Volume(mesh), 1e-14);
        Assert.Equal(body.Length + 2, mesh.Bodies[0].Elements.Count);
    }

    [Fact]
    public void BodiesThatMeetInAVertexEachGetTheirOwn()
    {
        Point3[][] cubes = [.. Soup.Block(), .. Soup.Block().Shifted(1, 1, 1)],
            bowTie = [.. Soup.Sheet(), .. Soup.Sheet().Shifted(1, 1, 0)];

        Assert.Equal((16, 8), (cubes.Build().Vertices.Count, bowTie.Build().Vertices.Count));
        cubes.Build().AssertRepaired("Pinched vertices split: 1.");
    }
}
