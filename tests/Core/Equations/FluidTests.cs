using AbemCluster.Adaptivity;
using AbemCluster.Geometry;
using AbemCluster.Jobs;
using AbemCluster.Problems;
using AbemCluster.Tests.Support.Known;

namespace AbemCluster.Tests.Core.Equations;

/// <summary>Bodies of other fluids, loss, and sheets that let sound through, beside their series.</summary>
public sealed class FluidTests
{
    private static readonly Fluid Water = new(1026.8, 1477.3),
        Gas = new(1.24, 345),
        Weak = new(1028.9, 1480.3),
        Flesh = new(1070, 1570) { Attenuation = 1.5 };

    private static Dictionary<string, (Fluid Medium, (double, SurfaceCondition)[] Surfaces)> Balls =>
        new()
        {
            ["drop in air"] = (Fluid.Air, [(1, Of(new(1204, 1480)))]),
            ["gas in water"] = (Water, [(1, Of(new(1.0268, 345)))]),
            ["slow and lossy"] = (Water, [(1, Of(new(1500, 900) { Attenuation = 4 }))]),
            ["bladder"] = (Water, [(1, Of(Flesh)), (0.3, Of(Gas))]),
            ["soft core"] = (Water, [(1, Of(Flesh)), (0.5, new(ConditionKind.Soft))]),
            ["thin coat"] = (Water, [(1, Of(new(500, 700) { Attenuation = 3 })), (0.95, new(ConditionKind.Hard))]),
            ["lined core"] = (Fluid.Air, [(1, Of(new(3, 250))), (0.6, new(ConditionKind.Admittance, new(1e-3, 5e-4)))]),
            ["lossy medium"] = (Fluid.Air with { Attenuation = 3 }, [(1, new(ConditionKind.Impedance, 700))]),
            ["drop in a lossy medium"] = (Fluid.Air with { Attenuation = 3 }, [(1, Of(new(3, 250)))]),
            ["fabric"] = (Fluid.Air, [(1, new(ConditionKind.TransferImpedance, new(300, -200)))]),
            ["fabric round a core"] = (
                Fluid.Air,
                [(1, new(ConditionKind.TransferImpedance, 400)), (0.7, new(ConditionKind.Hard))]
            ),
        };

    [Theory]
    [InlineData("drop in air", 3, 2.0816)]
    [InlineData("drop in air", 2, 3.8317)]
    [InlineData("gas in water", 3, 0.5)]
    [InlineData("gas in water", 2, 2.4048)]
    [InlineData("slow and lossy", 3, 2)]
    [InlineData("slow and lossy", 2, 6)]
    [InlineData("bladder", 3, 1)]
    [InlineData("bladder", 2, 5)]
    [InlineData("soft core", 3, 2)]
    [InlineData("thin coat", 2, 4)]
    [InlineData("lined core", 2, 4)]
    [InlineData("lined core", 3, 1.5)]
    [InlineData("lossy medium", 3, 3)]
    [InlineData("lossy medium", 2, 6)]
    [InlineData("drop in a lossy medium", 2, 3)]
    [InlineData("fabric", 3, 2.0816)]
    [InlineData("fabric round a core", 2, 5)]
    public async Task LayeredBallsMeetTheToleranceInsideAndOutside(string name, int dimension, double k)
    {
        var ball = Ball(name, dimension, k);
        Point3 way = new Point3(0.3, 0.8, 0.5 * (dimension - 2)).Unit();
        double tolerance = dimension == 2 ? 1e-4 : 2e-3;
        Point3[] inside = dimension == 2 ? [0.97 * way, -0.98 * way] : [0.8 * way, -0.75 * way];
        var known = ball.Known([1.5 * way, .. Balls[name].Surfaces[0].Item2.Transmits ? inside : []]);

        var solution = await known.SolveAsync(new() { Tolerance = tolerance });

        Assert.Equal(StopReason.Tolerance, solution.StopReason);
        Assert.InRange(await known.ErrorAsync(solution), 0, tolerance);
    }

    [Fact]
    public async Task AMultipoleRunInALossyMediumMeetsItsTolerance()
    {
        var known = Ball("lossy medium", 3, 9).Known();

        var solution = await known.SolveAsync(new() { Tolerance = 1e-2, Matrix = MatrixForm.Multipole });

        Assert.Equal(StopReason.Tolerance, solution.StopReason);
        Assert.InRange(await known.ErrorAsync(solution), 0, 1e-2);
    }

    /// <summary>Minnaert's resonance is at k = 0.01406, and a seventieth of that wide.</summary>
    [Theory]
    [InlineData(0.012)]
    [InlineData(0.01406)]
    [InlineData(0.0142)]
    public async Task ABubbleIsRightThroughItsResonance(double k)
    {
        var ball = new LayeredBall(3, k, Point3.Axis(0), (1, Of(Gas))) { Medium = Water };
        var known = ball.Known(new Point3(0.2, 0.1, 0));

        var solution = await known.SolveAsync(new() { Tolerance = 2e-3 });

        // No monopole without loss scatters more than 1 / k, and one at resonance does so.
        Assert.Equal(k == 0.01406, k * ball.FarField(Point3.Axis(0)).Magnitude > 0.99);
        Assert.Equal(StopReason.Tolerance, solution.StopReason);
        Assert.InRange(await known.ErrorAsync(solution), 0, 2e-3);
    }

    /// <summary>The values of Jech et al. (2015), for a sphere of radius 10 mm.</summary>
    [Theory]
    [InlineData(true, 12e3, -42.34)]
    [InlineData(true, 38e3, -44.99)]
    [InlineData(true, 70e3, -45.64)]
    [InlineData(false, 12e3, -103.95)]
    [InlineData(false, 38e3, -94.13)]
    [InlineData(false, 70e3, -93.91)]
    public async Task ThePublishedEchoesAreMet(bool isGas, double hertz, double strength)
    {
        var ball = new LayeredBall(
            3,
            2 * Math.PI * hertz / Water.SoundSpeed,
            Point3.Axis(0),
            (0.01, Of(isGas ? Gas : Weak))
        )
        {
            Medium = Water,
        };

        var solution = await ball.Problem.SolveAsync(new() { Tolerance = isGas ? 1e-2 : 2e-3 });

        Assert.Equal(StopReason.Tolerance, solution.StopReason);
        Near.Absolute(strength, 20 * Math.Log10(solution.FarField([-Point3.Axis(0)])[0].Magnitude), 0.1);
    }

    [Fact]
    public async Task ABodyOfTheSurroundingFluidScattersNothing()
    {
        var wave = new PlaneWave(new(1, 2, 3));
        Point3[] points = [new(-0.5, 0.5, 0), new(3, 0, 0)];
        var same = await Solve(Water, new());

        Assert.Equal(StopReason.Tolerance, same.StopReason);
        Assert.Equal([0, 0], same.ScatteredField(points));

        // A contrast that is lost in rounding still takes the equations of an interface, whose error must vanish.
        var nearly = Water with { Density = Water.Density * (1 + 1e-12) };
        var (coarse, fine) = (await Solve(nearly, Runs.Once()), await Solve(nearly, Runs.Once(2)));
        Assert.InRange(Echo(fine), 1e-12, Math.Min(1e-4, Echo(coarse) / 100));
        Near.Relative(points.Select(point => wave.Value(point, 2)), fine.TotalField(points), 1e-4);

        static double Echo(Solution solution) =>
            solution.FarField(SphereSeries.Directions(50)).Max(value => value.Magnitude);

        Task<Solution> Solve(Fluid inside, SolverOptions options) =>
            new ScatteringProblem(Shapes.LShape(), 2, BoundaryCondition.Hard, wave)
            {
                Fluid = Water,
                Conditions = [Of(inside)],
                Degree = 1,
            }.SolveAsync(options);
    }

    [Theory]
    [InlineData(1e-3)]
    [InlineData(1.002)]
    [InlineData(1e3)]
    public async Task IterationsStayFewAtAnyDensityAndAtTheResonancesOfTheInside(double ratio)
    {
        // The unit cube's first Neumann and Dirichlet wavenumbers, for the medium's speed.
        foreach (double k in (double[])[1, Math.PI, Math.PI * Math.Sqrt(3)])
        {
            var problem = new ScatteringProblem(Shapes.Cube(), k, BoundaryCondition.Hard, new PlaneWave(new(1, 2, 3)))
            {
                Conditions = [Of(new(ratio * Fluid.Air.Density, 400))],
            };
            var solution = await problem.SolveAsync(
                Runs.Uniform(1) with
                {
                    InitialRefinements = 1,
                    GmresTolerance = 1e-6,
                }
            );
            Assert.All(solution.Levels, level => Assert.InRange(level.Iterations, 1, 70));
        }
    }

    [Theory]
    [InlineData(0)]
    [InlineData(2)]
    public async Task WhatAWaveLosesIsScatteredOrAbsorbed(double attenuation)
    {
        // Two fluid bodies with a narrow gap. One holds a lined block and a fabric.
        var mesh = Shapes
            .Polygons(Box(0, 0, 2), Box(2.02, 0, 1), Box(0.3, 0.3, 0.5), ([new(1.2, 0.5, 0), new(1.5, 1.6, 0)], false))
            .Grouped(x =>
                x.X > 2.01 ? "small"
                : Math.Max(Math.Abs(x.X - 1), Math.Abs(x.Y - 1)) == 1 ? "large"
                : x.X < 1 ? "block"
                : "fabric"
            );
        var problem = new ScatteringProblem(mesh, 3, BoundaryCondition.Hard, new PlaneWave(new(1, 0.4, 0)))
        {
            Degree = 2,
            Conditions =
            [
                Of(new(2, 300) { Attenuation = attenuation }) with
                {
                    Group = "large",
                },
                Of(new(0.3, 500) { Attenuation = 2 * attenuation }) with
                {
                    Group = "small",
                },
                new(ConditionKind.Impedance, new(900, 400)) { Group = "block" },
                new(ConditionKind.TransferImpedance, new(500, -300)) { Group = "fabric" },
            ],
        };

        var job = await new Job(problem, new() { Tolerance = 3e-4 }, [], []).UndisturbedAsync();

        var emission = job.Fields!.Emissions[0];
        double absorbed = 2 * Fluid.Air.Impedance * job.Solution.AbsorbedPower();
        Assert.InRange(absorbed, 0.05 * emission.Scattered, 3 * emission.Scattered);
        Near.Relative(emission.Extinction(problem), emission.Scattered + absorbed, 3e-4);

        static (IReadOnlyList<Point3>, bool) Box(double x, double y, double side) =>
            ([new(x, y, 0), new(x + side, y, 0), new(x + side, y + side, 0), new(x, y + side, 0)], true);
    }

    [Fact]
    public async Task ASourceInsideAFluidIsReciprocalToOneOutside()
    {
        Point3 inside = new(0.3, 0.6, 0),
            outside = new(-1, 0.2, 0);
        var solution = await new ScatteringProblem(
            Shapes.Square(),
            4,
            BoundaryCondition.Hard,
            new PointSource(inside, 2),
            new PointSource(outside, 2)
        )
        {
            Conditions = [Of(new(5 * Fluid.Air.Density, 200) { Attenuation = 1 })],
            Degree = 2,
        }.SolveAsync(new() { Tolerance = 1e-4 });

        // The same field G takes a volume flow that goes as one over the density.
        Near.Relative(solution.TotalField([inside], 1)[0], 5 * solution.TotalField([outside], 0)[0], 2e-4);
    }

    [Theory]
    [InlineData(MatrixForm.Compressed)]
    [InlineData(MatrixForm.Multipole)]
    public async Task EveryStorageAndAnyPatchesGiveTheSameField(MatrixForm form)
    {
        var mesh = Shapes
            .Cube()
            .Refined(2)
            .Plus(Shapes.Cube().Refined(1).Mapped(x => (0.4 * x) + new Point3(0.2, 0.3, 0.3)))
            .Grouped(x =>
                Math.Abs(x.X - 0.4) < 0.21 && Math.Abs(x.Y - 0.5) < 0.21 && Math.Abs(x.Z - 0.5) < 0.21 ? "core" : "coat"
            );
        var problem = new ScatteringProblem(mesh, 9, BoundaryCondition.Soft, new PlaneWave(new(1, 2, 3)))
        {
            Conditions = [Of(new(3, 300)) with { Group = "coat" }],
        };

        await Runs.AssertAsDenseAsync(problem, form, solution =>
            solution.ScatteredField(SphereSeries.Directions(300).Select(way => new Point3(0.5, 0.5, 0.5) + (0.6 * way)))
        );
    }

    [Theory]
    [InlineData("open", "is open, so it holds no fluid")]
    [InlineData("partly", "is partly that of a fluid body")]
    [InlineData("buried", "holds a fluid, but lies in a solid body")]
    [InlineData("gain", "The inner fluid's attenuation is -1 dB/m")]
    [InlineData("medium", "The medium's attenuation is -1 dB/m")]
    public void FluidsThatMakeNoSenseAreRefused(string fault, string message)
    {
        var mesh = fault switch
        {
            "open" => Shapes.Screen(),
            "buried" => Shapes.Cube().Plus(Shapes.Cube().Mapped(x => (0.2 * x) + new Point3(0.1, 0.1, 0.1))),
            _ => Shapes.Cube(),
        };
        var fluid = Of(Water with { Attenuation = fault == "gain" ? -1 : 0 });
        var problem = new ScatteringProblem(
            mesh.Grouped(x =>
                fault == "buried" ? (x.X * x.Y * x.Z > 0 && x.Length < 0.6 ? "a" : "b")
                : x.X < 0.4 ? "a"
                : "b"
            ),
            1,
            BoundaryCondition.Hard,
            new PlaneWave(new(1, 0, 0))
        )
        {
            Conditions = [fault is "partly" or "buried" ? fluid with { Group = "a" } : fluid],
            Fluid = Fluid.Air with { Attenuation = fault == "medium" ? -1 : 0 },
        };

        Assert.Contains(message, Assert.Throws<InputException>(problem.Validate).Message);
    }

    private static SurfaceCondition Of(Fluid inside) => SurfaceCondition.OfFluid(inside);

    private static LayeredBall Ball(string name, int dimension, double k) =>
        new(dimension, k, new Point3(1, -0.5, 0.3 * (dimension - 2)).Unit(), Balls[name].Surfaces)
        {
            Medium = Balls[name].Medium,
        };
}
