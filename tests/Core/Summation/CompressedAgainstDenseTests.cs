using AbemCluster.Adaptivity;
using AbemCluster.Equations;
using AbemCluster.Fields;
using AbemCluster.Geometry;
using AbemCluster.Hardware;
using AbemCluster.Operators;
using AbemCluster.Patches;
using AbemCluster.Problems;
using AbemCluster.Summation;
using AbemCluster.Summation.Hierarchical;
using Xunit.Abstractions;

namespace AbemCluster.Tests.Core.Summation;

public sealed class CompressedAgainstDenseTests(ITestOutputHelper output)
{
    private const double Wavenumber = 3;

    /// <summary>The dense reference's quadrature tolerance.</summary>
    private const double Exact = 1e-6;

    private static readonly PlaneWave Wave = new(new(-1, 1, 0.5));

    public static TheoryData<BodyKind, BoundaryCondition> Cases
    {
        get
        {
            TheoryData<BodyKind, BoundaryCondition> cases = [];
            foreach (var kind in Enum.GetValues<BodyKind>())
            {
                cases.Add(kind, BoundaryCondition.Soft);
                cases.Add(kind, BoundaryCondition.Hard);
            }

            return cases;
        }
    }

    [Theory]
    [MemberData(nameof(Cases))]
    public async Task ProductsAreWithinTheToleranceAndEtaWithinOnePerCent(BodyKind kind, BoundaryCondition condition)
    {
        var formulation = Formulation.For(new(Bodies.Of(kind), Wavenumber, condition, Wave));
        var solution = await AdaptiveSolver.SolveAsync(
            formulation.Problem,
            Runs.Once() with
            {
                Matrix = MatrixForm.Compressed,
            }
        );

        var denseOptions = Runs.Once() with { Matrix = MatrixForm.Dense, QuadratureTolerance = Exact };
        var dense = await formulation.Problem.SolveAsync(denseOptions);

        // The solution is smooth, so W nearly cancels on it; a random vector weighs every entry alike.
        Complex[][] operands =
        [
            formulation.Space.ToCoefficients([.. dense.Density()]),
            new Random(1).Vector(formulation.Space.Count),
        ];
        var exact = await ProductsAsync(formulation, new(Exact), operands);
        foreach (
            var accuracy in (Accuracy[])[new(1e-3, 1e-3, SinglePrecision: true), new(1e-5, 1e-5, SinglePrecision: true)]
        )
        {
            double[] errors =
            [
                .. (await ProductsAsync(formulation, accuracy, operands)).Zip(exact, SphereSeries.RelativeError),
            ];
            output.WriteLine($"products, over {accuracy.Compression:E0}: {errors.Max() / accuracy.Compression:F3}");
            Assert.All(errors, error => Assert.InRange(error, 0, accuracy.Compression!.Value));
        }

        Point3[] directions = SphereSeries.Directions(50);
        double farField = SphereSeries.RelativeError(solution.FarField(directions), dense.FarField(directions));
        output.WriteLine(
            $"eta^2 {Math.Abs((solution.EtaSquared / dense.EtaSquared) - 1):E1}, " + $"far field {farField:E1}"
        );
        Near.Relative(dense.EtaSquared, solution.EtaSquared, 1e-2);
        Assert.InRange(farField, 0, 1e-3);
        Assert.InRange(solution.Levels[0].MatrixBytes, 1, 0.7 * dense.Levels[0].MatrixBytes);
    }

    /// <summary>Both sides share their quadrature of near pairs, so the difference is that of the far blocks.</summary>
    [Theory]
    [MemberData(nameof(Cases))]
    public async Task TheEstimatorsOperatorIsWithinTheTolerance(BodyKind kind, BoundaryCondition condition)
    {
        const double Tolerance = 1e-4;
        var formulation = Formulation.For(new(Bodies.Of(kind), Wavenumber, condition, Wave));
        var space = formulation.Space;
        var density = new Random(2).Vector(space.Count);
        async Task<Complex[]> Means(Accuracy accuracy) =>
            (
                await UnstoredOperator
                    .OnElements(
                        formulation.Layers,
                        formulation.Tests,
                        await SharedOperator.AloneAsync(space.Mesh),
                        accuracy
                    )
                    .ApplyAsync([density], default)
            )[0];

        double error = SphereSeries.RelativeError(
            await Means(new(1e-5, Tolerance, SinglePrecision: true)),
            await Means(new(1e-5))
        );

        output.WriteLine($"over the tolerance: {error / Tolerance:F3}");
        Assert.InRange(error, double.Epsilon, Tolerance);
    }

    /// <summary>
    /// The plane holds the L-shape's top face, whose double layer vanishes on it, and cuts the other bodies.
    /// </summary>
    [Theory]
    [InlineData(BodyKind.Smooth, BoundaryCondition.Soft, 0.3)]
    [InlineData(BodyKind.FlatFaced, BoundaryCondition.Hard, 1)]
    [InlineData(BodyKind.Graded, BoundaryCondition.Soft, 1)]
    [InlineData(BodyKind.Thin, BoundaryCondition.Hard, 0)]
    public async Task TheFieldAtManyPointsIsWithinItsTolerance(
        BodyKind kind,
        BoundaryCondition condition,
        double height
    )
    {
        var problem = new ScatteringProblem(Bodies.Of(kind), Wavenumber, condition, Wave);
        var solution = await AdaptiveSolver.SolveAsync(problem, Runs.Once());
        var random = new Random(3);
        Point3[] points =
        [
            .. Enumerable
                .Range(0, FieldEvaluation.FewestPointsToCompress)
                .Select(_ => new Point3(random.Between(-4, 4), random.Between(-4, 4), height)),
        ];
        using var patches = new LocalPatches(3);

        Complex[] field = solution.ScatteredField(points);

        double error = SphereSeries.RelativeError(field[..1000], solution.ScatteredField(points[..1000]));
        output.WriteLine($"error {error:E1}");
        Assert.InRange(error, double.Epsilon, 1e-7);
        Assert.Equal(
            field,
            await new FieldCalls(patches).EvaluateAsync(solution.Request(FieldKind.Near, points, ..), default)
        );
    }

    [Theory]
    [InlineData(128, true, 1e-4)]
    [InlineData(256, false, 1e-8)]
    [InlineData(512, true, 1e-4)]
    [InlineData(512, false, 1e-5)]
    public async Task EachWidthAndPrecisionMeetsItsTolerance(int width, bool inSingle, double tolerance)
    {
        foreach (var condition in Enum.GetValues<BoundaryCondition>())
        {
            var formulation = Formulation.For(
                new(Shapes.Cube().Refined(2).Mapped(x => new(3 * x.X, x.Y, x.Z)), 1, condition, Wave)
            );
            Complex[][] operands = [new Random(4).Vector(formulation.Space.Count)];

            var products = await ProductsAsync(
                formulation,
                new(tolerance, tolerance, inSingle) { Width = (VectorWidth)width },
                operands
            );

            var exact = await ProductsAsync(formulation, new(tolerance / 10), operands);
            Assert.InRange(SphereSeries.RelativeError(products[0], exact[0]), 0, tolerance);
            Assert.NotEmpty(new BlockTree(formulation.Layers[0].CreateFar(tolerance), 0..formulation.Space.Count).Far);
        }
    }

    /// <summary>
    /// The sphere is ten wavelengths across, so ranks are high and the wave splits the largest blocks.
    /// </summary>
    [Theory]
    [InlineData(BoundaryCondition.Soft)]
    [InlineData(BoundaryCondition.Hard)]
    public async Task AShortWaveKeepsTheTolerance(BoundaryCondition condition)
    {
        var formulation = Formulation.For(new(Shapes.Sphere(splits: 4), 32, condition, Wave));
        Complex[][] operands = [new Random(5).Vector(formulation.Space.Count)];

        var products = await ProductsAsync(formulation, new(1e-3, 1e-3, SinglePrecision: true), operands);

        Assert.InRange(
            SphereSeries.RelativeError(products[0], (await ProductsAsync(formulation, new(1e-4), operands))[0]),
            0,
            1e-3
        );
    }

    /// <summary>
    /// W nearly annuls the constants on a body that is small for the wave, however large the scene. Two spheres far
    /// apart each scatter k^2 R^3 / 6 forward, where monopole and dipole nearly cancel.
    /// </summary>
    [Fact]
    public async Task SmallHardBodiesInALargeSceneScatterAsRayleighSays()
    {
        const double Radius = 0.01,
            K = 1;
        var one = Shapes.Sphere(splits: 3).Mapped(x => Radius * x);
        var problem = new ScatteringProblem(
            Bodies.Joined(one, one.Mapped(x => x + new Point3(5, 1, 0))),
            K,
            BoundaryCondition.Hard,
            Wave
        );

        var solution = await AdaptiveSolver.SolveAsync(problem, Runs.Once() with { Matrix = MatrixForm.Compressed });

        Near.Relative(2 * K * K * one.Volume() / (8 * Math.PI), solution.FarField([Wave.Direction])[0], 1e-2);
    }

    private static async Task<Complex[][]> ProductsAsync(
        Formulation formulation,
        Accuracy accuracy,
        Complex[][] operands
    )
    {
        using var matrix = await SharedOperator.CreateAsync(formulation, accuracy);
        List<Complex[]> products = [];
        foreach (var operand in operands)
        {
            products.Add(await matrix.ApplyAsync(operand));
        }

        return [.. products];
    }
}
