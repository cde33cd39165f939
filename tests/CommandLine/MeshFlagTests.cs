using AbemCluster.Client;
using AbemCluster.CommandLine;
using AbemCluster.Geometry;
using AbemCluster.Jobs;
using static AbemCluster.Geometry.SurfaceTreatment;

namespace AbemCluster.Tests.CommandLine;

/// <summary>--surface, --crease-angle and --degree auto.</summary>
public sealed class MeshFlagTests : IDisposable
{
    private readonly Scratch scratch = new();

    public MeshFlagTests()
    {
        const string Nodes = """
            $MeshFormat
            2.2 0 8
            $EndMeshFormat
            $Nodes
            6
            1 0 0 0
            2 1 0 0
            3 0 1 0
            4 0.5 -0.1 0
            5 0.5 0.5 0
            6 0 0.5 0
            $EndNodes
            $Elements
            1

            """;
        scratch.Write("sheet.msh", Nodes + "1 9 0 1 2 3 4 5 6\n$EndElements\n");
        scratch.Write("arc.msh", Nodes + "1 8 0 1 2 4\n$EndElements\n");
        scratch.Write("smooth.toml", "mesh = 'sheet.msh'\nsurface = 'smooth'\ncrease-angle = 20\ndegree = 'auto'\n");
    }

    [Theory]
    [InlineData("sheet.msh", Auto, true)]
    [InlineData("sheet.msh --tolerance 0.1 --max-levels 2", Auto, true)]
    [InlineData("sheet.msh --formulation first-kind", Auto, false)]
    [InlineData("sheet.msh --formulation first-kind --degree Auto", Auto, true)]
    [InlineData("sheet.msh --max-levels 2", Flat, false)]
    [InlineData("sheet.msh --degree 1", Flat, false)]
    [InlineData("sheet.msh --degree 1 --surface auto", Auto, false)]
    [InlineData("sheet.msh --degree 3 --max-levels 2", Auto, false)]
    [InlineData("sheet.msh --surface flat", Flat, false)]
    [InlineData("sheet.msh --surface flat --degree auto", Flat, true)]
    [InlineData("arc.msh", Auto, true)]
    [InlineData("arc.msh --degree 3", Flat, false)]
    [InlineData("sphere", Auto, true)]
    [InlineData("sphere --degree 0", Flat, false)]
    [InlineData("sphere --degree 1", Auto, false)]
    [InlineData("sphere --degree 1 --max-time 9", Flat, false)]
    [InlineData("sphere --surface smooth --max-time 9", Smooth, false)]
    [InlineData("circle --degree 3", Auto, false)]
    [InlineData("circle --degree 3 --max-levels 1", Flat, false)]
    [InlineData("smooth.toml", Smooth, true)]
    [InlineData("smooth.toml --surface flat --degree 2", Flat, false)]
    public void ReleasedRunsStayFlatAndOthersAreCurved(string arguments, SurfaceTreatment surface, bool autoDegree)
    {
        var job = Read(arguments);

        Assert.Equal((surface, surface != Flat), (job.Surface, job.Problem.Mesh.IsCurved));
        Assert.Equal(autoDegree, job.Problem.AutoDegree);
        Assert.Equal(
            surface == Flat && arguments != "sphere --degree 0" ? 1 : 0,
            RunWarnings.Before(job.Problem, job.Options).Count(warning => warning.Contains("--surface auto"))
        );
    }

    [Theory]
    [InlineData("sheet.msh", null)]
    [InlineData("sheet.msh --surface smooth", 30.0)]
    [InlineData("smooth.toml", 20.0)]
    [InlineData("smooth.toml --crease-angle 45", 45.0)]
    public void OnlyASmoothedSurfaceHasACreaseAngle(string arguments, double? angle) =>
        Assert.Equal(angle, Read(arguments).CreaseAngle);

    [Theory]
    [InlineData("cube --surface round", "--surface must be auto or flat or smooth")]
    [InlineData("cube --crease-angle 20", "--crease-angle needs --surface smooth")]
    [InlineData("cube --surface smooth --crease-angle 0", "--crease-angle must be between")]
    [InlineData("cube --surface smooth --crease-angle 180", "--crease-angle must be between")]
    [InlineData("cube --degree auto --max-levels 2", "--degree auto needs a tolerance")]
    [InlineData("cube --degree high", "--degree must be auto or a whole number")]
    public void ABadValueIsNamed(string arguments, string cause) =>
        Assert.Contains(cause, Assert.Throws<InputException>(() => Read(arguments)).Message);

    [Fact]
    public void MeshInfoDescribesTheFacetsUnlessItIsAskedForTheCurvedSurface()
    {
        Assert.Matches(@"(?s)area 0\.55 m.*has curved elements.*--surface auto", Info(""));
        Assert.Matches(@"^.*1 curved triangles(?s:.*)area 0\.566667 m", Info("--surface auto"));

        string Info(string flags)
        {
            using var output = new StringWriter();
            MeshCommand.Create(output).Parse($"info \"{scratch["sheet.msh"]}\" {flags}").Invoke();
            return output.ToString();
        }
    }

    public void Dispose() => scratch.Dispose();

    private Job Read(string arguments)
    {
        string[] words = arguments.Split(' ');
        var solve = new SolveCommand(new(TextWriter.Null));
        string input = Path.HasExtension(words[0]) ? scratch[words[0]] : words[0];
        return solve.Flags.Read(solve.Parse([input, "--k", "1", .. words[1..]]));
    }
}
