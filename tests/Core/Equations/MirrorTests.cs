using AbemCluster.Adaptivity;
using AbemCluster.Geometry;
using AbemCluster.Hardware;
using AbemCluster.Problems;
using AbemCluster.Tests.Support.Known;

namespace AbemCluster.Tests.Core.Equations;

/// <summary>Grounds and planes of symmetry, beside the mirrored body solved whole and beside series.</summary>
public sealed class MirrorTests
{
    private static readonly MirrorPlane Floor = new(Coordinate.Z, 0),
        Sea = new(Coordinate.Z, 0, PlaneKind.Soft),
        Wall = new(Coordinate.Y, 0),
        SoftWall = new(Coordinate.X, 0, PlaneKind.Soft),
        AcrossX = new(Coordinate.X, 0, PlaneKind.Symmetry),
        AcrossY = new(Coordinate.Y, 0, PlaneKind.Symmetry);

    /// <summary>A block with a slot, so that it has a cavity and a thin wall. It touches all three planes.</summary>
    private static Mesh Block => Solids.Cells([0, 0.5, 0.9, 1], [0, 0.8], [0, 0.4, 1], (i, _, k) => (i, k) != (1, 1));

    private static Dictionary<string, (Mesh Mesh, MirrorPlane[] Planes, Point3 Direction)> Scenes =>
        new()
        {
            ["standing"] = (Block, [Floor], new(1, 0.3, -0.5)),
            ["floating in a narrow gap"] = (Block.Mapped(x => x + new Point3(0, 0, 0.03)), [Floor], new(1, 0.3, -0.5)),
            ["under a soft plane"] = (Block, [Sea], new(1, 0.3, -0.5)),
            ["corner"] = (Block, [Floor, Wall, SoftWall], new(-1, -0.3, -0.5)),
            ["quarter"] = (Block, [AcrossX, AcrossY], new(0, 0, 1)),
            ["quarter, struck askew"] = (Block, [AcrossX, AcrossY], new(0, 1, 1)),
            ["half on a floor"] = (Block, [AcrossX, Floor], new(0, 1, -1)),
            ["screen on a floor"] = (Shapes.Screen().Mapped(x => new(x.X, 0.3 * x.Y, x.Y)), [Floor], new(0.2, 1, -0.5)),
            ["screen on a soft floor"] = (
                Shapes.Screen().Mapped(x => new(x.X, 0.3 * x.Y, x.Y)),
                [Sea],
                new(0.2, 1, -0.5)
            ),
            ["2D"] = (Shapes.Square(), [Wall], new(1, -1, 0)),
            ["2D corner"] = (Shapes.Square(), [Wall, SoftWall], new(-1, -0.4, 0)),
        };

    [Theory]
    [InlineData("standing", Equation.Combined, BoundaryCondition.Hard, 0)]
    [InlineData("standing", Equation.FirstKind, BoundaryCondition.Soft, 0)]
    [InlineData("floating in a narrow gap", Equation.FirstKind, BoundaryCondition.Hard, 0)]
    [InlineData("under a soft plane", Equation.Combined, BoundaryCondition.Soft, 1)]
    [InlineData("corner", Equation.Combined, BoundaryCondition.Hard, 0)]
    [InlineData("quarter", Equation.Direct, BoundaryCondition.Hard, 0)]
    [InlineData("quarter, struck askew", Equation.Combined, BoundaryCondition.Hard, 0)]
    [InlineData("half on a floor", Equation.Direct, BoundaryCondition.Soft, 0)]
    [InlineData("screen on a floor", Equation.FirstKind, BoundaryCondition.Hard, 2)]
    [InlineData("screen on a soft floor", Equation.FirstKind, BoundaryCondition.Hard, 1)]
    [InlineData("2D", Equation.Combined, BoundaryCondition.Hard, 2)]
    [InlineData("2D corner", Equation.FirstKind, BoundaryCondition.Soft, 3)]
    public async Task APartHasTheFieldOfTheMirroredBody(
        string scene,
        Equation equation,
        BoundaryCondition condition,
        int degree
    )
    {
        const double K = 2.5;
        var (given, planes, direction) = Scenes[scene];
        var (mesh, waves) = (given.Refined(1), Grounds.Images(direction, planes));
        var whole = planes.Aggregate(mesh.Where(x => planes.All(plane => x[plane.Axis] > 0)), (part, plane) =>
            part.Plus(part.Mapped(x => Grounds.Turned(x, plane)))
        );
        var options = new SolverOptions
        {
            MaxLevels = 0,
            QuadratureTolerance = 1e-7,
            GmresTolerance = 1e-9,
            Matrix = MatrixForm.Dense,
        };
        var expected = await new ScatteringProblem(
            whole,
            K,
            condition,
            [.. waves.Select(wave => new PlaneWave(wave.Image))]
        )
        {
            Equation = equation,
            Degree = degree,
        }.SolveAsync(options);
        var actual = await new ScatteringProblem(mesh, K, condition, new PlaneWave(direction))
        {
            Equation = equation,
            Degree = degree,
            Planes = planes,
        }.SolveAsync(options);

        // The absorbing condition behind a wall takes its length from the body, which changes the discrete equations.
        double tolerance = equation == Equation.Combined ? 5e-3 : 2e-6;
        Point3[] ways = Array.FindAll(
                mesh.Dimension == 3 ? SphereSeries.Directions(200) : CircleSeries.Around(50),
                way => Grounds.Admit(planes, way)
            ),
            points = Array.ConvertAll(ways, way => 1.7 * way);
        Near.Relative(Sum(wave => expected.FarField(ways, wave)), actual.FarField(ways), tolerance);
        Near.Relative(Sum(wave => expected.TotalField(points, wave)), actual.TotalField(points), tolerance);

        Complex[] Sum(Func<int, Complex[]> ofWave) =>
            ComplexVectors.Sum([
                .. waves.Select(
                    (wave, index) =>
                        (ReadOnlyMemory<Complex>)Array.ConvertAll(ofWave(index), value => wave.Sign * value)
                ),
            ]);
    }

    [Theory]
    [InlineData("corner", MatrixForm.Compressed, 4, 0)]
    [InlineData("corner", MatrixForm.Multipole, 12, 0)]
    [InlineData("standing", MatrixForm.Multipole, 14, 1)]
    [InlineData("floating in a narrow gap", MatrixForm.Compressed, 4, 0)]
    [InlineData("screen on a floor", MatrixForm.Multipole, 25, 1)]
    public async Task EveryStorageAndAnyPatchesGiveTheSameField(string scene, MatrixForm form, double k, int degree)
    {
        var (mesh, planes, direction) = Scenes[scene];
        var problem = new ScatteringProblem(
            mesh.Refined(mesh.IsClosed ? 2 - degree : 3),
            k,
            BoundaryCondition.Hard,
            new PlaneWave(direction)
        )
        {
            Equation = Equation.Auto,
            Degree = degree,
            Planes = planes,
        };

        await Runs.AssertAsDenseAsync(problem, form, solution => solution.FarField(SphereSeries.Directions(200)));
    }

    [Theory]
    [InlineData(3, ConditionKind.Hard, 3.1416, "floor")]
    [InlineData(3, ConditionKind.Soft, 2, "corner")]
    [InlineData(3, ConditionKind.Hard, 0.01, "floor")]
    [InlineData(3, ConditionKind.Impedance, 4, "quarter")]
    [InlineData(3, ConditionKind.Fluid, 2, "sea")]
    [InlineData(2, ConditionKind.Hard, 9, "corner")]
    [InlineData(2, ConditionKind.Fluid, 5, "corner")]
    public async Task ADomeMeetsTheToleranceBesideItsSeries(int dimension, ConditionKind kind, double k, string scene)
    {
        var (planes, direction) = scene switch
        {
            "floor" => ([Floor], new(1, 0.3, -0.5)),
            "sea" => ([Sea], new(1, 0.3, -0.5)),
            "quarter" => ([AcrossX, AcrossY], new(0, 0, 1)),
            _ => ((MirrorPlane[])[Wall, SoftWall], new Point3(-1, -0.6, dimension - 2)),
        };
        var condition =
            kind == ConditionKind.Fluid
                ? SurfaceCondition.OfFluid(new(3, 250))
                : new(kind, kind == ConditionKind.Impedance ? new Complex(500, 300) : 0);
        Point3 aside = new(0.9, 0.8, 0.7 * (dimension - 2));
        var known = Grounds.Dome(
            dimension,
            k,
            condition,
            direction,
            planes,
            kind == ConditionKind.Fluid ? [aside, 0.4 * aside] : [aside]
        );

        var solution = await known.SolveAsync(new() { Tolerance = 1e-3 });

        Assert.Equal(StopReason.Tolerance, solution.StopReason);
        Assert.InRange(await known.ErrorAsync(solution), 0, 1e-3);
    }

    [Theory]
    [InlineData("corner")]
    [InlineData("quarter")]
    public async Task SchwarzSavesIterationsAmongPlanes(string scene)
    {
        var (mesh, planes, direction) = Scenes[scene];
        var problem = new ScatteringProblem(mesh.Refined(1), 16, BoundaryCondition.Hard, new PlaneWave(direction))
        {
            Equation = Equation.Combined,
            Degree = 1,
            Planes = planes,
        };
        var options = new SolverOptions
        {
            MaxLevels = 0,
            Matrix = MatrixForm.Multipole,
            Preconditioner = Preconditioner.Schwarz,
        };

        var (schwarz, other) = (
            await problem.SolveAsync(options),
            await problem.SolveAsync(options with { Preconditioner = Preconditioner.Aggregation })
        );

        Assert.InRange(schwarz.Levels[0].Iterations, 1, 0.7 * other.Levels[0].Iterations);
        Runs.AssertSameBits(schwarz, await problem.SolveAsync(options with { Patches = 3 }));
    }

    [Fact]
    public async Task ABodyThatTouchesAHardFloorLetsNothingThrough()
    {
        // A diamond on its tip, beside one that reaches a little into the floor.
        var touching = Shapes.Polygons(([default, new(1, 1, 0), new(0, 2, 0), new(-1, 1, 0)], true));
        var sunk = Shapes.Polygons(
            ([new(1e-4, 0, 0), new(1, 1, 0), new(0, 2, 0), new(-1, 1, 0), new(-1e-4, 0, 0)], false)
        );

        Near.Relative(await FarField(sunk), await FarField(touching), 2e-3);

        static async Task<Complex[]> FarField(Mesh mesh) =>
            (
                await new ScatteringProblem(mesh, 2, BoundaryCondition.Hard, new PlaneWave(new(1, -0.2, 0)))
                {
                    Planes = [Wall],
                    Equation = Equation.Auto,
                    Degree = 2,
                }.SolveAsync(new() { Tolerance = 5e-4 })
            ).FarField(CircleSeries.Around(40));
    }

    [Fact]
    public async Task APlaneAwayFromTheOriginOnlyShiftsThePhase()
    {
        const double K = 3;
        Point3 shift = new(0.5, -2, 7),
            source = new(-0.4, 0.3, -0.6);
        Point3[] ways = SphereSeries.Directions(60);
        var below = Block.Mapped(x => x with { Z = -x.Z });
        var (atOrigin, moved) = (await Solve(default), await Solve(shift));

        Near.Relative(
            atOrigin
                .FarField(ways)
                .Zip(ways, (value, way) => value * Complex.FromPolarCoordinates(1, -K * way.Dot(shift))),
            moved.FarField(ways),
            1e-4
        );
        Assert.All(ways.Zip(moved.FarField(ways)), one => Assert.Equal(one.First.Z > 0, one.Second == 0));
        Assert.Equal(0, moved.TotalField([shift + Point3.Axis(2)])[0]);

        Task<Solution> Solve(Point3 origin) =>
            new ScatteringProblem(
                below.Mapped(x => x + origin),
                K,
                BoundaryCondition.Hard,
                new PointSource(source + origin)
            )
            {
                Equation = Equation.Combined,
                Planes = [new(Coordinate.Z, origin.Z)],
            }.SolveAsync(Runs.Once(1) with { QuadratureTolerance = 1e-6 });
    }

    [Fact]
    public async Task AHalfRoomHasTheFieldOfTheWhole()
    {
        var room = Rooms.Room(
            new(3, 2, 0),
            2.2,
            BoundaryCondition.Hard,
            new Complex(2000, 500),
            new(0.5, 1, 0),
            new(2, 0.3, 0),
            new(2.5, 1.7, 0)
        );
        var half = Shapes
            .Polygons(([new(0, 1, 0), default, new(3, 0, 0), new(3, 1, 0)], false))
            .Grouped(x => x.X > 2.99 ? "end" : "walls");
        var known = room with
        {
            Problem = new(half, 2.2, BoundaryCondition.Hard, room.Problem.Excitations)
            {
                Side = Side.Interior,
                Conditions = room.Problem.Conditions,
                Planes = [new(Coordinate.Y, 1, PlaneKind.Symmetry)],
                Degree = 2,
            },
        };

        Assert.InRange(await known.ErrorAsync(await known.SolveAsync(new() { Tolerance = 1e-4 })), 0, 1e-4);
    }

    [Theory]
    [InlineData("crossing", "lies on both sides of the ground z=0.2: at (0, 0, 0) it is 0.2 m behind it")]
    [InlineData("source", "The source at (2, 0, -1) lies behind the ground z=0. The medium is where z > 0.")]
    [InlineData("wave", "The plane wave along (1, 0, 1) comes from behind the ground z=0")]
    [InlineData("grazing", "lies in the soft ground z=0, so its reflection cancels it")]
    [InlineData("parallel", "The planes z=0 and z=1 are parallel")]
    [InlineData("2D", "The mesh is 2D, so it has no plane z=0")]
    [InlineData("covered", "The group 'sole' is driven, but a body stands on it")]
    public async Task WhatLiesOnTheWrongSideIsRefused(string fault, string message)
    {
        IncidentField incident = fault switch
        {
            "source" => new PointSource(new(2, 0, -1)),
            "wave" => new PlaneWave(new(1, 0, 1)),
            "covered" => new SurfaceDrive(),
            _ => new PlaneWave(new(1, 0, 0)),
        };
        var problem = new ScatteringProblem(
            fault == "2D" ? Shapes.Square() : Shapes.Cube().Grouped(x => x.Z == 0 ? "sole" : "rest"),
            1,
            BoundaryCondition.Hard,
            incident
        )
        {
            Conditions = fault == "covered" ? [new(ConditionKind.Velocity, 1) { Group = "sole" }] : [],
            Planes = fault switch
            {
                "crossing" => [Floor with { Position = 0.2 }],
                "grazing" => [Sea],
                "parallel" => [Floor, Floor with { Position = 1 }],
                _ => [Floor],
            },
        };

        Assert.Contains(
            message,
            (await Assert.ThrowsAsync<InputException>(() => problem.SolveAsync(Runs.Once()))).Message
        );
    }
}
