using AbemCluster.Division;
using AbemCluster.Levels;
using AbemCluster.Parallel;
using AbemCluster.Patches;
using AbemCluster.Planning;
using AbemCluster.Spaces;
using AbemCluster.Spooling;

namespace AbemCluster.Adaptivity;

/// <summary>The mesh of the next level, with what earlier levels hand on to it.</summary>
/// <param name="Mesh">The mesh.</param>
/// <param name="KeepsHierarchy">Whether the preconditioner uses the prolongations that led to it.</param>
internal sealed record LevelMesh(SpooledMesh Mesh, bool KeepsHierarchy = false)
{
    /// <summary>The mesh that this one is the uniform refinement of, if the error is estimated from the two.</summary>
    public CoarseMesh? Coarse { get; init; }

    /// <summary>The last solution, carried over to this mesh, as GMRES's first guess.</summary>
    public SpooledArray<Complex>[] Start { get; init; } = [];

    /// <summary>Those prolongations.</summary>
    public IReadOnlyList<SparseRows> Hierarchy { get; init; } = [];

    /// <summary>What a patch refines. A prolongation is made on the whole mesh.</summary>
    public MeshSlice SliceOf(Part part, params SpooledArray<double>[] values) =>
        Mesh.SliceOf(part, Start, values, undivided: KeepsHierarchy);

    /// <summary>The finer mesh that the patches answer with.</summary>
    public LevelMesh After(PatchAnswer[] answers) =>
        answers[0].Refined is var (_, counts, census, _)
            ? new(
                Mesh.Refined(MeshLists.Join([.. answers.Select(answer => answer.Refined!.Lists)]), counts, census),
                KeepsHierarchy
            )
            {
                Start = answers.Joined(answer => answer.Vectors),
                Hierarchy = [.. Hierarchy, .. answers.SelectMany(answer => answer.Refined!.Hierarchy)],
            }
            : this;

    /// <summary>Has the patches make a step.</summary>
    /// <param name="step">The step.</param>
    /// <param name="work">The patches.</param>
    /// <param name="elements">About the size that the work leads to. By default, that of one uniform step.</param>
    public async Task<LevelMesh> AfterAsync(RefineStep step, MeshWork work, double? elements = null) =>
        After(
            await work.RunAsync(
                Math.Max(Mesh.ElementCount, elements ?? ((double)Mesh.Sons * Mesh.ElementCount)),
                part => new StepRequest(SliceOf(part), KeepsHierarchy, step),
                CancellationToken.None
            )
        );
}
