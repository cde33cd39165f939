using AbemCluster.Adaptivity;
using AbemCluster.Equations;
using AbemCluster.Geometry;
using AbemCluster.Levels;
using AbemCluster.Problems;
using AbemCluster.Tests.Support.Known;

namespace AbemCluster.Tests.Core.Levels;

/// <summary>Meshes that patches refine a run each, against those that the plain functions make of the whole.</summary>
public sealed class SharedRefinementTests
{
    public static TheoryData<string, int> Cases =>
        new()
        {
            { "torus", 7 },
            { "shuffled", 5 },
            { "screen", 12 },
            { "circle", 3 },
            { "faceted", 2 },
        };

    [Theory]
    [MemberData(nameof(Cases))]
    public async Task UniformStepsGiveTheMeshAndTheSolutionOfOneProcess(string name, int patches)
    {
        var problem = Problem(name, wavenumber: 2);
        Complex[] nodal = new Random(1).Vector(Formulation.For(problem).SolutionLength);
        var level = new LevelMesh(SpooledMesh.Of(problem)) { Start = [nodal] };

        foreach (var kind in new[] { StepKind.Uniform, StepKind.Regular })
        {
            level = await level.StepAsync(new(kind), patches);

            var plain =
                kind == StepKind.Uniform
                    ? Bisection.RefineUniformly(problem.Mesh)
                    : RegularRefinement.Halve(problem.Mesh);
            (nodal, problem) = (
                Formulation.For(problem).Space.Prolongation(plain).Times(nodal),
                problem.On(plain.Mesh)
            );
            AssertSame(problem, level.Mesh);
            Near.Relative(nodal, level.Start[0], 1e-14);
        }
    }

    [Theory]
    [MemberData(nameof(Cases))]
    public async Task BisectionToTheWaveGivesTheMeshOfOneProcess(string name, int patches)
    {
        var problem = Problem(name, wavenumber: name == "circle" ? 200 : 40);

        var level = await new LevelMesh(SpooledMesh.Of(problem)).StepAsync(new(StepKind.ToWave), patches);

        while (Resolution.TooLong(problem) is [_, ..] tooLong)
        {
            problem = problem.On(Bisection.Refine(problem.Mesh, tooLong).Mesh);
        }

        Assert.True(level.Mesh.ElementCount > Problem(name, 1).Mesh.ElementCount);
        AssertSame(problem, level.Mesh);
    }

    [Theory]
    [InlineData("torus", 7)]
    [InlineData("shuffled", 5)]
    [InlineData("screen", 3)]
    public async Task APlannedMeshDoesNotDependOnThePatches(string name, int patches)
    {
        var problem = Problem(name, wavenumber: 60);

        var level = await new LevelMesh(SpooledMesh.Of(problem)).StepAsync(FirstMesh.StepFor(problem, 1e-2), patches);

        Assert.True(level.Mesh.ElementCount >= 4 * problem.Mesh.ElementCount);
        AssertSame(problem.On(await Spooled.FirstMeshAsync(problem, 1e-2)), level.Mesh);
    }

    [Theory]
    [InlineData("cube", 12)]
    [InlineData("screen", 4)]
    public async Task TheCensusFindsEdgesThatLieBetweenPatches(string name, double length)
    {
        var given = (name == "cube" ? Shapes.Cube() : Shapes.Screen()).Refined(1);

        var mesh = (await Spooled.Level(given).StepAsync(new(StepKind.Uniform), patches: 9)).Mesh;

        // Both elements on an edge add half of its length, and a rim has one.
        double size = Math.Sqrt(given.Area / mesh.ElementCount);
        Near.Relative(
            (name == "cube" ? 1 : 0.5) * length * Math.Pow(size / given.Diameter, 4.0 / 3),
            mesh.Census.EdgeSingularities,
            1e-12
        );
        Near.Relative(mesh.ElementCount * size, mesh.Census.SumOfSizes, 1e-12);
        Assert.True(mesh.Census.AllowsComparison);
    }

    private static void AssertSame(ScatteringProblem expected, SpooledMesh actual)
    {
        var (plain, whole) = (SpooledMesh.Of(expected), actual.Whole.Mesh);
        Assert.Equal(expected.Mesh.Vertices, whole.Vertices);
        Assert.Equal(expected.Mesh.AllCorners, whole.AllCorners);
        Assert.Equal(expected.Mesh.Map.Parts.ToArray(), whole.Map.Parts.ToArray());
        Assert.Equal(expected.Parts.OfElement, actual.Whole.Parts.OfElement);
        Assert.Equal(plain.Lists.Edges.ToArray(), actual.Lists.Edges.ToArray());
        Assert.Equal((plain.Counts, plain.Census), (actual.Counts, actual.Census));
    }

    private static ScatteringProblem Problem(string name, double wavenumber)
    {
        var mesh = name switch
        {
            "torus" => CurvedBodies.Torus(),
            "shuffled" => Shuffled(new Random(3).Body(refinements: 4)),
            "screen" => Shapes.Screen(),
            "circle" => Shapes.ExactCircle(),
            _ => Shapes.Sphere(),
        };
        return new(mesh, wavenumber, BoundaryCondition.Hard, new PlaneWave(new(1, 0, 0)))
        {
            Degree = 2,
            Conditions =
                name == "shuffled" ? [SurfaceCondition.Of(BoundaryCondition.Soft) with { Group = "some" }] : [],
            Equation = name == "screen" ? Equation.FirstKind : Equation.Combined,
        };
    }

    /// <summary>Elements with consecutive numbers are no neighbours, so nearly every side is a border.</summary>
    private static Mesh Shuffled(Mesh mesh) =>
        new(
            [.. mesh.Vertices],
            [
                .. mesh
                    .AllCorners.ToArray()
                    .Chunk(3)
                    .Index()
                    .OrderBy(one => one.Index * 0.618 % 1)
                    .SelectMany(one => one.Item),
            ]
        )
        {
            Groups = [new("some", null, [0, 3, 4, 11])],
        };
}
