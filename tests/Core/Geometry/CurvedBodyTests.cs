using AbemCluster.Fields;
using AbemCluster.Geometry;
using AbemCluster.Hardware;
using AbemCluster.Problems;
using AbemCluster.Tests.Support.Known;

namespace AbemCluster.Tests.Core.Geometry;

/// <summary>Points and measures on coarse curved meshes, against the bodies' own formulas.</summary>
public sealed class CurvedBodyTests
{
    private const double Thin = 0.01;

    /// <summary>The signed distance is negative inside.</summary>
    private static readonly Dictionary<string, Shape> Known = new()
    {
        ["sphere"] = new(Shapes.ExactSphere(), 4 * Math.PI, 4 * Math.PI / 3, point => point.Length - 1),
        ["circle"] = new(Shapes.ExactCircle(), 2 * Math.PI, Math.PI, point => point.Length - 1),
        ["torus"] = new(CurvedBodies.Torus(degree: 10), 1.6 * Math.PI * Math.PI, 0.32 * Math.PI * Math.PI, point =>
            double.Hypot(double.Hypot(point.X, point.Y) - 1, point.Z) - 0.4
        ),
        ["cylinder"] = new(CurvedBodies.Cylinder(), 6 * Math.PI, 2 * Math.PI, point =>
            FromCorner(double.Hypot(point.X, point.Y) - 1, Math.Abs(point.Z) - 1)
        ),
        ["cap"] = new(
            CurvedBodies.Cap(Thin, degree: 10),
            Math.PI * ((2 * (1 - Math.Cos(1)) * (2 - (Thin * (2 - Thin)))) + (Math.Sin(1) * Thin * (2 - Thin))),
            2 * Math.PI / 3 * (1 - Math.Cos(1)) * (1 - Math.Pow(1 - Thin, 3)),
            FromCap
        ),
    };

    public static TheoryData<string> Names => [.. Known.Keys];

    [Theory]
    [MemberData(nameof(Names))]
    public void AreaAndVolumeAreThoseOfTheTrueBodyOnEveryLevel(string name)
    {
        var (coarse, area, volume, _) = Known[name];
        foreach (var mesh in (Mesh[])[coarse, Bisection.RefineUniformly(coarse).Mesh])
        {
            Assert.True(mesh.IsClosed);
            Near.Relative(area, mesh.Area, 1e-8);
            Near.Relative(volume, Assert.Single(mesh.Bodies).Volume(mesh), 1e-7);
            Assert.Equal(coarse.Diameter, mesh.Diameter);
        }
    }

    [Theory]
    [MemberData(nameof(Names))]
    public void DistancesAndSidesAreThoseOfTheTrueBody(string name)
    {
        var (mesh, _, _, signedDistance) = Known[name];
        Point3[] points = [.. Around(mesh, 1e-5, 1).Where(point => Math.Abs(signedDistance(point)) > 5e-6)];
        bool[] hidden = PointsOutsideMedium.Of(Problem(mesh), points);

        Assert.InRange(hidden.Count(inside => inside), points.Length / 10, points.Length * 9 / 10);
        foreach (var (point, inside) in points.Zip(hidden))
        {
            double expected = signedDistance(point);
            Near.Absolute(Math.Abs(expected), mesh.Elements.Min(element => mesh.Map.Distance(element, point)), 1e-7);
            Assert.Equal(expected < 0, inside);
            Assert.Equal(expected < 0 ? 1 : 0, mesh.Bodies.Count(body => body.Encloses(mesh, point)));
        }
    }

    [Theory]
    [InlineData("sphere", 1)]
    [InlineData("sphere", -1)]
    [InlineData("circle", 1)]
    [InlineData("cylinder", 1)]
    [InlineData("cap", 1)]
    public void PointsOnTheTrueSurfaceAreLiftedIntoTheMedium(string name, int side)
    {
        var mesh = Known[name].Mesh;
        var (lift, interior) = (new SurfaceLift(mesh, _ => side, _ => true), Interior.Of(mesh.Bodies[0], mesh));
        Point3[] points = [.. Around(mesh, 1e-12, 1e-6), .. mesh.Vertices];

        Assert.DoesNotContain(true, PointsOutsideMedium.Of(Problem(mesh), points));
        foreach (var point in points)
        {
            Point3 lifted = lift.Outside(point);
            Assert.InRange((lifted - point).Length, 0, 1.1e-6);
            Assert.Equal(side < 0 ? 1 : 0, interior.Winding(lifted));
            Assert.InRange(side * Known[name].SignedDistance(lifted), mesh.Map.Atlas!.OnUnitSphere ? 1e-9 : -1e-7, 1);
        }
    }

    [Theory]
    [MemberData(nameof(Names))]
    public void AClustersBoxHoldsItsCurvedElements(string name)
    {
        var mesh = Known[name].Mesh;
        List<Cluster> leaves = [];
        Cluster.Tree(mesh, Lanes.Packet).FindLeaves(default, 10, leaves);

        Assert.Equal(mesh.ElementCount, leaves.Sum(leaf => leaf.Length));
        foreach (var (leaf, cell) in leaves.SelectMany(leaf => leaf.Cells, (leaf, cell) => (leaf, mesh.Cells[cell])))
        {
            foreach (var node in ElementPolynomial.Lattice(mesh.Dimension - 1, 11))
            {
                Point3 point = mesh.Map.At(cell, node).Position;
                Assert.InRange(leaf.Box.SquaredDistanceTo(point), 0, 1e-14);
                Assert.InRange(mesh.Map.Bounds(cell).SquaredDistanceTo(point), 0, 1e-14);
            }
        }
    }

    [Fact]
    public void BoundsAndSpanReachBetweenTheVertices()
    {
        var ball = CurvedBodies.Mapped(Shapes.Sphere(), 10, point => Tilted(point.Unit()));
        var torus = Known["torus"].Mesh;

        Near.Absolute(0, (ball.Bounds.Low + new Point3(1, 1, 1)).Length, 1e-5);
        Near.Absolute(0, (ball.Bounds.High - new Point3(1, 1, 1)).Length, 1e-5);
        Near.Absolute(0, (torus.Bounds.High - new Point3(1.4, 1.4, 0.4)).Length, 1e-8);
        Near.Relative(2, ball.Span, 1e-5);
    }

    [Fact]
    public void ShellsWhoseChordsCrossAreNested()
    {
        var mesh = CurvedBodies.Together(
            CurvedBodies.Mapped(Shapes.Sphere(), 8, point => 0.995 * Tilted(point.Unit())),
            CurvedBodies.Ellipsoid(new(1, 1, 1))
        );

        Assert.Equal([1, 0], Body.Depths(mesh));
        Near.Relative(0.995, mesh.Bodies[0].Bounds(mesh).High.Z, 1e-4);
        Assert.Equal(
            [false, true, false],
            PointsOutsideMedium.Of(Problem(mesh), [.. ((double[])[0.99, 0.998, 1.002]).Select(r => r * Slanted)])
        );
    }

    [Fact]
    public void ElementsMayWrapRoundAThinRim()
    {
        var mesh = CurvedBodies.Mapped(Shapes.Sphere(), 8, point => Stretched(Tilted(point.Unit()), 3, 0.1));
        Point3[] points = [.. Around(mesh, 1e-3, 0.3).Where(point => Math.Abs(Radius(point) - 1) > 1e-3)];

        Assert.Equal(points.Select(point => Radius(point) < 1), PointsOutsideMedium.Of(Problem(mesh), points));

        static double Radius(Point3 point) => Stretched(point, 1 / 3.0, 10).Length;

        static Point3 Stretched(Point3 point, double x, double z) => new(x * point.X, point.Y, z * point.Z);
    }

    [Fact]
    public void ASourceIsRefusedOnTheTrueSurfaceAndNotOnAChord()
    {
        var mesh = Shapes.ExactSphere();

        Assert.Throws<InputException>(() => Problem(mesh, new PointSource(Slanted)).Validate());
        Problem(mesh, new PointSource(mesh.Elements[0].Centroid)).Validate();
    }

    [Theory]
    [InlineData("sphere", Equation.FirstKind)]
    [InlineData("circle", Equation.FirstKind)]
    [InlineData("torus", Equation.Combined)]
    [InlineData("cap", Equation.Combined)]
    public void OnlyAConvexHardBodyHasABoundOnItsResonances(string name, Equation expected) =>
        Assert.Equal(expected, EquationChoice.For(Problem(Known[name].Mesh)));

    private static Point3 Slanted => new Point3(1, 2, 3).Unit();

    private static ScatteringProblem Problem(Mesh mesh, IncidentField? incident = null) =>
        new(mesh, 0.5, BoundaryCondition.Hard, [incident ?? new PlaneWave(Point3.Axis(0))]);

    /// <summary>Turns a point half round a slanted axis.</summary>
    private static Point3 Tilted(Point3 point) => (2 * Slanted.Dot(point) * Slanted) - point;

    /// <summary>Points at distances between two bounds from corners, edges and faces of the elements.</summary>
    private static IEnumerable<Point3> Around(Mesh mesh, double least, double most)
    {
        var (random, nodes) = (new Random(1), ElementPolynomial.Lattice(mesh.Dimension - 1, 5));
        for (int count = 0; count < 400; count++)
        {
            Point3 way = new(Centred(), Centred(), mesh.Dimension == 2 ? 0 : Centred());
            yield return mesh.At(random.Next(mesh.ElementCount), nodes[random.Next(nodes.Length)]).Position
                + (least * Math.Pow(most / least, random.NextDouble()) * way.Unit());
        }

        double Centred() => random.NextDouble() - 0.5;
    }

    /// <summary>The signed distance from a right-angled corner, given those from its two faces.</summary>
    private static double FromCorner(double first, double second) =>
        first > 0 && second > 0 ? double.Hypot(first, second) : Math.Max(first, second);

    private static double FromCap(Point3 point)
    {
        var (across, along) = Math.SinCos(Math.Atan2(double.Hypot(point.X, point.Y), point.Z) - 1);
        double radius = across > 0 || along < 0 ? along * point.Length : point.Length;
        return FromCorner(Math.Max(radius - 1, 1 - Thin - radius), across * point.Length);
    }

    private sealed record Shape(Mesh Mesh, double Area, double Volume, Func<Point3, double> SignedDistance);
}
