using AbemCluster.Geometry;
using AbemCluster.Problems;
using AbemCluster.Tests.Support;
using AbemCluster.Tests.Support.Known;

namespace AbemCluster.Benchmarks;

internal enum SceneKind
{
    Ground,
    OverGround,
    Symmetry,
    Baffle,
    Fluid,
    Bubble,
    Layers,
    Loss,
    Fabric,
    Fin,
}

/// <summary>Draws problems with planes, fluids, loss and sheets. Their runs choose the degree.</summary>
internal sealed class SceneGenerator : SeededProblem
{
    public const int FirstSeed = 6000;

    private static readonly int Kinds = Enum.GetValues<SceneKind>().Length;
    private static readonly Fluid Water = new(1026.8, 1477.3);

    public SceneGenerator(int seed)
        : base(seed, Kinds)
    {
        var kind = (SceneKind)(seed % Kinds);
        Name = $"{kind}";
        var known = kind switch
        {
            SceneKind.Ground => Dome(
                OneOf<MirrorPlane[]>([AnyGround(Coordinate.Y)], [AnyGround(Coordinate.Y), AnyGround(Coordinate.X)])
            ),
            SceneKind.OverGround => OverGround(),
            SceneKind.Symmetry => HalfSlot(),
            SceneKind.Baffle => Baffle(),
            SceneKind.Fluid => FluidBody(),
            SceneKind.Bubble => Bubble(),
            SceneKind.Layers => Ball(
                Fluid.Air,
                (1, AnyFluid),
                (OneOf(Between(0.3, 0.7), Between(0.85, 0.95)), OneOf(AnyFluid, AnyWall))
            ),
            SceneKind.Loss => Ball(Fluid.Air with { Attenuation = Around(0.1, 10) }, (1, OneOf(AnyFluid, AnyWall))),
            SceneKind.Fabric => Fabric(),
            _ => Fin(),
        };
        Known = known.With(autoDegree: true);
    }

    /// <summary>
    /// For a body of radius 1. Space has a lower limit where the tolerance is tight, to keep runs short.
    /// </summary>
    private double AnyWavenumber =>
        Around(
            0.3,
            Dimension == 2 ? 15
                : Tolerance > 5e-3 ? 5
                : 2.5
        );

    private SurfaceCondition AnyWall =>
        OneOf(SurfaceCondition.Of(AnyCondition), new(ConditionKind.Admittance, 1 / AnyImpedance));

    /// <summary>Its density is 1.002 to 1,000 times that of air, or as many times less.</summary>
    private SurfaceCondition AnyFluid =>
        SurfaceCondition.OfFluid(
            new(
                Fluid.Air.Density * Math.Pow(OneOf(1 + Around(2e-3, 1), Around(2, 1e3)), OneOf(1, -1)),
                Fluid.Air.SoundSpeed * OneOf(1.002, Around(0.6, 4), Around(0.6, 4))
            )
            {
                Attenuation = OneOf(0, Around(0.1, 10)),
            }
        );

    private MirrorPlane AnyGround(Coordinate across) =>
        new(across, 0, OneOf(PlaneKind.Hard, PlaneKind.Hard, PlaneKind.Soft));

    private KnownProblem Dome(MirrorPlane[] planes) =>
        Grounds.Dome(
            Dimension,
            AnyWavenumber,
            OneOf(AnyWall, AnyWall, AnyFluid),
            Sized(-Between(0.2, 1), -Between(0.2, 1), Between(-1, 1)),
            planes
        );

    /// <summary>A block over a narrow gap, near the gap's first resonance.</summary>
    private KnownProblem OverGround()
    {
        var (length, gap) = (Between(0.6, 1.2), Around(Dimension == 2 ? 1e-3 : 1e-2, 0.05));
        var block = Solids.Box(Sized(length, 0.5, 1)).Mapped(x => x + (gap * Point3.Axis(1)));
        double k = Resonance(double.Hypot(1 / length, Dimension - 2), 1, 2 * gap);
        return Grounds.SourceInside(
            block,
            k,
            Hard,
            Sized(length / 3, Between(0.2, 0.35), 0.4),
            AnyGround(Coordinate.Y)
        );
    }

    /// <summary>Half a block with a resonant slot. The source lies in the plane, or beside it.</summary>
    private KnownProblem HalfSlot()
    {
        var (length, wall, half) = (Between(0.6, 1.2), Between(0.3, 0.5), Around(Dimension == 2 ? 1e-3 : 1e-2, 0.05));
        var mesh =
            Dimension == 2
                ? Shapes.Polygons(
                    (
                        [
                            new(-wall, 0, 0),
                            default,
                            new(0, half, 0),
                            new(length, half, 0),
                            new(length, wall, 0),
                            new(-wall, wall, 0),
                        ],
                        true
                    )
                )
                : Solids.Cells([-wall, 0, length], [0, half, wall], [0, 0.7], (i, j, _) => (i, j) != (1, 0));
        double k = Resonance(double.Hypot(0.5 / length, (Dimension - 2) / 0.7), 1, 2 * half);
        return Grounds.SourceInside(
            mesh,
            k,
            Hard,
            Sized(-wall / 2, OneOf(0, 0, wall / 3), 0.3),
            new MirrorPlane(Coordinate.Y, 0, PlaneKind.Symmetry)
        );
    }

    /// <summary>A block on a hard ground, with an absorbing patch of that ground at its foot.</summary>
    private KnownProblem Baffle()
    {
        var patch =
            Dimension == 2
                ? Shapes.Polygons(([default, new(-1, 0, 0)], false))
                : Shapes.Screen().Mapped(x => new(-x.X, 0, x.Y));
        var mesh = Solids
            .Box(Sized(Between(0.4, 1), Between(0.6, 1.5), 1))
            .Plus(patch)
            .Grouped(x => x.X < 0 ? "patch" : "block");
        var known = Grounds.SourceInside(
            mesh,
            AnyWavenumber,
            Hard,
            Sized(0.2, 0.3, 0.4),
            new MirrorPlane(Coordinate.Y, 0)
        );
        return known.With(conditions: [new(ConditionKind.Impedance, AnyImpedance) { Group = "patch" }]);
    }

    /// <summary>In the plane it has corners.</summary>
    private KnownProblem FluidBody() =>
        Dimension == 3
            ? Ball(Fluid.Air, (1, AnyFluid))
            : new Outlines([(0, 0), (1, 0), (1, Around(0.05, 1)), (0, Between(0.3, 1))]).Struck(
                AnyWavenumber,
                AnyAngle,
                AnyFluid
            );

    /// <summary>
    /// Within a few widths of the first resonance, which is at ka = 0.01406 in space and 0.0052 in the plane.
    /// </summary>
    private KnownProblem Bubble()
    {
        double k = Dimension == 3 ? 0.01406 * Between(0.97, 1.03) : 0.0052 * Between(0.7, 1.3);
        return new LayeredBall(Dimension, k, AnyDirection(), (1, SurfaceCondition.OfFluid(new(1.24, 345))))
        {
            Medium = Water,
        }.Known(0.5 * AnyDirection());
    }

    /// <summary>In the plane it is an open sheet.</summary>
    private KnownProblem Fabric()
    {
        SurfaceCondition fabric = new(ConditionKind.TransferImpedance, Around(0.1, 10) * AnyImpedance);
        return Dimension == 3
            ? Ball(Fluid.Air, (1, fabric))
            : (new Outlines([(0, 0), (1, 0), (1, Between(0.2, 1))]) { Closed = false }).Struck(
                AnyWavenumber,
                AnyAngle,
                fabric
            );
    }

    /// <summary>In the plane, two fins make a channel.</summary>
    private KnownProblem Fin()
    {
        var (length, width) = (Between(0.5, 1.2), Around(0.02, 0.5));
        if (Dimension == 3)
        {
            var mesh = Shapes.Cube().Plus(Shapes.Screen().Mapped(x => new(1 + (length * x.X), width * x.X, x.Y)));
            return KnownProblem.SourceInside(
                mesh,
                AnyWavenumber,
                AnyCondition,
                new Point3(0.6, 0.4, 0.5) + (0.1 * AnyDirection())
            );
        }

        var finned = new Outlines(
            [(0, 0), (0, width), (-1, width), (-1, 0), (0, 0)],
            [(0, 0), (length, 0)],
            [(0, width), (length, width)]
        )
        {
            Closed = false,
        };
        return finned.Struck(Resonance(OneOf(0.5, 1.5), length, width / 4), AnyAngle, Rigid);
    }

    /// <summary>Half of those that let sound in are also asked for a point inside.</summary>
    private KnownProblem Ball(Fluid medium, params (double, SurfaceCondition Condition)[] surfaces)
    {
        var ball = new LayeredBall(Dimension, AnyWavenumber, AnyDirection(), surfaces) { Medium = medium };
        return ball.Known(
            surfaces[0].Condition.Transmits && surfaces.Length == 1 && OneOf(true, false)
                ? [0.6 * AnyDirection(), 1.5 * AnyDirection()]
                : []
        );
    }
}
