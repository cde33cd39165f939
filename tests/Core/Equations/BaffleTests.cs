using AbemCluster.Adaptivity;
using AbemCluster.Geometry;
using AbemCluster.Problems;
using AbemCluster.Tests.Support.Known;
using MathNet.Numerics;

namespace AbemCluster.Tests.Core.Equations;

/// <summary>Surfaces that lie in a ground.</summary>
public sealed class BaffleTests
{
    private const double AirImpedance = 1.204 * 343;

    /// <summary>The unit disc in z = 0, as the lower end of a cylinder.</summary>
    private static Mesh Disc
    {
        get
        {
            var cylinder = CurvedBodies.Cylinder(height: 2, degree: 10);
            return CurvedBodies.Where(cylinder, x => x.Z < -0.999, x => x with { Z = 0 });
        }
    }

    [Theory]
    [InlineData(0.5)]
    [InlineData(4)]
    public async Task APistonHasItsExactFieldAndRadiationImpedance(double k)
    {
        var solution = await new ScatteringProblem(Disc, k, BoundaryCondition.Hard, new SurfaceDrive())
        {
            Conditions = [new(ConditionKind.Velocity, 1)],
            Planes = [new(Coordinate.Z, 0)],
            AutoDegree = true,
        }.SolveAsync(new() { Tolerance = 1e-4 });

        Point3[] ways = Array.FindAll(SphereSeries.Directions(80), way => way.Z > 0);
        double[] heights = [0, 0.01, 0.5, 3];
        Complex force = solution
            .SurfacePressure()
            .Zip(solution.Mesh.TrueAreas, (pressure, area) => pressure * area)
            .Aggregate(Complex.Add);
        Assert.Equal((StopReason.Tolerance, 1), (solution.StopReason, solution.Levels.Count));
        Near.Relative(
            ways.Select(way => double.Hypot(way.X, way.Y))
                .Select(sine => new Complex(0, -AirImpedance * SpecialFunctions.BesselJ(1, k * sine) / sine)),
            solution.FarField(ways),
            1e-6
        );
        Near.Relative(
            heights.Select(z =>
                AirImpedance
                * (Complex.FromPolarCoordinates(1, k * z) - Complex.FromPolarCoordinates(1, k * double.Hypot(z, 1)))
            ),
            solution.TotalField(heights.Select(z => new Point3(0, 0, z))),
            1e-6
        );

        // Struve's function H1(2k) is 4k / pi times the integral of sqrt(1 - t^2) sin(2kt).
        double struve =
            4
            * k
            / Math.PI
            * Integrate.GaussLegendre(
                angle => Math.Pow(Math.Cos(angle), 2) * Math.Sin(2 * k * Math.Sin(angle)),
                0,
                Math.PI / 2,
                40
            );
        Near.Relative(
            new Complex(1 - (SpecialFunctions.BesselJ(1, 2 * k) / k), -struve / k),
            force / (Math.PI * AirImpedance),
            1e-3
        );
    }

    [Theory]
    [InlineData(PlaneKind.Hard, 0)]
    [InlineData(PlaneKind.Hard, 600)]
    [InlineData(PlaneKind.Soft, 0)]
    [InlineData(PlaneKind.Soft, 600)]
    public async Task ADrivenPatchBesideAWallIsTheLimitOfAThinOne(PlaneKind ground, double impedance)
    {
        // The patch reaches the foot of a wall, beyond which the ground absorbs.
        var (flush, raised) = (await Solve(0), await Solve(2e-4));

        Point3[] points = [new(-0.5, 0.3, 0), new(0.6, 0.2, 0), new(1, 3, 0)];
        Near.Relative(raised.TotalField(points), flush.TotalField(points), 3e-3);
        Near.Relative(raised.AbsorbedPower(), flush.AbsorbedPower(), 5e-3);

        Task<Solution> Solve(double height)
        {
            Point3[] outline =
            [
                new(-1, 0, 0),
                new(-1, height, 0),
                new(0, height, 0),
                new(0, 1, 0),
                new(0.1, 1, 0),
                new(0.1, height, 0),
                new(1, height, 0),
                new(1, 0, 0),
            ];
            var mesh = Shapes
                .Polygons(([.. outline.Distinct()], false))
                .Grouped(x =>
                    x.Y > height || Math.Abs(x.X) == 1 ? "wall"
                    : x.X < 0 ? "driver"
                    : "grass"
                );
            return new ScatteringProblem(mesh, 3, BoundaryCondition.Hard, new SurfaceDrive())
            {
                Planes = [new(Coordinate.Y, 0, ground)],
                Degree = 2,
                Conditions =
                [
                    (
                        impedance == 0
                            ? new(ConditionKind.Velocity, 1)
                            : new SurfaceCondition(ConditionKind.Impedance, impedance) { Velocity = 1 }
                    ) with
                    {
                        Group = "driver",
                    },
                    new(ConditionKind.Impedance, new(300, 200)) { Group = "grass" },
                ],
            }.SolveAsync(new() { Tolerance = 5e-4 });
        }
    }

    [Fact]
    public async Task APistonAndABodyAreReciprocalInSpace()
    {
        // The pressure at x from a piston of velocity 1 is -i omega rho times the integral over it of a source's field.
        const double K = 3;
        Point3 listener = new(-0.5, 0.3, 0.8);
        var piston = Shapes.Screen().Mapped(x => x - Point3.Axis(0));
        var mesh = Shapes.Cube().Plus(piston).Grouped(x => x.X < 0 ? "piston" : "block");
        var solution = await new ScatteringProblem(
            mesh,
            K,
            BoundaryCondition.Hard,
            new PointSource(listener),
            new SurfaceDrive()
        )
        {
            Planes = [new(Coordinate.Z, 0)],
            Conditions = [new(ConditionKind.Velocity, 1) { Group = "piston" }],
            Degree = 1,
        }.SolveAsync(new() { Tolerance = 5e-3 });

        Complex[] pressures = solution.SurfacePressure(0);
        Complex integral = solution
            .Mesh.Groups.Single(group => group.Name == "piston")
            .Elements.Aggregate(Complex.Zero, (sum, element) =>
                sum + (solution.Mesh.Areas[element] * pressures[element])
            );
        Near.Relative(new Complex(0, -K * AirImpedance) * integral, solution.TotalField([listener], 1)[0], 5e-3);
    }
}
