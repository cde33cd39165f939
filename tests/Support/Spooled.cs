using AbemCluster.Adaptivity;
using AbemCluster.Geometry;
using AbemCluster.Levels;
using AbemCluster.Patches;
using AbemCluster.Problems;

namespace AbemCluster.Tests.Support;

/// <summary>The coordinator's work on meshes, outside a run.</summary>
internal static class Spooled
{
    /// <summary>A mesh of which only the elements matter.</summary>
    public static LevelMesh Level(Mesh mesh) =>
        new(SpooledMesh.Of(new(mesh, 1, BoundaryCondition.Soft, new PlaneWave(new(1, 0, 0)))));

    /// <summary>Makes a step on so many patches, however small the mesh is.</summary>
    public static async Task<LevelMesh> StepAsync(this LevelMesh level, RefineStep step, int patches)
    {
        using var local = new LocalPatches(patches);
        return await level.AfterAsync(step, new(local, _ => Task.CompletedTask), elements: double.PositiveInfinity);
    }

    public static async Task<Mesh> FirstMeshAsync(ScatteringProblem problem, double tolerance, int patches = 1) =>
        (await new LevelMesh(SpooledMesh.Of(problem)).StepAsync(FirstMesh.StepFor(problem, tolerance), patches))
            .Mesh
            .Whole
            .Mesh;
}
