using AbemCluster.Geometry;
using AbemCluster.Tests.Support.Known;

namespace AbemCluster.Tests.Core.Geometry.Repair;

/// <summary>The repairs and refusals of meshes with curved elements.</summary>
public sealed class CurvedRepairTests
{
    [Fact]
    public void LooseTurnedAndCrackedElementsBecomeAWatertightTorus() =>
        Seeded.ForAll(3, random =>
        {
            var loose = Loose(CurvedBodies.Torus(), random, crack: 1e-7) with { Groups = [new("one", 1, [5])] };

            var mesh = MeshBuilder.Build(loose).ToMetres(LengthUnit.Centimetre);

            Near.Relative(4e-4 * Math.PI * Math.PI * 0.4, mesh.Area, 1e-6);
            Near.Relative(2e-6 * Math.PI * Math.PI * 0.16, mesh.Bodies.Single().Volume(mesh), 1e-6);
            Assert.Equal([5], mesh.Groups.Single().Elements);
            Assert.Equal(0.01 * loose.Atlas!.Deviations[5], mesh.Map.Atlas!.Deviations[5]);
            Assert.All(mesh.Elements, flat => Near.Relative(flat.LongestEdge, (flat.B - flat.A).Length, 1e-8));
            AssertWatertight(mesh);
        });

    [Fact]
    public void AStraightEdgeOfACurvedElementIsSplitAtATJunction()
    {
        // The parabolic cylinder z = x^2 over the unit square, and two flat triangles along its edge x = 0.
        Simplex[] flat =
        [
            Simplex.Triangle(default, new(1, 0, 0), new(0, 1, 0)),
            Simplex.Triangle(new(1, 0, 0), new(1, 1, 0), new(0, 1, 0)),
            Simplex.Triangle(default, new(0, 0.3, 0), new(-1, 0, 0)),
            Simplex.Triangle(new(0, 0.3, 0), new(0, 1, 0), new(-1, 0, 0)),
        ];

        var mesh = MeshBuilder.Build(
            Loose(3, 2, flat.Select(Func<Point3, Point3> (triangle) => node => Bent(triangle.At(node))))
        );

        Assert.Equal((5, 1), (mesh.ElementCount, mesh.Bodies.Count));
        Near.Relative(0.5 + (Math.Sqrt(5) / 2) + (Math.Asinh(2) / 4), mesh.Area, 1e-8);
        AssertWatertight(mesh);

        static Point3 Bent(Point3 at) => at with { Z = at.X > 0 ? at.X * at.X : 0 };
    }

    [Fact]
    public void AThinShellWhoseChordsCrossIsKeptAndFacesOutward()
    {
        const double Thickness = 0.003;
        var loose = Loose(CurvedBodies.Cap(Thickness), new(1));

        var mesh = MeshBuilder.Build(loose);

        double volume = 2 * Math.PI / 3 * (1 - Math.Cos(1)) * (1 - Math.Pow(1 - Thickness, 3));
        Near.Relative(volume, mesh.Bodies.Single().Volume(mesh), 1e-4);
        Assert.Empty(mesh.Warnings);
        Assert.Contains("intersects itself", Refusal(loose with { Atlas = null }));
    }

    /// <summary>Two unit spheres or circles, which come nearest between their vertices.</summary>
    [Theory]
    [InlineData(1, "Two bodies intersect")]
    [InlineData(0, "crosses or touches itself")]
    public void BodiesThatCrossAreRefusedThoughTheirChordsAreApart(double depth, string cause)
    {
        var ball = CurvedBodies.Ellipsoid(new(1, 1, depth));
        Point3 way = ball.Centre(0).Position;

        Assert.Contains(cause, Refusal(Pair(1.999)));
        Assert.Empty(MeshBuilder.Build(Pair(1.999) with { Atlas = null }).Warnings);
        Assert.Empty(MeshBuilder.Build(Pair(2.001)).Warnings);

        LooseMesh Pair(double distance) =>
            Loose(ball.Dimension, 8, [.. Charts(ball, at => at), .. Charts(ball, at => at + (distance * way))]);
    }

    [Theory]
    [InlineData(1)]
    [InlineData(0)]
    public void ACavityMayLieOutsideTheChordsOfItsBody(double depth)
    {
        var ball = CurvedBodies.Ellipsoid(new(1, 1, depth));
        var (sine, cosine) = Math.SinCos(0.2);

        var mesh = MeshBuilder.Build(Loose(ball.Dimension, 8, [.. Charts(ball, at => at), .. Charts(ball, Inner)]));

        Assert.Equal([0, 1], Body.Depths(mesh));

        Point3 Inner(Point3 at) =>
            0.995 * new Point3((cosine * at.X) - (sine * at.Y), (sine * at.X) + (cosine * at.Y), at.Z);
    }

    /// <summary>A line and a parabola leave the origin, and the parabola ends below the line.</summary>
    [Fact]
    public void NeighboursThatCrossBeyondTheirCommonCornerAreRefused()
    {
        Assert.Contains("crosses or touches itself", Refusal(Wedge(0.4)));
        Assert.True(MeshBuilder.Build(Wedge(0.05)).IsCurved);

        static LooseMesh Wedge(double bulge) =>
            Loose(2, 2, [node => new(node.Y, 0.1 * node.Y, 0), node => new(node.Y, bulge * node.X * node.Y, 0)]);
    }

    [Fact]
    public void ACurveMustLieInThePlaneBetweenItsVerticesToo() =>
        Assert.Contains("plane z = 0", Refusal(Loose(2, 2, [node => new(node.Y, 0, node.X * node.Y)])));

    private static string Refusal(LooseMesh loose) =>
        Assert.Throws<InputException>(() => MeshBuilder.Build(loose)).Message;

    private static void AssertWatertight(Mesh mesh)
    {
        foreach (int side in Enumerable.Range(0, 3 * mesh.ElementCount).Except(mesh.Edges.RimSides))
        {
            Assert.InRange((On(side, 0.3) - On(mesh.Edges.Opposite(side), 0.7)).Length, 0, 1e-13 * mesh.Diameter);
        }

        Point3 On(int side, double t) =>
            mesh.At(side / 3, ((1 - t) * Point3.Axis(side % 3)) + (t * Point3.Axis((side + 1) % 3))).Position;
    }

    private static IEnumerable<Func<Point3, Point3>> Charts(Mesh mesh, Func<Point3, Point3> image) =>
        Enumerable
            .Range(0, mesh.ElementCount)
            .Select(Func<Point3, Point3> (element) => node => image(mesh.At(element, node).Position));

    /// <summary>Each triangle has its corners in any order, and is shifted by up to a crack's width.</summary>
    private static LooseMesh Loose(Mesh mesh, Random random, double crack = 0) =>
        Loose(
            3,
            mesh.Map.Atlas!.Degree,
            Charts(mesh, at => at)
                .Select(Func<Point3, Point3> (chart) =>
                {
                    int[] order = [0, 1, 2];
                    random.Shuffle(order);
                    Point3 shift = crack * new Point3(random.NextDouble(), random.NextDouble(), random.NextDouble());
                    return node => chart(new(node[order[0]], node[order[1]], node[order[2]])) + shift;
                })
        );

    /// <summary>Each element has vertices of its own.</summary>
    private static LooseMesh Loose(int dimension, int degree, IEnumerable<Func<Point3, Point3>> elements)
    {
        Func<Point3, Point3>[] charts = [.. elements];
        Point3[] corners = Nodes(1);
        return new(corners, [.. Enumerable.Range(0, corners.Length)], dimension)
        {
            Atlas = new(dimension - 1, degree, Nodes(degree)) { Deviations = [.. charts.Select((_, n) => 1e-9 * n)] },
        };

        Point3[] Nodes(int order) => [.. charts.SelectMany(ElementPolynomial.Lattice(dimension - 1, order).Select)];
    }
}
