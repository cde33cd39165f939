using System.Text;
using AbemCluster.Adaptivity;
using AbemCluster.CommandLine;
using AbemCluster.Formats.Results;
using AbemCluster.Jobs;
using AbemCluster.Patches;
using AbemCluster.Problems;

namespace AbemCluster.Tests.Client;

/// <summary>Curves from case files and from Gmsh, through the command line and back from disk.</summary>
public sealed class CaseTests : IDisposable
{
    private static readonly string Example = Scratch.Built("Documents/barrier.toml");

    private readonly Scratch scratch = new();

    [Fact]
    public void TheExampleIsReadWholeAndFlagsOverrideIt()
    {
        Job plain = Read(Example),
            changed = Read(Example, "--k", "3", "--degree", "0", "--condition");

        Assert.Equal(
            (2, 2, false, 2, BoundaryCondition.Hard),
            (
                plain.Problem.Mesh.Dimension,
                plain.Problem.Mesh.Bodies.Count,
                plain.Problem.Mesh.IsClosed,
                plain.Problem.Degree,
                plain.Problem.Condition
            )
        );
        Near.Relative(2 * Math.PI * 250 / 343, plain.Problem.Wavenumber, 1e-15);
        Assert.Equal(new(-3, 0.5, 0), Assert.IsType<PointSource>(Assert.Single(plain.Problem.Excitations)).Position);
        Assert.Equal([new(6, 1.5, 0), new(12, 1.5, 0)], plain.Points);
        Assert.Equal(
            (3, 0, true, false),
            (
                changed.Problem.Wavenumber,
                changed.Problem.Degree,
                changed.Options.EstimateCondition,
                plain.Options.EstimateCondition
            )
        );
    }

    [Theory]
    [InlineData("k = 1\ncolour = 'red'", "Line 2: colour is no key")]
    [InlineData("mesh = 'circle'\nk = 1\nbc = 'wet'", "Line 3: bc must be soft or hard")]
    [InlineData("mesh = 'circle'\nk = 1\ndirection = [[1, 0], [1]]", "Line 3: direction must be two finite numbers")]
    [InlineData("mesh = 'circle'\nk = 1\nsource = [1, 0]", "lies on the surface")]
    [InlineData("mesh = 'circle'\nk = 1\ndegree = 5", "between 0 and 4")]
    [InlineData("mesh = 'cube'\nk = 1\ndegree = 4", "between 0 and 3")]
    [InlineData("mesh = 'circle'\nk = 0\nbc = 'hard'\nsource = [0, 0]", "Use the direct formulation")]
    [InlineData("k = 1 2", "Line 1:")]
    [InlineData("k = 1", "either the key mesh or [[polygon]]")]
    [InlineData("format-version = 2", "Upgrade")]
    [InlineData("[[polygon]]\ncorners = [[0, 0], [1, 0], [0, 1]]\nk = 1", "Line 3: k is no key of [[polygon]]")]
    [InlineData("[[polygon]]\ncorners = [[0, 0], [1, 0], [0, 1, 2]]", "Line 2: a corner must be two")]
    [InlineData("[[polygon]]\ncorners = [[0, 0], [1, 1], [1, 0], [0, 1]]", "crosses")]
    public void AFaultIsNamed(string text, string cause) =>
        Assert.Contains(cause, Assert.Throws<InputException>(() => Read(scratch.Write("case.toml", text))).Message);

    [Fact]
    public void ACommentMayBeInALegacyCodePage() =>
        Assert.Equal(
            2,
            Read(
                scratch.Write("case.toml", Encoding.Latin1.GetBytes("# Küche\r\nmesh = 'slit'\r\nk = 2\r\n"))
            ).Problem.Wavenumber
        );

    [Theory]
    [InlineData("-format msh41")]
    [InlineData("-format msh22 -bin -order 2")]
    public async Task GmshLinesAreACurve(string flags)
    {
        scratch.Write("ring.geo", "SetFactory(\"OpenCASCADE\"); Circle(1) = {0, 0, 0, 1}; MeshSize{:} = 0.05;\n");
        await scratch.RunAsync("gmsh", ["ring.geo", "-1", .. flags.Split(' ')]);

        var job = Read(scratch["ring.msh"], "--k", "2", "--direction", "0,1", "--max-levels", "0");

        var series = new CircleSeries(2, BoundaryCondition.Soft, new(0, 1, 0));
        Near.Relative(
            job.Directions.Select(series.FarField),
            (await job.Problem.SolveAsync(job.Options)).FarField(job.Directions),
            1e-3
        );
    }

    /// <summary>
    /// The folder under Stored is of format version 2, and holds the case in its case.toml. Its field has a constant,
    /// and its density more values than elements.
    /// </summary>
    [Theory]
    [InlineData(true)]
    [InlineData(false)]
    public async Task AStoredCurveOpensWholeAndGoesOn(bool withCheckpoints)
    {
        string stored = scratch.Copy("curve");
        if (!withCheckpoints)
        {
            Directory.Delete(Path.Combine(stored, "checkpoints"), recursive: true);
        }

        var (job, fresh) = (await StoredRun.LatestAsync(stored, Assert.Fail), Read(Path.Combine(stored, "case.toml")));

        using var patches = new LocalPatches(1);
        Near.Relative(
            new Results(stored).Values("field.csv", "_scattered"),
            [.. job.Solution.ScatteredField(job.Points), .. job.Solution.ScatteredField(job.Points, 1)],
            1e-10
        );
        var further = await new AdaptiveLoop(job.Problem, job.Options with { MaxLevels = 8 }, patches, null)
        {
            From = job.State,
        }.RunAsync(default);
        var plain = await fresh.Problem.SolveAsync(fresh.Options with { MaxLevels = 8 });
        Assert.Equal(plain.Mesh.Vertices, further.Mesh.Vertices);
        Near.Relative(plain.EtaSquared, further.EtaSquared, 1e-4);
        Near.Relative(
            plain.Levels.Select(level => (Complex)level.Condition!),
            further.Levels.Select(level => (Complex)level.Condition!),
            1e-3
        );
    }

    public void Dispose() => scratch.Dispose();

    private static Job Read(params string[] arguments)
    {
        var solve = new SolveCommand(new(TextWriter.Null));
        return solve.Flags.Read(solve.Parse(arguments));
    }
}
