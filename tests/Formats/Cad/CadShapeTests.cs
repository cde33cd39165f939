using AbemCluster.Formats;
using AbemCluster.Geometry;
using static System.Math;

namespace AbemCluster.Tests.Formats.Cad;

/// <summary>The charts against the exact shapes.</summary>
public sealed class CadShapeTests : CadTestBase
{
    private const string Subtract = "BooleanDifference{ Volume{1}; Delete; }{ Volume{2}; Delete; }";

    private static readonly Point3[] Probes = ElementPolynomial.Lattice(2, 13);

    [Fact]
    public async Task ASphereIsFollowedOverItsPolesAndSeam() =>
        AssertFollows(await MeshAsync("Sphere(1) = {0, 0, 0, 1};"), point => point.Length - 1, 130);

    [Fact]
    public async Task ATorusIsFollowed() =>
        AssertFollows(
            await MeshAsync("Torus(1) = {0, 0, 0, 2, 1};"),
            point => double.Hypot(double.Hypot(point.X, point.Y) - 2, point.Z) - 1,
            800
        );

    [Theory]
    [InlineData(2.0, 1e-4)]
    [InlineData(6.0, 1e-3)]
    public async Task AConeIsMissedOnlyAtItsTipAndSaysByHowMuch(double height, double areaError)
    {
        var mesh = await MeshAsync($"Cone(1) = {{0, 0, 0, 0, 0, {height}, 1, 0}};");
        double slant = double.Hypot(1, height);
        double[] misses = Misses(mesh, point =>
            Min(Abs(point.Z), Abs((height * (double.Hypot(point.X, point.Y) - 1)) + point.Z) / slant)
        );

        Assert.True(mesh.IsClosed);
        Near.Relative(PI * (1 + slant), mesh.Area, areaError);
        AssertHonest(mesh, misses);
        Assert.All(
            mesh.Elements.Index().Where(element => element.Item.Centroid.Z < 0.7 * height),
            element => Assert.InRange(misses[element.Index], 0, 1e-7 * mesh.Span)
        );
    }

    [Fact]
    public void TheExampleHullHasItsExactAreaAndVolume()
    {
        var mesh = MeshFile.Read(Scratch.Built("Documents/hull.step"));

        AssertSolid(mesh, PI * (50 + 18 + (8 * double.Hypot(41, 2))), PI / 3 * ((2 * (125 + 27)) + (41 * 49)));
        Assert.InRange(mesh.ElementCount, 1, 750);
        Assert.InRange(mesh.Map.Atlas!.Deviations.Max(), 0, 1e-6 * 49);
        Assert.Empty(mesh.Repairs.Concat(mesh.Warnings));
    }

    [Fact]
    public async Task AWallThinnerThanTheBulgeOfItsElementsKeepsItsCavity()
    {
        var mesh = await MeshAsync($"Sphere(1) = {{0, 0, 0, 1}}; Sphere(2) = {{0, 0, 0, 0.99}}; {Subtract}");

        AssertFollows(mesh, point => Abs(point.Length - 0.995) - 0.005, 260);
        Assert.Equal([0, 1], Body.Depths(mesh).Order());
    }

    [Fact]
    public async Task TheEdgesAcrossANarrowRimBendWithIt()
    {
        var mesh = await MeshAsync($"{Cylinder} Cylinder(2) = {{0, 0, 0, 0, 0, 2, 0.98}}; {Subtract}");
        double rim = PI * (1 - (0.98 * 0.98));

        AssertSolid(mesh, (4 * PI * 1.98) + (2 * rim), 2 * rim);
        AssertUnfolded(mesh);
        Assert.InRange(mesh.ElementCount, 1, 330);
    }

    [Fact]
    public async Task ACornerOfNoAngleIsNotFolded()
    {
        var mesh = await MeshAsync($"Box(1) = {{0, 0, 0, 1, 1, 1}}; Cylinder(2) = {{0, 0, 0, 0, 0, 1, 1}}; {Subtract}");

        AssertUnfolded(mesh);
        AssertSolid(mesh, 4, 1 - (PI / 4), 1e-4);
    }

    [Fact]
    public async Task PlanesWithStraightEdgesGiveAFlatMesh()
    {
        var mesh = await MeshAsync("Box(1) = {0, 0, 0, 1, 2, 3}; Box(2) = {5, 0, 0, 1, 1, 1};");

        AssertSolid(mesh, 28, 7);
        Assert.False(mesh.IsCurved);
        Assert.Equal(2, mesh.Bodies.Count);
        Assert.Empty(mesh.Repairs);
    }

    [Fact]
    public async Task ASheetStaysOpen()
    {
        var mesh = MeshFile.Read(await ModelAsync("disc.step", "Disk(1) = {0, 0, 0, 1000};"));

        Assert.False(mesh.IsClosed);
        Near.Relative(PI, mesh.Area, 1e-8);
    }

    [Theory]
    [InlineData(0, 1e-6)]
    [InlineData(1e-4, 1e-4)]
    public void LooseFacesAreSewn(double gap, double tolerance)
    {
        var mesh = Read("bullet.igs", IgesText.Bullet("6,1HM", gap));

        AssertSolid(mesh, 7 * PI, 8 * PI / 3, tolerance);
        Assert.Equal([1, 2, 3], mesh.Groups.Select(group => group.Number));
    }

    [Fact]
    public async Task AFlatSurfaceHasFacetsOnTheModel()
    {
        var mesh = MeshFile.Read(await ModelAsync("ball.brep", "Sphere(1) = {0, 0, 0, 1};"), SurfaceTreatment.Flat);

        Assert.False(mesh.IsCurved);
        Assert.All(mesh.Vertices, vertex => Near.Relative(1, vertex.Length, 1e-12));
        Assert.InRange(mesh.Area / (4 * PI), 0.98, 1);
    }

    [Theory]
    [InlineData("can.step")]
    [InlineData("can.brep")]
    public async Task TheSizeIsWantedInMetres(string name)
    {
        var mesh = MeshFile
            .Read(
                await ModelAsync(name, Cylinder),
                SurfaceTreatment.Auto,
                new() { Size = 3.1e-4, Unit = LengthUnit.Millimetre }
            )
            .ToMetres(LengthUnit.Millimetre);

        Assert.InRange(mesh.Elements.Max(element => element.LongestEdge), 3e-4, 4.4e-4);
    }

    private static double[] Misses(Mesh mesh, Func<Point3, double> distance) =>
        [.. Elements(mesh).Select(element => Probes.Max(node => Abs(distance(mesh.At(element, node).Position))))];

    private static IEnumerable<int> Elements(Mesh mesh) => Enumerable.Range(0, mesh.ElementCount);

    private static void AssertFollows(Mesh mesh, Func<Point3, double> distance, int mostElements)
    {
        double[] misses = Misses(mesh, distance);
        int rough = mesh.Elements.Count(element => mesh.Map.SmoothLength(element) < 2 * element.Radius);

        Assert.True(mesh.IsClosed);
        Assert.InRange(mesh.ElementCount, 1, mostElements);
        Assert.InRange(misses.Average(), 0, 3e-8 * mesh.Span);
        Assert.InRange(misses.Max(), 0, 1e-6 * mesh.Span);
        Assert.InRange(rough, 0, 0.02 * mesh.ElementCount);
        AssertHonest(mesh, misses);
    }

    private static void AssertHonest(Mesh mesh, double[] misses)
    {
        AssertUnfolded(mesh);
        double rounding = 1e-10 * mesh.Span;
        Assert.All(misses.Zip(mesh.Map.Atlas!.Deviations), chart =>
            Assert.InRange(chart.Second, (chart.First / 2) - rounding, (10 * chart.First) + rounding)
        );
    }

    private static void AssertUnfolded(Mesh mesh) =>
        Assert.All(Elements(mesh), element =>
            Assert.True(Array.TrueForAll(Probes, node => mesh.At(element, node).Normal.Dot(mesh.Normals[element]) > 0))
        );
}
