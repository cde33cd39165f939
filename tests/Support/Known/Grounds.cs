using AbemCluster.Geometry;
using AbemCluster.Kernels;
using AbemCluster.Problems;

namespace AbemCluster.Tests.Support.Known;

/// <summary>Problems with planes through the origin, whose fields are sums of images of exact fields.</summary>
internal static class Grounds
{
    /// <summary>The images of a vector in the grounds, with their signs.</summary>
    public static (Point3 Image, int Sign)[] Images(Point3 vector, IEnumerable<MirrorPlane> planes) =>
        planes
            .Where(plane => plane.Kind != PlaneKind.Symmetry)
            .Aggregate(((Point3 Image, int Sign)[])[(vector, 1)], (some, plane) =>
                [
                    .. some,
                    .. some.Select(one =>
                        (Turned(one.Image, plane), plane.Kind == PlaneKind.Soft ? -one.Sign : one.Sign)
                    ),
                ]
            );

    public static Point3 Turned(Point3 vector, MirrorPlane plane) =>
        vector - (2 * vector[(int)plane.Coordinate] * Point3.Axis((int)plane.Coordinate));

    public static bool Admit(IEnumerable<MirrorPlane> planes, Point3 way) =>
        planes.All(plane => plane.Kind == PlaneKind.Symmetry || way[(int)plane.Coordinate] >= -1e-12);

    /// <summary>The part of the unit sphere or circle that planes cut off, under a plane wave.</summary>
    public static KnownProblem Dome(
        int dimension,
        double k,
        SurfaceCondition condition,
        Point3 direction,
        MirrorPlane[] planes,
        params Point3[] points
    )
    {
        var waves = Array.ConvertAll(Images(direction.Unit(), planes), wave =>
            (Ball: new LayeredBall(dimension, k, wave.Image, (1, condition)), wave.Sign)
        );
        var problem = new ScatteringProblem(
            CurvedBodies.RoundPart(dimension, [.. planes.Select(plane => (int)plane.Coordinate)]),
            k,
            condition.Kind == ConditionKind.Soft ? BoundaryCondition.Soft : BoundaryCondition.Hard,
            new PlaneWave(direction)
        )
        {
            Planes = planes,
            Equation = Equation.Auto,
            AutoDegree = true,
            Conditions = condition.Kind is ConditionKind.Soft or ConditionKind.Hard ? [] : [condition],
        };
        return KnownProblem.Exact(
            problem,
            points,
            way => Admit(planes, way) ? Sum(ball => ball.FarField(way)) : 0,
            point => Sum(ball => ball.Total(point) - ball.Incident(point))
        );

        Complex Sum(Func<LayeredBall, Complex> field) =>
            waves.Aggregate(Complex.Zero, (sum, wave) => sum + (wave.Sign * field(wave.Ball)));
    }

    /// <summary>The scattered field cancels a source inside a body, and its reflections too.</summary>
    public static KnownProblem SourceInside(
        Mesh mesh,
        double k,
        BoundaryCondition condition,
        Point3 position,
        params MirrorPlane[] planes
    )
    {
        var source = new PointSource(position, mesh.Dimension);
        return KnownProblem.Exact(
            new(mesh, k, condition, source)
            {
                Equation = Equation.Auto,
                Planes = planes,
                AutoDegree = true,
            },
            [],
            way =>
                Admit(planes, way)
                    ? -Wave.FarFieldOfSource(mesh.Dimension, k)
                        * Images(position, planes)
                            .Aggregate(Complex.Zero, (sum, one) =>
                                sum + Complex.FromPolarCoordinates(one.Sign, -k * way.Dot(one.Image))
                            )
                    : 0
        );
    }
}
