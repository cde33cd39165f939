using AbemCluster.Adaptivity;
using AbemCluster.Geometry;
using AbemCluster.Geometry.Smoothing;
using AbemCluster.Jobs;
using AbemCluster.Patches;
using AbemCluster.Problems;
using AbemCluster.Storage;
using static AbemCluster.Problems.BoundaryCondition;

namespace AbemCluster.Tests.Core.Estimation;

public sealed class GeometryErrorTests
{
    private static readonly Point3 Way = new(0.6, 0.8, 0);
    private static readonly Point3[] Directions = SphereSeries.Directions(60);

    [Theory]
    [InlineData(Soft, Equation.FirstKind, 0.01, 16)]
    [InlineData(Soft, Equation.Direct, 1.5, 32)]
    [InlineData(Soft, Equation.Combined, 8, 64)]
    [InlineData(Hard, Equation.FirstKind, 0.01, 64)]
    [InlineData(Hard, Equation.Direct, 1.5, 16)]
    [InlineData(Hard, Equation.Combined, 8, 32)]
    public async Task OnAPolygonItIsTheDistanceFromTheCirclesSeries(
        BoundaryCondition condition,
        Equation equation,
        double k,
        int sides
    )
    {
        var problem = new ScatteringProblem(Polygon(sides), k, condition, new PlaneWave(Way))
        {
            Equation = equation,
            Degree = 2,
        };
        var (solution, around) = (await problem.SolveAsync(Runs.Once(1)), CircleSeries.Around(60));

        var series = new CircleSeries(k, condition, Way);
        AssertWithin(1.1, solution, solution.FarField(around), around.Select(series.FarField));
    }

    [Theory]
    [InlineData(Soft, 0.01, 12)]
    [InlineData(Soft, 2.5, 16)]
    [InlineData(Hard, 0.01, 12)]
    [InlineData(Hard, 1.5, 16)]
    public async Task OnAFacetedSphereItIsTheDistanceFromTheSeries(BoundaryCondition condition, double k, int around)
    {
        var solution = await Problem(Faceted.Named("sphere", around).Build(), k, condition).SolveAsync(Runs.Once(1));

        var series = new SphereSeries(k, condition, Way);
        AssertWithin(1.3, solution, solution.FarField(Directions), Directions.Select(series.FarField));
    }

    [Fact]
    public async Task ItHoldsForAnImpedance()
    {
        Complex impedance = new(400, 200);
        var problem = new ScatteringProblem(Faceted.Named("sphere", 16).Build(), 2, Hard, new PlaneWave(Way))
        {
            Conditions = [new(ConditionKind.Impedance, impedance)],
        };
        var solution = await problem.SolveAsync(Runs.Once(1));

        Complex admittance = new Complex(0, -2 * Fluid.Air.Impedance) / impedance;
        var series = new SphereSeries(2, Hard, Way) { Admittance = admittance };
        AssertWithin(1.3, solution, solution.FarField(Directions), Directions.Select(series.FarField));
    }

    /// <summary>The errors of the two meshes' elements nearly cancel, since the meshes are alike.</summary>
    [Theory]
    [InlineData("cylinder", Soft, 2, 1.3)]
    [InlineData("cylinder", Hard, 0.3, 1.3)]
    [InlineData("disc", Soft, 1, 3)]
    public async Task ItIsTheDistanceFromTheRoundBodysField(
        string body,
        BoundaryCondition condition,
        double k,
        double factor
    )
    {
        var flat = Faceted.Named(body, 16).Build();

        var solution = await Problem(flat, k, condition).SolveAsync(Runs.Once(1));
        var round = await Problem(flat.Smoothed(), k, condition).SolveAsync(Runs.Once(1));

        AssertWithin(factor, solution, solution.FarField(Directions), round.FarField(Directions));
        Assert.Null(round.GeometryError);
    }

    [Theory]
    [InlineData(Side.Interior, Hard, 2.2, 0.5)]
    [InlineData(Side.Exterior, Soft, 0, 2)]
    public async Task WithNoFarFieldItIsThatOfTheFieldAtThePoints(
        Side side,
        BoundaryCondition condition,
        double k,
        double radius
    )
    {
        var source = new PointSource(radius * new Point3(0.7, 0.3, 0), dimension: 2);
        Point3[] points = CircleSeries.Around(8, radius);
        var (flat, round) = (await Solve(Polygon(24)), await Solve(Shapes.ExactCircle().Refined(2)));

        AssertWithin(1.2, flat.Solution, flat.Fields!.Near, round.Fields!.Near);

        Task<Job> Solve(Mesh mesh) =>
            new Job(
                new(mesh, k, condition, source) { Side = side, Degree = 2 },
                Runs.Once(1),
                [],
                points
            ).UndisturbedAsync();
    }

    [Fact]
    public async Task PolyhedraAndTheProjectedSphereHaveNone()
    {
        foreach (var mesh in new[] { Shapes.LShape(), Soup.Prism(Faceted.Polygon(8), 1).Build(), Shapes.Sphere() })
        {
            Assert.Null((await Problem(mesh, 1, Soft).SolveAsync(Runs.Once(1))).GeometryError);
        }
    }

    [Fact]
    public async Task ItChangesNoOtherResult()
    {
        var (usual, without) = (Problem(Polygon(24), 3, Hard), Problem(Polygon(24), 3, Hard));
        without.Gaps = FacetGaps.None;
        var options = new SolverOptions { Tolerance = 1e-3 };

        Runs.AssertSameBits(await without.SolveAsync(options), await usual.SolveAsync(options));
    }

    [Fact]
    public async Task CheckpointsKeepTheFacetsAsTheyWereGiven()
    {
        var problem = Problem(Faceted.Named("rod", 12).Build(), 0.2, Soft);
        var job = Checkpoint.Read(Checkpoint.Of(new(problem, new() { MaxLevels = 2 }, [], [])));
        using var patches = new LocalPatches(2);

        foreach (int levels in new[] { 1, 2 })
        {
            var loop = new AdaptiveLoop(job.Problem, job.Options with { MaxLevels = levels }, patches, null)
            {
                From = job.State,
            };
            job = Checkpoint.Read(Checkpoint.Of(job.EndedWith(await loop.RunAsync(default))));
        }

        problem.Mesh.AssertRepaired("Slivers improved");
        var plain = await problem.SolveAsync(job.Options);
        Near.Relative(plain.GeometryError!.Value, job.Solution.GeometryError!.Value, 1e-9);
    }

    private static Mesh Polygon(int sides) => Shapes.Polygons((Faceted.Polygon(sides), true));

    private static ScatteringProblem Problem(Mesh mesh, double k, BoundaryCondition condition) =>
        new(mesh, k, condition, new PlaneWave(Way)) { Equation = Equation.Auto };

    private static void AssertWithin(double factor, Solution solution, Complex[] field, IEnumerable<Complex> exact) =>
        Assert.InRange(solution.GeometryError!.Value / SphereSeries.RelativeError(field, exact), 1 / factor, factor);
}
