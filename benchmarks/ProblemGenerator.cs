using AbemCluster.Geometry;
using AbemCluster.Problems;
using AbemCluster.Tests.Support;
using AbemCluster.Tests.Support.Known;

namespace AbemCluster.Benchmarks;

internal enum ProblemKind
{
    Duct,
    Room,
    Resonator,
    Slot,
    Gap,
    Cup,
    Cone,
    Plate,
    Radiator,
    Impedance,
    Several,
}

/// <summary>
/// Makes a problem with a known answer from a seed. Seeds take each kind in turn, first in 2D and then in 3D, and draw
/// its shape, wavenumber, condition and tolerance. Cavities are mostly struck near a resonance.
/// </summary>
internal sealed class ProblemGenerator : SeededProblem
{
    /// <summary>
    /// From this seed on, runs choose their degree as the command does, and a quarter of the bodies are curved.
    /// </summary>
    public const int FirstWithAutoDegree = 3000;

    private static readonly int Kinds = Enum.GetValues<ProblemKind>().Length;

    public ProblemGenerator(int seed)
        : base(seed, Kinds)
    {
        Kind = (ProblemKind)(seed % Kinds);
        Name = $"{Kind}";
        Known = Kind switch
        {
            ProblemKind.Duct => Duct(),
            ProblemKind.Room => Room(),
            ProblemKind.Radiator => Radiator(),
            _ => Dimension == 2 ? InPlane() : InSpace(),
        };
        if (seed >= FirstWithAutoDegree)
        {
            Known = OneOf(true, false, false, false) ? Curved() : Known;
            Known = Known.WithAutoDegree();
        }
        else if (Known.Problem.Mesh.Surface == CurvedSurface.None)
        {
            Known = Known.With(degree: Dimension == 2 ? OneOf(0, 0, 0, 0, 1, 2) : OneOf(0, 0, 0, 0, 0, 0, 0, 1));
        }
    }

    public ProblemKind Kind { get; }

    private KnownProblem Duct()
    {
        Point3 size = Sized(Around(0.5, 2), Around(0.08, 0.3), Around(0.08, 0.3));
        double k = OneOf(Around(0.02, 1), Between(1, 7), Between(1, 7)) / size.X;
        return Rooms.Duct(size, k, OneOf<Complex?>(AnyImpedance, AnyImpedance, null), Within(size, 0.05, 0.95, 4));
    }

    private KnownProblem Room()
    {
        var (size, walls) = (Sized(Between(2, 4), Between(1.4, 2.5), Between(1, 2)), AnyCondition);
        int least = walls == Hard ? 0 : 1;
        double mode = Math.PI * Sized(OneOf(1, 2) / size.X, OneOf(least, 1) / size.Y, least / size.Z).Length,
            k = mode * (1 + (OneOf(-1, 1) * Around(Dimension == 2 ? 3e-4 : 2e-3, 3e-2)));
        Point3[] points = Within(size, 0.45, 0.95, OneOf(1, 5));
        return Rooms.Room(
            size,
            k,
            walls,
            walls == Hard ? OneOf<Complex?>(null, 10 * AnyImpedance) : null,
            Within(size, 0.08, 0.25, 1)[0],
            walls == Hard && OneOf(true, false) ? [.. points.Select(point => point with { Y = 0 })] : points
        );
    }

    private KnownProblem Radiator() =>
        Dimension == 2
            ? Pistons.On(Shapes.Circle(), Around(1, 30), AnyDirection(), Random.Next(3, 10))
            : Pistons.On(Shapes.Sphere(), Around(0.5, Tolerance > 5e-3 ? 8 : 2), AnyDirection(), Random.Next(4, 14));

    private KnownProblem InPlane()
    {
        var (length, narrow) = (Between(0.6, 1.5), Around(1e-3, 5e-2));
        var condition = SurfaceCondition.Of(AnyCondition);
        switch (Kind)
        {
            case ProblemKind.Resonator:
                var (neck, width) = (Between(0.05, 0.3), Around(0.01, 0.1));
                double helmholtz = Math.Sqrt(width / (neck + (2.2 * width))) / length;
                return Outlines
                    .Slot(neck, width, Between(0.05, 0.2), cavity: length)
                    .Struck(helmholtz * Between(0.85, 1.1), AnyAngle, Rigid, Maybe(new(neck + (length / 2), 0.1, 0)));
            case ProblemKind.Slot:
                return Outlines
                    .Slot(length, 2 * narrow, Between(0.05, 0.3))
                    .Struck(Resonance(OneOf(0.5, 1.5, 2.5), length, narrow), AnyAngle, Rigid, Maybe(new(length, 0, 0)));
            case ProblemKind.Gap:
                return Outlines
                    .Gap(length, narrow, Between(0.3, 1))
                    .Struck(Resonance(OneOf(1, 2), length, narrow), AnyAngle, Rigid);
            case ProblemKind.Cup:
                double mouth = Between(0.2, 0.8);
                var cup = OneOf(
                    Outlines.Slot(length, mouth, narrow + 0.01),
                    new([(0, mouth / 2), (length, mouth / 2), (length, -mouth / 2), (0, -mouth / 2)]) { Closed = false }
                );
                return cup.Struck(Around(1, 12), AnyAngle, condition, Maybe(new(0.7 * length, 0.05, 0)));
            case ProblemKind.Cone:
                return new Outlines([(0, 0), (length, -Around(0.02, 0.4)), (length, Around(0.02, 0.4))]).Struck(
                    Around(0.5, 20),
                    AnyAngle,
                    condition
                );
            case ProblemKind.Plate:
                return new Outlines([(0, 0), (length, 0), (length, narrow), (0, narrow)]).Struck(
                    Around(0.5, 20),
                    AnyAngle,
                    condition
                );
            case ProblemKind.Impedance:
                return Outlines
                    .Slot(length, Between(0.1, 0.5), Between(0.1, 0.4))
                    .Struck(Around(0.5, 12), AnyAngle, new(ConditionKind.Impedance, AnyImpedance));
            default:
                return new Outlines([.. Enumerable.Range(0, Random.Next(2, 5)).Select(n => Polygon(1.05 * n))]).Struck(
                    Around(0.5, 12),
                    AnyAngle,
                    condition
                );
        }
    }

    /// <summary>But for the sphere, the wave comes from a source inside a wall.</summary>
    private KnownProblem InSpace()
    {
        var (length, wall, narrow) = (Between(0.6, 1.2), Between(0.15, 0.3), Around(0.01, 0.08));
        double radius = Between(0.25, 0.45);
        Point3 aside = 0.1 * wall * AnyDirection();
        switch (Kind)
        {
            case ProblemKind.Resonator:
                double neck = Between(0.15, 0.4) * radius,
                    helmholtz = neck / radius / Math.Sqrt((wall + (1.7 * neck)) * length);
                var bottle = Solids.Revolved(
                    Random.Next(4, 9),
                    [
                        (0, -wall),
                        (radius + wall, -wall),
                        (radius + wall, length + wall),
                        (neck, length + wall),
                        (neck, length),
                        (radius, length),
                        (radius, 0),
                        (0, 0),
                    ]
                );
                return Inside(bottle, helmholtz * Between(0.9, 1.1), Hard, new(0, 0, -wall / 2));
            case ProblemKind.Slot:
                var block = Solids.Cells(
                    [-wall, 0, length],
                    [-wall, 0, narrow, narrow + wall],
                    [0, 2 * radius],
                    (i, j, _) => (i, j) != (1, 1)
                );
                double across = double.Hypot(0.5 / length, 0.5 / radius);
                return Inside(block, Resonance(across, 1, narrow), Hard, new(length / 2, -wall / 2, radius));
            case ProblemKind.Gap:
                var blocks = Solids.Cells([-2 * wall, 0, narrow, narrow + wall], [0, length], [0, 1], (i, _, _) =>
                    i != 1
                );
                return Inside(
                    blocks,
                    Resonance(double.Hypot(1 / length, 1), 1, narrow),
                    Hard,
                    new(-wall, length / 3, 0.4)
                );
            case ProblemKind.Cup:
                var cup = Solids.Revolved(
                    Random.Next(4, 9),
                    [
                        (0, -wall),
                        (radius, -wall),
                        (radius, length),
                        (radius - narrow, length),
                        (radius - narrow, 0),
                        (0, 0),
                    ]
                );
                return Inside(cup, Resonance(0.5, length, radius / 4), AnyCondition, new(0, 0, -wall / 2));
            case ProblemKind.Cone:
                var cone = Solids.Revolved(Random.Next(4, 13), (0, 0), (radius, 0), (0, 1.5 * length));
                return Inside(cone, Around(0.5, 8), AnyCondition, new(0, 0, Between(0.1, 0.6) * length));
            case ProblemKind.Plate:
                var plate = Solids.Box(new(length, 1, 2 * narrow));
                return KnownProblem.SourceInside(
                    plate,
                    Around(0.5, 6),
                    AnyCondition,
                    new(0.4 * length, radius, narrow)
                );
            case ProblemKind.Impedance:
                return LinedSphere();
            default:
                var row = Solids.Cells(
                    [-2 * wall, 0, 3 * narrow, length, length + 0.1, length + 0.5],
                    [0, 2 * radius],
                    [0, 0.6],
                    (i, _, _) => i % 2 == 0
                );
                return Inside(row, Around(0.5, 8), AnyCondition, new(-wall, radius, 0.3));
        }

        KnownProblem Inside(Mesh mesh, double k, BoundaryCondition condition, Point3 source) =>
            KnownProblem.SourceInside(mesh, k, condition, source + aside);
    }

    /// <summary>A plane wave on the exact sphere or circle, or a source inside another curved body.</summary>
    private KnownProblem Curved()
    {
        var (k, condition, direction, thin) = (Around(0.3, 10), AnyCondition, AnyDirection(), Around(0.01, 0.1));
        Name =
            Dimension == 2
                ? OneOf("Circle", "Ellipse")
                : OneOf("Sphere", "Ellipsoid", "Torus", "Cylinder", "Shell", "Pair");
        return Name switch
        {
            "Circle" => Struck(Shapes.ExactCircle(), 3 * k, new CircleSeries(3 * k, condition, direction).FarField),
            "Sphere" => Struck(Shapes.ExactSphere(), k, new SphereSeries(k, condition, direction).FarField),
            "Ellipse" => Inside(CurvedBodies.Ellipsoid(new(1, 5 * thin, 0)), new(0.4, thin, 0)),
            "Ellipsoid" => Inside(CurvedBodies.Ellipsoid(new(1, Between(0.4, 1), Between(0.3, 0.6))), 0.2 * direction),
            "Torus" => Inside(CurvedBodies.Torus(), Point3.Axis(0) + (0.2 * direction)),
            "Cylinder" => Inside(CurvedBodies.Cylinder(0.5, Between(0.4, 1.5)), 0.12 * direction),
            "Shell" => Inside(CurvedBodies.Cap(3 * thin), new(0, 0, 1 - (1.5 * thin))),
            _ => Inside(CurvedBodies.Pair(gap: thin), 0.4 * direction),
        };

        KnownProblem Inside(Mesh mesh, Point3 source) => KnownProblem.SourceInside(mesh, k / 2, condition, source);

        KnownProblem Struck(Mesh mesh, double wavenumber, Func<Point3, Complex> far) =>
            KnownProblem.Exact(
                new(mesh, wavenumber, condition, new PlaneWave(direction)) { Equation = Equation.Auto },
                [],
                far
            );
    }

    private KnownProblem LinedSphere()
    {
        var (k, direction, impedance) = (Around(0.3, Tolerance > 5e-3 ? 10 : 2), AnyDirection(), AnyImpedance);
        var series = new SphereSeries(k, Hard, direction)
        {
            Admittance = new Complex(0, -k * Fluid.Air.Impedance) / impedance,
        };
        return KnownProblem.Exact(
            new(Shapes.Sphere(), k, Hard, new PlaneWave(direction))
            {
                Conditions = [new(ConditionKind.Impedance, impedance)],
            },
            [],
            series.FarField
        );
    }

    private (double, double)[] Polygon(double x)
    {
        var (corners, turn, radius, y) = (Random.Next(3, 6), AnyAngle, Around(0.05, 0.5), Between(-0.3, 0.3));
        return
        [
            .. from n in Enumerable.Range(0, corners)
            let angle = turn + (2 * Math.PI * n / corners)
            select (x + (radius * Math.Cos(angle)), y + (radius * Math.Sin(angle))),
        ];
    }

    /// <summary>Points in a box, between two parts of its length.</summary>
    private Point3[] Within(Point3 size, double from, double to, int count) =>
        [
            .. Enumerable
                .Range(0, count)
                .Select(_ => Sized(Between(from, to) * size.X, Between(0.1, 0.9) * size.Y, Between(0.1, 0.9) * size.Z)),
        ];

    private Point3[] Maybe(Point3 point) => OneOf<Point3[]>([], [point]);
}
