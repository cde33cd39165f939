using AbemCluster.Estimation;
using AbemCluster.Levels;
using AbemCluster.Patches;
using AbemCluster.Planning;

namespace AbemCluster.Adaptivity;

/// <summary>Estimates a level's error from an <see cref="ErrorReference"/>, and renews that when it is due.</summary>
/// <param name="solver">Solves reference meshes.</param>
/// <param name="patches">The patches that evaluate the outputs.</param>
/// <param name="work">Refines reference meshes.</param>
/// <param name="options">The tolerance decides when to renew.</param>
/// <param name="limit">The most elements that a mesh may have.</param>
internal sealed class ReferenceEstimator(
    LevelSolver solver,
    IPatchSet patches,
    MeshWork work,
    SolverOptions options,
    int? limit
)
{
    public static bool IsNeeded(LoopState state, SolverOptions options) =>
        options.ChosenMarking is MarkingStrategy.Expanded or MarkingStrategy.Doerfler
        && state.LastReport is { EstimatedError: null, InnerError: not null }
        && state.Last.Mesh.Census.AllowsComparison;

    /// <param name="state">The run with the level just solved.</param>
    /// <param name="budget">The inner budget for solving a reference mesh.</param>
    /// <param name="cancellation">Cancels the work.</param>
    public async Task<(double? Error, ErrorReference Reference)> EstimateAsync(
        LoopState state,
        InnerBudget budget,
        CancellationToken cancellation
    )
    {
        var reference = state.Reference ?? new(state.Last);
        double? error = await ErrorAsync(state, reference, cancellation);
        if (
            ToRefine(state.Last, reference, error) is not { } coarse
            || await SolveRefinedAsync(state, coarse, budget, cancellation)
                is not { Report.EstimatedError: { } own, Estimate.Outputs: var outputs }
        )
        {
            return (error, reference);
        }

        reference = new(state.Last) { Outputs = outputs, Error = own };
        error = await ErrorAsync(state, reference, cancellation);
        return (error, reference with { AnchorError = error });
    }

    /// <summary>
    /// The level whose uniform refinement becomes the next reference; null if none is due. With a tolerance this is the
    /// present level, which gives a close estimate. Otherwise it is the anchor, once its refinement is no larger than
    /// the present level.
    /// </summary>
    private SpooledLevel? ToRefine(SpooledLevel level, ErrorReference reference, double? error)
    {
        var mesh = level.Mesh;
        bool outgrown = mesh.ElementCount >= (long)mesh.Sons * reference.Anchor.Mesh.ElementCount;
        if (options.Target is not { } target || (long)mesh.Sons * mesh.ElementCount > limit)
        {
            return outgrown ? reference.Anchor : null;
        }

        bool due = outgrown || !(reference.Guess(level) >= target);
        return due && options.MaxLevels != 0 && !(error < target) ? level : null;
    }

    private async Task<LevelResult?> SolveRefinedAsync(
        LoopState state,
        SpooledLevel coarse,
        InnerBudget budget,
        CancellationToken cancellation
    )
    {
        var uniform = await new LevelMesh(coarse.Mesh).AfterAsync(new(StepKind.Uniform), work);
        var request = new MeshToSolve(uniform.Mesh, state.LastReport.Level) { Before = state, IsLevel = false };
        try
        {
            return await solver.SolveAsync(request, new(coarse.Mesh, coarse), budget, cancellation);
        }
        catch (OutOfMemoryException)
        {
            // The levels themselves may still fit, and the last reference still bounds their error.
            return null;
        }
    }

    private async Task<double?> ErrorAsync(LoopState state, ErrorReference reference, CancellationToken cancellation)
    {
        var accuracy = (Tolerances.OfFields(state.LastReport.QuadratureTolerance), state.LastReport.IsMultipole);
        var (calls, outputs) = (new FieldCalls(patches), new List<Output>());
        foreach (var known in reference.Outputs)
        {
            outputs.Add((await calls.OutputAsync(state.Last, known.Probes, accuracy, cancellation)).Output);
        }

        return outputs is [] ? null : Output.Distance([.. outputs], reference.Outputs) + reference.Error;
    }
}
