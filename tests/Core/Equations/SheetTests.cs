using AbemCluster.Adaptivity;
using AbemCluster.Geometry;
using AbemCluster.Hardware;
using AbemCluster.Problems;
using AbemCluster.Tests.Support.Known;

namespace AbemCluster.Tests.Core.Equations;

/// <summary>Sheets that let sound through, and sheets that end on bodies or on each other.</summary>
public sealed class SheetTests
{
    private static readonly Point3[] Around = CircleSeries.Around(40),
        Ways = SphereSeries.Directions(100);

    /// <summary>The unit cube with a fin of its own height on one of its edges.</summary>
    private static Mesh FinnedCube => Shapes.Cube().Plus(Shapes.Screen().Mapped(x => new(1 + x.X, 0, x.Y)));

    [Theory]
    [InlineData(2)]
    [InlineData(3)]
    public async Task ATransferImpedanceTendsToTheHardSheetAndToNone(int dimension)
    {
        var (mesh, ways) = dimension == 2 ? (Shapes.Slit().Refined(4), Around) : (Shapes.Screen().Refined(3), Ways);
        Complex[] hard = await FarField(new(ConditionKind.Hard));

        // The first difference falls as 1 / Z, and the second as Z.
        Assert.InRange(
            SphereSeries.RelativeError(await FarField(new(ConditionKind.TransferImpedance, 1e5)), hard),
            1e-3,
            2e-2
        );
        Assert.InRange(
            SphereSeries.RelativeError(await FarField(new(ConditionKind.TransferImpedance, 1e8)), hard),
            1e-6,
            2e-5
        );
        Assert.InRange(
            ComplexVectors.Norm(await FarField(new(ConditionKind.TransferImpedance, 1))) / ComplexVectors.Norm(hard),
            1e-4,
            5e-3
        );
        Assert.InRange(
            ComplexVectors.Norm(await FarField(new(ConditionKind.TransferImpedance, 1e-3))) / ComplexVectors.Norm(hard),
            1e-7,
            5e-6
        );
        Assert.Equal(0, ComplexVectors.Norm(await FarField(new(ConditionKind.TransferImpedance, 0))));

        async Task<Complex[]> FarField(SurfaceCondition condition) =>
            (
                await new ScatteringProblem(mesh, 3, BoundaryCondition.Hard, new PlaneWave(new(0.5, 1, dimension - 2)))
                {
                    Conditions = [condition],
                }.SolveAsync(Runs.Once() with { GmresTolerance = 1e-9 })
            ).FarField(ways);
    }

    [Fact]
    public async Task AVelocityBehindAnImpedanceRadiatesAsTheSeriesSays()
    {
        // v = v0 - Y p, and a pulsating sphere has p / v = rho c ika / (ika - 1).
        const double K = 2;
        Complex admittance = new(1e-3, -2e-3),
            radiation = Fluid.Air.Impedance * new Complex(0, K) / new Complex(-1, K),
            pressure = radiation * 0.1 / (1 + (admittance * radiation));
        var solution = await new ScatteringProblem(Shapes.ExactSphere(), K, BoundaryCondition.Hard, new SurfaceDrive())
        {
            Conditions = [new(ConditionKind.Admittance, admittance) { Velocity = 0.1 }],
            AutoDegree = true,
        }.SolveAsync(new() { Tolerance = 1e-4 });

        Near.Relative(pressure * Complex.FromPolarCoordinates(1, -K), solution.FarField([Point3.Axis(1)])[0], 1e-4);
        Near.Relative(2 * Math.PI * admittance.Real * ComplexVectors.Square(pressure), solution.AbsorbedPower(), 2e-4);
    }

    [Theory]
    [InlineData(ConditionKind.Hard, 0.02)]
    [InlineData(ConditionKind.Hard, 4.4429)]
    [InlineData(ConditionKind.Soft, 3)]
    [InlineData(ConditionKind.Impedance, 3)]
    public async Task AFinIsTheLimitOfThinSolidOnes(ConditionKind kind, double k)
    {
        Point3[] block = [new(1, 1, 0), new(0, 1, 0), default, new(1, 0, 0)];
        Complex[] sheet = await FarField(
            Shapes.Polygons(([.. block, new(1, 0.4, 0)], true), ([new(1, 0.4, 0), new(2, 0.4, 0)], false))
        );
        double thick = SphereSeries.RelativeError(await Solid(1e-2), sheet),
            thin = SphereSeries.RelativeError(await Solid(1e-3), sheet);

        Assert.InRange(thin, 0, Math.Min(5e-3, thick / 5));

        Task<Complex[]> Solid(double half) =>
            FarField(
                Shapes.Polygons(
                    (
                        [
                            .. block,
                            new(1, 0.4 - (half / 2), 0),
                            new(2, 0.4 - (half / 2), 0),
                            new(2, 0.4 + (half / 2), 0),
                            new(1, 0.4 + (half / 2), 0),
                        ],
                        true
                    )
                )
            );

        Task<Complex[]> FarField(Mesh mesh) =>
            FarFieldAsync(mesh, k, new(kind, kind == ConditionKind.Impedance ? 500 : 0), 2, 1e-4);
    }

    [Fact]
    public async Task ThreeSheetsThatMeetAreTheLimitOfAThinSolid()
    {
        const double Half = 2e-4;
        var sheets = Shapes.Polygons(([new(-1, 0, 0), default, new(1, 0, 0)], false), ([default, new(0, 1, 0)], false));
        Point3[] right = [new(Half, 1, 0), new(Half, Half, 0), new(1, Half, 0), new(1, -Half, 0)];
        var solid = Shapes.Polygons(([.. right, .. right.Reverse().Select(x => x with { X = -x.X })], true));

        Near.Relative(
            await FarFieldAsync(solid, 2.5, new(ConditionKind.Hard), 2, 3e-4),
            await FarFieldAsync(sheets, 2.5, new(ConditionKind.Hard), 2, 3e-4),
            3e-3
        );
    }

    [Fact]
    public async Task AFinInSpaceIsTheLimitOfThinSolidOnes()
    {
        Complex[] sheet = await FarFieldAsync(FinnedCube, 2, new(ConditionKind.Hard), 1, 1e-2),
            solid =
                await FarFieldAsync(
                    Solids.Cells([0, 1, 2], [0, 4e-3, 1], [0, 1], (i, j, _) => (i, j) != (1, 1)),
                    2,
                    new(ConditionKind.Hard),
                    0,
                    2e-2
                ),
            loose =
                await FarFieldAsync(
                    Shapes.Cube().Plus(Shapes.Screen().Mapped(x => new(1.02 + (0.98 * x.X), 0, x.Y))),
                    2,
                    new(ConditionKind.Hard),
                    1,
                    4e-2
                );

        Near.Relative(solid, sheet, 2e-2);

        // Even a narrow slit at the root lets much through, so the test does see the joint.
        Assert.InRange(SphereSeries.RelativeError(loose, sheet), 0.1, 1);
    }

    [Fact]
    public async Task AFinInThePlaneOfSymmetryLeavesASymmetricFieldAlone()
    {
        var ball = new LayeredBall(3, 3, Point3.Axis(0), (1, new(ConditionKind.Hard)));
        var ring = CurvedBodies.Mapped(Shapes.Screen(), 10, x =>
            (1 + x.Y) * new Point3(1 - (0.5 * x.X), 0.5 * x.X, 0).Unit()
        );
        var known = ball.Known() with
        {
            Problem = new(
                CurvedBodies.Together(CurvedBodies.Ellipsoid(new(1, 1, 1), 10), ring),
                3,
                BoundaryCondition.Hard,
                new PlaneWave(Point3.Axis(0))
            )
            {
                Equation = Equation.Auto,
                AutoDegree = true,
            },
        };

        var solution = await known.SolveAsync(new() { Tolerance = 1e-3 });

        Assert.NotEmpty(solution.Mesh.Edges.Seams);
        Assert.InRange(await known.ErrorAsync(solution), 0, 1e-3);
    }

    [Theory]
    [InlineData(MatrixForm.Compressed, 4, false)]
    [InlineData(MatrixForm.Multipole, 10, false)]
    [InlineData(MatrixForm.Multipole, 10, true)]
    public async Task EveryStorageAndAnyPatchesGiveTheSameField(MatrixForm form, double k, bool onFloor)
    {
        var problem = new ScatteringProblem(
            FinnedCube.Refined(2),
            k,
            BoundaryCondition.Hard,
            new PlaneWave(new(0.3, 1, -0.5))
        )
        {
            Equation = Equation.Auto,
            Degree = 1,
            Planes = onFloor ? [new(Coordinate.Z, 0)] : [],
        };

        await Runs.AssertAsDenseAsync(problem, form, solution => solution.FarField(Ways));
    }

    [Fact]
    public async Task RefinementKeepsASeamConformingOnAnyPatches()
    {
        var problem = new ScatteringProblem(FinnedCube, 1, BoundaryCondition.Hard, new PlaneWave(new(0.3, 1, -0.5)));
        var solution = await problem.SolveAsync(new() { MaxElements = 500 });

        // A hanging node would turn a part of the seam into rim, or open the cube.
        var mesh = solution.Mesh;
        Assert.Equal([true, false], mesh.Bodies.Select(body => body.IsClosed).OrderDescending());
        Near.Relative(3, mesh.Bodies.Sum(body => body.RimLength(mesh)), 1e-12);
        Assert.InRange(mesh.Edges.Seams.Count, 2, 100);
        Runs.AssertSameBits(solution, await problem.SolveAsync(new() { MaxElements = 500, Patches = 4 }));
    }

    [Theory]
    [InlineData(false)]
    [InlineData(true)]
    public async Task AtKZeroInThePlaneGroupsGiveAnExactField(bool isRoom)
    {
        // u = x is constant on the sides x = 0 and x = 1, and has no slope across the others. Outside, a source between
        // the two soft sides is cancelled.
        var mesh = Shapes
            .Square()
            .Grouped(x =>
                x.X == 0 ? "left"
                : x.X == 1 ? "right"
                : "rest"
            );
        var source = new PointSource(new(0.3, 0.4, 0), 2);
        var solution = await new ScatteringProblem(mesh, 0, BoundaryCondition.Hard, new SurfaceDrive(), source)
        {
            Side = isRoom ? Side.Interior : Side.Exterior,
            Degree = 2,
            Conditions =
            [
                new(ConditionKind.Soft) { Group = "left" },
                new(ConditionKind.Pressure, 1) { Group = "right" },
            ],
        }.SolveAsync(new() { Tolerance = 1e-5 });

        Point3[] points = isRoom
            ? [new(0.2, 0.7, 0), new(0.9, 0.1, 0)]
            : [new(0.5, 3, 0), new(0.5, -0.2, 0), new(1e7, 0, 0)];
        Near.Relative(points.Select(point => (Complex)(isRoom ? point.X : 0.5)), solution.TotalField(points), 2e-5);
        if (!isRoom)
        {
            Near.Relative(points.Select(point => -source.Value(point, 0)), solution.ScatteredField(points, 1), 2e-5);
        }
    }

    private static async Task<Complex[]> FarFieldAsync(
        Mesh mesh,
        double k,
        SurfaceCondition condition,
        int degree,
        double tolerance
    )
    {
        var solution = await new ScatteringProblem(
            mesh,
            k,
            condition.Kind == ConditionKind.Soft ? BoundaryCondition.Soft : BoundaryCondition.Hard,
            new PlaneWave(new(-0.4, 1, 0))
        )
        {
            Conditions = condition.IsImpedance ? [condition] : [],
            Equation = Equation.Auto,
            Degree = degree,
        }.SolveAsync(new() { Tolerance = tolerance });
        Assert.Equal(StopReason.Tolerance, solution.StopReason);
        return solution.FarField(mesh.Dimension == 2 ? Around : Ways);
    }
}
