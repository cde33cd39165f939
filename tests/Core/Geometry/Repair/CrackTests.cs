using AbemCluster.Geometry;

namespace AbemCluster.Tests.Core.Geometry.Repair;

public sealed class CrackTests
{
    [Theory]
    [InlineData(1e-11)]
    [InlineData(1e-7)]
    [InlineData(3e-5)]
    public void ABodyWhoseTrianglesAllMissEachOtherIsClosed(double jitter) => Seeded.ForAll(10, random =>
        {
            var body = random.Body(refinements: 3);

            var mesh = Soup.Of(body).Moved(point => point + (jitter * random.Point())).Shuffled(random).Build();

            mesh.AssertSolid(body.Area, body.Volume(), 10 * jitter);
            Assert.Equal(body.ElementCount, mesh.ElementCount);
        });

    [Fact]
    public void FarFromTheOriginACrackIsAsWideAsSinglePrecision() => Seeded.ForAll(10, random =>
        {
            var body = random.Body(refinements: 1);

            var mesh = Soup.Of(body)
                .Shifted(3000, -2000, 1000)
                .Moved(point => Soup.InSingle(point + (1e-4 * random.Point())))
                .Build();

            mesh.AssertSolid(body.Area, body.Volume(), 1e-3);
        });

    [Theory]
    [InlineData(false)]
    [InlineData(true)]
    public void FacesThatDivideTheirEdgesDifferentlyAreJoined(bool inSingle) => Seeded.ForAll(20, random =>
        {
            Point3[][] triangles = [.. Soup.Block().SelectMany(corners => Strips(corners, random.Next(1, 6)))];
            var lid = triangles.Group("lid", centroid => centroid.Z == 1);
            var turn = random.Turn();

            var mesh = triangles.Moved(point => inSingle ? Soup.InSingle(turn(point)) : turn(point)).Build(groups: lid);

            mesh.AssertSolid(6, 1, inSingle ? 1e-6 : 1e-13);
            mesh.AssertRepaired("Edges split at T-junctions");
            Near.Relative(1, mesh.Area(Assert.Single(mesh.Groups)), 1e-6);
        });

    [Fact]
    public void ARealSlitStaysOpenWhileACrackOfItsWidthIsClosed()
    {
        const double Gap = 1e-4;
        var cracked = Soup.Block().Shifted(0, 0, 2);
        cracked[0][0] += new Point3(0, -Gap, 0);

        Point3[][] triangles = [.. Soup.Sheet(), .. Soup.Sheet().Shifted(1 + Gap, 0, 0), .. cracked];

        Assert.Equal([false, false, true], triangles.Build().Bodies.Select(body => body.IsClosed));
    }

    [Fact]
    public void TwoSheetsThatAreNearlyOneStayTwo()
    {
        var fine = Soup.Of(Shapes.Screen().Refined(1));
        Point3[][] triangles = [.. fine, .. Soup.Sheet().Shifted(0, 0, 1e-5)];

        var mesh = triangles.Build();

        Assert.Equal([false, false], mesh.Bodies.Select(body => body.IsClosed));
        Assert.Empty(mesh.Warnings);
    }

    [Theory]
    [InlineData(1e-4)]
    [InlineData(1e-7)]
    public void AThinPlateKeepsItsThickness(double thickness) =>
        Seeded.ForAll(3, random =>
            Soup.Block(thickness)
                .Shuffled(random)
                .Build(SliverTreatment.Keep)
                .AssertSolid(2 + (4 * thickness), thickness, 1e-9)
        );

    [Fact]
    public void ThePoleOfAGlobeIsOneVertexThoughTheSineOfPiIsNotZero()
    {
        static Point3 At(int i, int j) =>
            Math.Sin(j * Math.PI / 8) * new Point3(Math.Cos(i * Math.PI / 8), Math.Sin(i * Math.PI / 8), 0)
            + new Point3(0, 0, Math.Cos(j * Math.PI / 8));
        Point3[][] globe =
        [
            .. from i in (0..16).Indices()
            from j in (0..8).Indices()
            from corners in Soup.Quad(At(i, j), At(i + 1, j), At(i + 1, j + 1), At(i, j + 1))
            select corners,
        ];

        var mesh = globe.Build();

        Assert.Equal((true, 2 + (16 * 7)), (mesh.IsClosed, mesh.Vertices.Count));
    }

    [Fact]
    public void ARepeatedFaceIsInTheGroupsOfBothCopies()
    {
        Point3[][] triangles = [.. Soup.Block(), Soup.Block()[3]];

        var mesh = triangles.Build(groups: [new("first", 1, [3, 4]), new("second", 2, [12])]);

        Assert.Equal(
            [
                [3, 4],
                [3],
            ],
            mesh.Groups.Select(group => group.Elements)
        );
        mesh.AssertRepaired("Repeated or collapsed triangles dropped: 1.");
    }

    [Fact]
    public void ACurveIsClosedAcrossACrackAndWarnedOfAGap()
    {
        static Mesh Square(double gap) =>
            Mesh.FromSegments(
                [default, new(1, 0, 0), new(1, 1, 0), new(0, 1, 0), new(0, gap, 0), new(7, 7, 7)],
                [0, 1, 1, 2, 2, 3, 3, 4]
            );

        Assert.True(Square(1e-5).IsClosed);
        Square(1e-5).AssertRepaired("Unused vertices dropped: 1.");
        Assert.Contains("a small hole, 0.02 across at (0, 0.01, 0)", Assert.Single(Square(0.02).Warnings));
    }

    /// <summary>A fan from the last corner, which puts new vertices on the first side.</summary>
    private static IEnumerable<Point3[]> Strips(Point3[] at, int count) =>
        Enumerable.Range(0, count).Select(n => new[] { At(at, n / (double)count), At(at, (n + 1.0) / count), at[2] });

    private static Point3 At(Point3[] at, double part) => at[0] + (part * (at[1] - at[0]));
}
