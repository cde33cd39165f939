using AbemCluster.Levels;
using AbemCluster.Planning;

namespace AbemCluster.Adaptivity;

/// <summary>
/// Shortens a step whose mesh would not fit in memory. That is for runs to a tolerance, where no step has a length that
/// the user asked for.
/// </summary>
internal sealed class StepShortener(SolverOptions options, IMachines machines, LevelHistory run, MeshWork work)
{
    /// <summary>A level that adds fewer elements is not worth its time.</summary>
    private const double LeastGrowth = 1.1;

    /// <summary>Each try aims this much below what seems to fit, since not all memory shrinks with the mesh.</summary>
    private const double Margin = 0.95;

    /// <summary>The longest step that fits. If none does, the full one, whose level will say what it needs.</summary>
    /// <param name="step">Makes a step of at most so many elements, as far as it can.</param>
    /// <param name="meshOf">The largest mesh that a step leads to.</param>
    public async Task<TStep> FitAsync<TStep>(Func<double, Task<TStep>> step, Func<TStep, Task<SpooledMesh>> meshOf)
    {
        var full = await step(double.PositiveInfinity);
        try
        {
            return options is { Target: null } or { Marking: MarkingStrategy.Uniform }
                ? full
                : await ShortenAsync(full, step, meshOf);
        }
        catch (OperationCanceledException) when (run.Cancellation.IsCancellationRequested)
        {
            // The last level still has to be reported. The next one ends the run.
            return full;
        }
    }

    private async Task<TStep> ShortenAsync<TStep>(
        TStep full,
        Func<double, Task<TStep>> step,
        Func<TStep, Task<SpooledMesh>> meshOf
    )
    {
        var (tried, mesh) = (full, await meshOf(full));
        while (await ShareThatFitsAsync(mesh) is var share and < 1)
        {
            int before = mesh.ElementCount;
            mesh = await meshOf(tried = await step(Margin * share * before));
            if (mesh.ElementCount >= before || mesh.ElementCount < LeastGrowth * run.Solved?.LastReport.Elements)
            {
                return full;
            }
        }

        return tried;
    }

    private async Task<double> ShareThatFitsAsync(SpooledMesh mesh)
    {
        if (StopRule.Before(mesh, run, options) is not null)
        {
            return 1;
        }

        var present = await run.Clock.StopForAsync(machines.SurveyAsync(run.Cancellation));

        var (budget, before) = (new MemoryBudget(mesh, options, present), run.Solved);
        if (machines.ExpectsMore(options) || budget.IsAmple)
        {
            return 1;
        }

        var tolerances = Tolerances.For(mesh, options, before?.Last, before?.SingleAllowed ?? true, run.Budget(before));
        return await budget.ShareThatFitsAsync(tolerances.Operators, before?.LastReport, work, run.Cancellation);
    }
}
