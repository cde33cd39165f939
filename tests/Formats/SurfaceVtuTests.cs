using AbemCluster.Formats.Results;
using AbemCluster.Geometry;
using AbemCluster.Problems;

namespace AbemCluster.Tests.Formats;

public sealed class SurfaceVtuTests : IDisposable
{
    private readonly Scratch scratch = new();

    /// <summary>A pair of digits is a node's parametric coordinates in VTK 9.1, times the order.</summary>
    [Theory]
    [InlineData(1, 4, "00 40 10 20 30")]
    [InlineData(2, 2, "00 20 02 10 11 01")]
    [InlineData(2, 3, "00 30 03 10 20 21 12 02 01 11")]
    [InlineData(2, 6, "00 60 06 10 20 30 40 50 51 42 33 24 15 05 04 03 02 01 11 41 14 21 31 32 23 13 12 22")]
    public void NodesAreInVtksOrder(int dimension, int order, string expected) =>
        Assert.Equal(
            expected.Split(' '),
            LagrangeCells.Nodes(dimension, order).Select(node => $"{order * node.Y:F0}{order * node.Z:F0}")
        );

    [Theory]
    [InlineData("sphere", "first-kind", 5e-3)]
    [InlineData("circle", "combined", 5e-4)]
    [InlineData("circle", "direct", 5e-4)]
    public async Task PointsLieOnTheTrueSurfaceAndHaveTheSeriesPressure(string shape, string equation, double error)
    {
        Point3[] onSurface = CircleSeries.Around(7);
        scratch.Write("points.csv", string.Join('\n', onSurface.Select(point => $"{point.X:R},{point.Y:R},0")));
        await SolveAsync(
            $"{shape} --k 1 --bc hard --formulation {equation} --degree 2 --refine 1 --points ./points.csv"
        );
        Func<Point3, Complex> scattered =
            shape == "sphere"
                ? new SphereSeries(1, BoundaryCondition.Hard, new(1, 0, 0)).Scattered
                : new CircleSeries(1, BoundaryCondition.Hard, new(1, 0, 0)).Scattered;

        var results = new Results(scratch["run"]);
        Near.Relative(onSurface.Select(scattered), results.Values("field.csv", "_scattered"), error);
        var surface = new VtuReader(scratch["run/surface.vtu"]);
        Point3[] points = surface.Points("position");
        Assert.All(points, point => Assert.Equal(1, point.Length, 1e-14));
        Near.Relative(
            points.Select(point => scattered(point) + Complex.FromPolarCoordinates(1, point.X)),
            Values(surface, "pressure"),
            error
        );
        var (read, _) = await scratch.RunAsync(
            "/usr/bin/python3",
            "-c",
            """
            import meshio
            m = meshio.read("run/surface.vtu")
            print(m.cells[0].type, len(m.cell_data["pressure_re_0"][0]), len(m.point_data["density_abs_0"]))
            """
        );
        Assert.Equal($"VTK_LAGRANGE_{(shape == "sphere" ? "TRIANGLE 80" : "CURVE 32")} {points.Length}", read.Trim());
    }

    /// <summary>A source at a distance d induces the charge -(d^2 - 1) / (4 pi r^3) on a grounded sphere.</summary>
    [Fact]
    public async Task ASoftSurfaceHasItsDensityAtThePoints()
    {
        await SolveAsync("sphere --k 0 --source 0,0,4 --degree 3 --refine 1", quadrature: "1e-6");

        var surface = new VtuReader(scratch["run/surface.vtu"]);
        Near.Relative(
            surface
                .Points("position")
                .Select(point => (Complex)(-15 / (4 * Math.PI * Math.Pow((point - new Point3(0, 0, 4)).Length, 3)))),
            Values(surface, "density"),
            5e-3
        );
    }

    [Theory]
    [InlineData("sphere --k 2 --bc hard --degree 1")]
    [InlineData("circle --k 2 --impedance 400 --degree 2")]
    [InlineData("cube --k 2 --degree 3")]
    public async Task ARunIsReadBackFromLagrangeCellsAlone(string flags)
    {
        await SolveAsync(flags);
        var stored = await StoredRun.OfResultsAsync(scratch["run"], Assert.Fail);
        Directory.Delete(scratch["run/checkpoints"], recursive: true);

        var read = ResultReader.Read(scratch["run"]);

        Assert.Equal(
            Bisection.RefineUniformly(stored.Solution.Mesh).Mesh.Vertices,
            Bisection.RefineUniformly(read.Solution.Mesh).Mesh.Vertices
        );
        Assert.Equal(stored.Solution.Density(), read.Solution.Density());
        await scratch.AbemAsync("eval", "./run", "--out", "./again");
        Near.Relative(
            new Results(scratch["run"]).Values("farfield.csv"),
            new Results(scratch["again"]).Values("farfield.csv"),
            1e-12
        );
    }

    [Theory]
    [InlineData("cube --k 2 --degree 1 --max-levels 0", 5)]
    [InlineData("square --k 2 --degree 4 --max-levels 0", 3)]
    public async Task FlatElementsOfAStatedDegreeKeepLinearCells(string flags, int type)
    {
        await scratch.AbemAsync($"solve {flags} --out ./run".Split(' '));

        Assert.Equal([type], new VtuReader(scratch["run/surface.vtu"]).Values("types").Distinct());
    }

    [Fact]
    public async Task FlatElementsOfAChosenDegreeHaveLagrangeCells()
    {
        const string Flags = "--k 20 --tolerance 1e-6 --max-levels 0";
        await scratch.AbemAsync(exitCode: 3, $"solve square {Flags} --out ./run".Split(' '));

        Assert.Equal([68], new VtuReader(scratch["run/surface.vtu"]).Values("types").Distinct());
        Assert.True(ResultReader.Read(scratch["run"]).Problem.AutoDegree);
    }

    public void Dispose() => scratch.Dispose();

    private static IEnumerable<Complex> Values(VtuReader surface, string name) =>
        surface.Values($"{name}_re_0").Zip(surface.Values($"{name}_im_0"), (re, im) => new Complex(re, im));

    private Task<string> SolveAsync(string flags, string quadrature = "1e-4") =>
        scratch.AbemAsync(
            $"solve {flags} --surface auto --max-levels 0 --quadrature-tolerance {quadrature} --out ./run".Split(' ')
        );
}
