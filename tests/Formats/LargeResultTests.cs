using AbemCluster.Adaptivity;
using AbemCluster.Equations;
using AbemCluster.Estimation;
using AbemCluster.Fields;
using AbemCluster.Formats.Results;
using AbemCluster.Geometry;
using AbemCluster.Jobs;
using AbemCluster.Levels;
using AbemCluster.Patches;
using AbemCluster.Problems;
using AbemCluster.Storage;

namespace AbemCluster.Tests.Formats;

/// <summary>Levels that neither the coordinator nor the writer of the results puts together.</summary>
public sealed class LargeResultTests : IDisposable
{
    private readonly Scratch scratch = new();

    /// <summary>No mesh this large is quick to solve, so the solution is random.</summary>
    [Theory]
    [InlineData(true, 3)]
    [InlineData(false, 1)]
    public async Task FilesThatAreWrittenRunByRunHoldWhatTheWholeMeshGives(bool curved, int degree)
    {
        var given = new ScatteringProblem(
            curved ? Shapes.ExactSphere() : Shapes.Cube(),
            1,
            BoundaryCondition.Hard,
            new PointSource(new(0.2, 0.4, 3))
        )
        {
            Degree = degree,
            Conditions = [new(ConditionKind.Impedance, new(400, 100))],
        };
        var level = new LevelMesh(SpooledMesh.Of(given));
        while (level.Mesh.ElementCount <= level.Mesh.RunLength)
        {
            level = await level.StepAsync(new(StepKind.Regular), patches: 3);
        }

        var whole = level.Mesh.Whole;
        Complex[] solution = new Random(0).Vector(Formulation.For(whole).SolutionLength);
        LevelReport report = new()
        {
            Elements = level.Mesh.ElementCount,
            EtaSquared = 1,
            QuadratureTolerance = 1e-3,
        };
        var stored = new Job(given, new(), [], []).At(
            new(new SpooledLevel(level.Mesh, [solution], whole.Mesh.Areas), [report])
        );
        var job = Checkpoint.Read(Checkpoint.Of(stored));
        using (var folder = ResultFolder.Start(scratch["run"], replace: false))
        {
            var pictures = new ReportFields(Cut.Usual(given), new(default, default, default, 2, 2), [], []);
            folder.Write(job, new([], [], [], [], [], pictures), []);
        }

        Assert.False(job.Solution.Stored.Mesh.IsInMemory);
        var (surface, values) = (new VtuReader(scratch["run/surface.vtu"]), new SurfaceValues(whole, (_, _) => []));
        Point3[] nodes = LagrangeCells.Nodes(dimension: 2, order: degree + 1);
        Assert.Equal(curved ? values.PositionsAt(nodes) : whole.Mesh.Vertices, surface.Points("position"));
        Assert.Equal(
            (curved ? values.PressureAt(nodes, 0, solution) : values.Pressure(0, solution)).Select(value => value.Real),
            surface.Values("pressure_re_0")
        );

        var read = ResultReader.Read(scratch["run"]).Solution;
        Assert.Equal(whole.Mesh.Vertices, read.Mesh.Vertices);
        Assert.Equal(whole.Mesh.AllCorners, read.Mesh.AllCorners);
        Assert.Equal(solution, read.Density());
        Near.Relative(read.AbsorbedPower(), new Results(scratch["run"]).Cell("excitations.csv", "absorbed_w", 0), 1e-9);
    }

    [Fact]
    public async Task ARunOnHalosGoesFromItsFirstMeshToItsFilesInPieces()
    {
        var problem = new ScatteringProblem(
            Shapes.ExactSphere(),
            12,
            BoundaryCondition.Hard,
            new PlaneWave(new(0, 0, 1))
        )
        {
            AutoDegree = true,
            Equation = Equation.Auto,
        };
        var job = new Job(problem, new() { Matrix = MatrixForm.Multipole }, SphereSeries.Directions(20), []);
        using var patches = new LocalPatches(3);
        using var folder = ResultFolder.Start(scratch["run"], replace: false);
        List<SpooledMesh> meshes = [];
        var loop = new AdaptiveLoop(job.Problem, job.Options, patches, onLevel: null)
        {
            Save = state =>
            {
                meshes.Add(state.Last.Mesh);
                folder.Save(job.At(state));
                return Task.CompletedTask;
            },
        };

        job = job.EndedWith(await loop.RunAsync(default));
        await new AbemCluster.CommandLine.RunOutput(folder, new(TextWriter.Null)).WriteAsync(
            job with
            {
                Fields = await job.EvaluateAsync(patches),
            }
        );

        Assert.Equal([(true, false)], meshes.Select(mesh => (mesh.IsRefined, mesh.IsInMemory)).Distinct());
        var series = new SphereSeries(12, BoundaryCondition.Hard, new(0, 0, 1));
        Near.Relative(job.Directions.Select(series.FarField), new Results(scratch["run"]).Values("farfield.csv"), 1e-2);
    }

    public void Dispose() => scratch.Dispose();
}
