using AbemCluster.Division;
using AbemCluster.Equations;
using AbemCluster.Geometry;
using AbemCluster.Parallel;
using AbemCluster.Spaces;

namespace AbemCluster.Levels;

/// <summary>
/// A patch's run of a mesh that is being refined, with what is carried over to the finer ones. All patches call each
/// task together.
/// </summary>
/// <param name="Run">The elements.</param>
/// <param name="Solutions">Some solutions' values on each element.</param>
/// <param name="Hierarchy">
/// The prolongations so far, if they are kept. The run is then the whole mesh, or empty.
/// </param>
internal sealed record RunLevel(ElementRun Run, Complex[][] Solutions, SparseRows[]? Hierarchy)
{
    public static async Task<RunLevel> OfAsync(MeshSlice slice, bool keepsHierarchy, Collectives patches)
    {
        var run = await slice.ToRunAsync(patches);
        return new(
            run,
            slice.Solutions is [] ? [] : await run.Nodes.FetchAsync(slice.Solutions),
            keepsHierarchy ? [] : null
        );
    }

    public async Task<RunLevel> AfterAsync(RefineStep step) =>
        step.Kind switch
        {
            StepKind.Uniform => await AfterAsync(Bisection.RefineUniformly(Run.Mesh)),
            StepKind.Regular => await AfterAsync(RegularRefinement.Halve(Run.Mesh)),
            StepKind.ToSize => new(await FirstMesh.ForAsync(Run, step), [], null),
            _ => await ResolveAsync(step),
        };

    public async Task<RunLevel> AfterAsync(Refinement refinement) =>
        new(
            await Run.RefinedAsync(Subdivision.Of(refinement)),
            Solutions is [] ? [] : SonValues.Of(Run.Mesh, refinement, Run.Nodes.Shapes, Solutions),
            Hierarchy is not null && Run.Mesh.ElementCount > 0 && Formulation.For(Run.Problem).Space is Space space
                ? [.. Hierarchy, space.OfLowestOrder.Prolongation(refinement)]
                : Hierarchy
        );

    private async Task<RunLevel> ResolveAsync(RefineStep step)
    {
        for (var level = this; ;)
        {
            var run = level.Run;
            int[] tooLong =
                step.Kind == StepKind.ToComparison
                    ?
                    [
                        .. (await Resolution.TooCoarseToCompareAsync(run)).Union(
                            Resolution.TooLongForSources(run.Problem)
                        ),
                    ]
                    : Resolution.TooLong(run.Problem);
            if (await run.Patches.AllAsync(tooLong is []))
            {
                return level;
            }

            var next = await level.AfterAsync(
                step.Kind == StepKind.UniformlyToWave
                    ? Bisection.RefineUniformly(run.Mesh)
                    : await RunClosure.BisectAsync(run, tooLong)
            );
            if (next.Run.Counts.Elements > step.MostElements)
            {
                return level;
            }

            level = next;
        }
    }
}
