using AbemCluster.Geometry;
using AbemCluster.Problems;

namespace AbemCluster.Tests.Support.Known;

/// <summary>The exact field inside a box that lies along x. A size with z = 0 is a rectangle.</summary>
internal static class Rooms
{
    private const int ModesAcross = 120;

    /// <summary>A piston at x = 0 drives plane waves towards an impedance, or a hard end if there is none.</summary>
    public static KnownProblem Duct(Point3 size, double k, Complex? impedance, params Point3[] points)
    {
        const double Velocity = 0.01;
        Complex back = Reflection(k, k, impedance) * Wave(k, 2 * size.X),
            forward = Fluid.Air.Impedance * Velocity / (1 - back);
        var problem = new ScatteringProblem(WithEnds(size), k, BoundaryCondition.Hard, new SurfaceDrive())
        {
            Side = Side.Interior,
            Conditions = [new(ConditionKind.Velocity, Velocity) { Group = "start" }, .. End(impedance)],
        };
        return KnownProblem.Exact(problem, points, near: x => forward * (Wave(k, x.X) + (back * Wave(k, -x.X))));
    }

    /// <summary>
    /// A source in a room, as a series of the modes across it. That converges where a point's x is well off the
    /// source's. A hard room may have an impedance on its far end.
    /// </summary>
    public static KnownProblem Room(
        Point3 size,
        double k,
        BoundaryCondition walls,
        Complex? impedance,
        Point3 position,
        params Point3[] points
    )
    {
        var source = new PointSource(position, size.Z == 0 ? 2 : 3);
        var problem = new ScatteringProblem(WithEnds(size), k, walls, source)
        {
            Side = Side.Interior,
            Conditions = End(impedance),
            Equation = Equation.Auto,
        };
        return KnownProblem.Exact(problem, points, near: point => Total(point) - source.Value(point, k));

        Complex Total(Point3 point) =>
            (
                from y in Modes(point, 1)
                from z in Modes(point, 2)
                select y.Product * z.Product * Along(point.X, Complex.Sqrt((k * k) - y.Square - z.Square))
            ).Aggregate(Complex.Add);

        IEnumerable<(double Square, double Product)> Modes(Point3 point, int axis) =>
            size[axis] == 0
                ? [(0, 1)]
                : from n in Enumerable.Range(0, ModesAcross)
                  let rate = n * Math.PI / size[axis]
                  select (
                      rate * rate,
                      (n == 0 ? 1 : 2) / size[axis] * Mode(rate * point[axis]) * Mode(rate * position[axis])
                  );

        double Mode(double phase) => walls == BoundaryCondition.Hard ? Math.Cos(phase) : Math.Sin(phase);

        // The Green's function of a line with two reflecting ends.
        Complex Along(double x, Complex rate)
        {
            var (sign, apart, sum) = (
                walls == BoundaryCondition.Hard ? 1 : -1,
                Math.Abs(x - position.X),
                x + position.X
            );
            Complex end = sign * Reflection(k, rate, impedance),
                paths =
                    Wave(rate, apart)
                    + (sign * Wave(rate, sum))
                    + (end * Wave(rate, (2 * size.X) - sum))
                    + (sign * end * Wave(rate, (2 * size.X) - apart));
            return Complex.ImaginaryOne / (2 * rate) * paths / (1 - (sign * end * Wave(rate, 2 * size.X)));
        }
    }

    private static Complex Wave(Complex rate, double length) => Complex.Exp(Complex.ImaginaryOne * rate * length);

    /// <summary>Of a wave with the given rate along x.</summary>
    private static Complex Reflection(double k, Complex rate, Complex? impedance) =>
        k * Fluid.Air.Impedance / impedance is { } admittance ? (rate - admittance) / (rate + admittance) : 1;

    private static SurfaceCondition[] End(Complex? impedance) =>
        impedance is { } value ? [new(ConditionKind.Impedance, value) { Group = "end" }] : [];

    private static Mesh WithEnds(Point3 size) =>
        Solids
            .Box(size)
            .Grouped(x =>
                x.X < 1e-9 ? "start"
                : x.X > size.X - 1e-9 ? "end"
                : "walls"
            );
}
