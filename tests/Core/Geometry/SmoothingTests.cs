using AbemCluster.Formats;
using AbemCluster.Geometry;

namespace AbemCluster.Tests.Core.Geometry;

public sealed class SmoothingTests
{
    [Theory]
    [InlineData("sphere", 1000)]
    [InlineData("cylinder", 50)]
    [InlineData("prism", 50)]
    [InlineData("rod", 50)]
    [InlineData("cone", 15)]
    [InlineData("frustum", 50)]
    [InlineData("capsule", 100)]
    [InlineData("short capsule", 100)]
    [InlineData("torus", 50)]
    [InlineData("ellipsoid", 30)]
    [InlineData("filleted can", 50)]
    [InlineData("rounded block", 50)]
    [InlineData("thin tube", 50)]
    [InlineData("open bowl", 200)]
    [InlineData("pencil", 15)]
    public void TurnedFacetsInSinglePrecisionComeFarCloserToTheirBody(string name, double gain)
    {
        var body = Faceted.Named(name, 24);
        var turn = new Random(1).Turn();
        Point3[] axes = [.. Enumerable.Range(0, 3).Select(axis => turn(Point3.Axis(axis)))];
        var flat = body.Triangles.Moved(point => Soup.InSingle(turn(point))).Shuffled(new(2)).Build();

        var smooth = flat.Smoothed();

        AssertCloser(flat, smooth, x => body.Distance(new(x.Dot(axes[0]), x.Dot(axes[1]), x.Dot(axes[2]))), gain);
        AssertSound(smooth);
        Assert.Empty(smooth.Warnings);
    }

    [Theory]
    [InlineData("sphere", 4)]
    [InlineData("cylinder", 4)]
    [InlineData("capsule", 4)]
    [InlineData("torus", 3)]
    public void TheDistanceFallsAtItsOrder(string name, int order)
    {
        Assert.InRange(Math.Log2(Distance(16) / Distance(32)), order - 0.2, 7);

        double Distance(int around) =>
            Faceted.Named(name, around) is var body ? Faceted.Farthest(body.Build().Smoothed(), body.Distance) : 0;
    }

    [Theory]
    [InlineData("frustum", "Cone(1) = {0, 0, 0, 0, 0, 3, 1, 0.6};", 40)]
    [InlineData("filleted can", "Cylinder(1) = {0, 0, 0, 0, 0, 2.3, 1}; Fillet{1}{1}{0.3}", 20)]
    public async Task TheExportOfACadKernelIsRounded(string name, string solid, double gain)
    {
        var flat = await ExportAsync(solid);

        AssertCloser(flat, flat.Smoothed(), Faceted.Named(name, 4).Distance, gain);
    }

    [Fact]
    public async Task NeedlesThatGrazeARoundHoleAreRoundedLessWithAWarning()
    {
        var flat = await ExportAsync(
            "Cylinder(1) = {0, 0, -3, 0, 0, 6, 1}; Cylinder(2) = {0, 0, 0, 3, 0, 1, 0.5};"
                + "BooleanUnion{Volume{1}; Delete;}{Volume{2}; Delete;}"
        );
        Point3 branch = new Point3(3, 0, 1).Unit();

        var smooth = flat.Smoothed();

        AssertCloser(flat, smooth, Distance, 4);
        AssertSound(smooth);
        Assert.StartsWith("Triangles too thin", Assert.Single(smooth.Warnings), StringComparison.Ordinal);

        double Distance(Point3 x) =>
            new[]
            {
                double.Hypot(x.X, x.Y) - 1,
                Math.Abs(x.Z) - 3,
                x.Cross(branch).Length - 0.5,
                x.Dot(branch) - Math.Sqrt(10),
            }.Min(Math.Abs);
    }

    [Fact]
    public void AnIrregularMeshOfAnEllipsoidIsRounded()
    {
        var random = new Random(3);
        var sphere = Shapes.Sphere(splits: 4).Mapped(point => (point + (0.015 * random.Point())).Unit());
        var body = Faceted.Ellipsoid(Soup.Of(sphere), new(1.3, 1, 0.8));

        AssertCloser(body.Build(), body.Build().Smoothed(), body.Distance, 20);
    }

    [Fact]
    public void TheThinTrianglesAtThePoleOfAFineSphereAreNoFlatFace()
    {
        var bowl = Faceted.Named("open bowl", 200);
        Point3[][] cap = [.. bowl.Triangles.Where(corners => corners.All(corner => corner.Z < -0.98))];
        var flat = cap.Moved(Soup.InSingle).Build();

        AssertCloser(flat, flat.Smoothed(), point => Math.Abs(point.Length - 1), 20);
    }

    [Theory]
    [InlineData("cylinder", 2 * Math.PI)]
    [InlineData("cone", 2 * Math.PI / 3)]
    [InlineData("thin tube", Math.PI * (1 - (0.995 * 0.995)))]
    [InlineData("thin bowl", 2 * Math.PI / 3 * (1 - (0.995 * 0.995 * 0.995)))]
    public void TheVolumeIsThatOfTheBody(string name, double volume)
    {
        var smooth = Faceted.Named(name, 24).Build().Smoothed();

        Near.Relative(volume, smooth.Bodies[0].Volume(smooth), 2e-4);
    }

    [Fact]
    public void TheRimOfADiscBecomesACircle() =>
        Near.Relative(Math.PI, Faceted.Named("disc", 24).Build().Smoothed().Area, 1e-6);

    [Fact]
    public void FlatFacesStayFlatBesideFillets()
    {
        var smooth = Faceted.Named("rounded block", 24).Build().Smoothed();
        Point3[] onFaces =
        [
            .. from element in Enumerable.Range(0, smooth.ElementCount)
            where Math.Abs(smooth.Normals[element].Y) > 0.9999
            from node in ElementPolynomial.Lattice(2, 5)
            select smooth.At(element, node).Position,
        ];

        Assert.NotEmpty(onFaces);
        Assert.All(onFaces, point => Near.Absolute(1.5, Math.Abs(point.Y), 1e-12));
    }

    [Fact]
    public void MeshesWithNothingToRoundStayAsTheyAre()
    {
        Point3[] house = [new(0, 0, 0), new(2, 0, 0), new(2, 1, 0), new(1, 1.1, 0), new(0, 1, 0)];
        Mesh[] meshes =
        [
            Shapes.Cube(),
            Shapes.LShape().Refined(1),
            Shapes.Screen(),
            Shapes.Square(),
            Shapes.Slit(),
            Shapes.ExactSphere(),
            Soup.Block(height: 100).Moved(new Random(4).Turn()).Moved(Soup.InSingle).Build(),
            Soup.Prism(Faceted.Polygon(8), 1).Build(),
            Soup.Prism(house, 1).Build(),
            Shapes.Polygons((house, true)),
            Soup.Of(Faceted.Named("cylinder", 16).Build().Refined(2)).Build(),
        ];

        Assert.All(meshes, mesh => Assert.Same(mesh, mesh.Smoothed()));
    }

    [Fact]
    public void TheCreaseAngleDecidesWhatIsRounded()
    {
        Assert.False(Faceted.Named("cylinder", 24).Build().Smoothed(10).IsCurved);
        Near.Relative(4 * Math.PI, Soup.Prism(Faceted.Polygon(8), 1).Build().Smoothed(50).Area, 2e-3);

        // Its edges turn by just the default angle.
        var dodecagon = Soup.Prism(Faceted.Polygon(12), 1).Moved(Soup.InSingle).Build();
        Near.Relative(4 * Math.PI, dodecagon.Smoothed().Area, 1e-3);
    }

    [Theory]
    [InlineData(0)]
    [InlineData(180)]
    [InlineData(double.NaN)]
    public void AnAngleOutOfRangeIsRefused(double angle) =>
        Assert.Contains("crease angle", Assert.Throws<InputException>(() => Shapes.Cube().Smoothed(angle)).Message);

    [Fact]
    public void GroupsRepairsAndUnitsAreKept()
    {
        var triangles = Soup.Prism(Faceted.Polygon(48), 30);
        var flat = triangles
            .Build(SliverTreatment.Improve, triangles.Group("lid", centroid => centroid.Z > 29.9))
            .ToMetres(LengthUnit.Millimetre);

        var smooth = flat.Smoothed();

        smooth.AssertRepaired("Slivers improved");
        Assert.Equal(LengthUnit.Millimetre, smooth.FileUnit);
        Near.Relative(Math.PI * 1e-6, smooth.Groups.Single().Elements.Sum(element => smooth.TrueAreas[element]), 1e-6);
        Near.Relative(62 * Math.PI * 1e-6, smooth.Area, 1e-5);
    }

    [Fact]
    public void CurvesAreRoundedAndKeepTheirCornersAndStraightParts()
    {
        Point3[] circle = Faceted.Polygon(24),
            ellipse = [.. circle.Select(point => point with { X = 1.5 * point.X })];

        Check(circle, point => Math.Abs(point.Length - 1), 1e5);
        Check(ellipse, Faceted.Ellipsoid([], new(1.5, 1, 1)).Distance, 50);
        Check(Faceted.RoundedRectangle(24), point => Math.Abs(Faceted.BeyondRoundedRectangle(point)), 1e5);
        Check(circle[..13], point => Math.Min(Math.Abs(point.Length - 1), Math.Abs(point.Y)), 1e5);

        static void Check(Point3[] corners, Func<Point3, double> distance, double gain) =>
            AssertCloser(Shapes.Polygons((corners, true)), Shapes.Polygons((corners, true)).Smoothed(), distance, gain);
    }

    [Fact]
    public void ARoughSurfaceGivesSoundElementsNearItsFacets()
    {
        var random = new Random(5);
        var flat = Shapes.Sphere(splits: 3).Mapped(point => point + (0.04 * random.Point()));

        var smooth = flat.Smoothed();

        AssertSound(smooth);
        Assert.All(smooth.Elements, element => Assert.InRange(smooth.Map.Bulge(element), 0, 0.4 * element.Radius));
    }

    [Fact]
    public void ABodyThatWouldBulgeIntoAnotherIsRefused()
    {
        // A facet faces the block, at 0.9914 from the axis.
        var (sine, cosine) = Math.SinCos(Math.PI / 24);
        var cylinder = Faceted
            .Named("cylinder", 24)
            .Triangles.Moved(x => new((cosine * x.X) - (sine * x.Y), (sine * x.X) + (cosine * x.Y), x.Z));

        Assert.True(Beside(1.005).Smoothed().IsCurved);
        Assert.Contains("cannot be rounded", Assert.Throws<InputException>(() => Beside(0.995).Smoothed()).Message);

        Mesh Beside(double x) => cylinder.Concat(Soup.Block().Shifted(x, -0.5, -0.5)).ToArray().Build();
    }

    /// <summary>Without a mesh, Gmsh saves the tessellation of OpenCASCADE.</summary>
    private static async Task<Mesh> ExportAsync(string solid)
    {
        using var scratch = new Scratch();
        scratch.Write(
            "solid.geo",
            $"""
            SetFactory("OpenCASCADE");
            {solid}
            Mesh.StlAngularDeflection = 0.5;
            Mesh.StlLinearDeflection = 0.01;
            Mesh.Binary = 1;
            Save "solid.stl";

            """
        );
        await scratch.RunAsync("gmsh", "solid.geo", "-parse_and_exit");
        return MeshFile.Read(scratch["solid.stl"]);
    }

    private static void AssertCloser(Mesh flat, Mesh smooth, Func<Point3, double> distance, double gain) =>
        Assert.InRange(Faceted.Farthest(smooth, distance), 0, Faceted.Farthest(flat, distance) / gain);

    /// <summary>Charts pass through their corners, do not fold, and agree on each edge.</summary>
    private static void AssertSound(Mesh mesh)
    {
        for (int side = 0; side < mesh.AllCorners.Length; side++)
        {
            Near.Absolute(0, (On(side, 0).Position - mesh.Positions[mesh.AllCorners[side]]).Length, 1e-12);
            Assert.InRange(On(side, 0).Normal.Dot(mesh.Normals[side / 3]), 0.5, 1.001);
            if (mesh.Edges.Opposite(side) is var across and not EdgeTable.NoSide)
            {
                Near.Absolute(0, (On(side, 0.3).Position - On(across, 0.7).Position).Length, 1e-12);
            }
        }

        SurfacePoint On(int side, double t) =>
            mesh.At(side / 3, ((1 - t) * Point3.Axis(side % 3)) + (t * Point3.Axis((side + 1) % 3)));
    }
}
