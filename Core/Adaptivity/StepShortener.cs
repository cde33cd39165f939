using AbemCluster.Equations;
using AbemCluster.Geometry;
using AbemCluster.Planning;

namespace AbemCluster.Adaptivity;

/// <summary>
/// Shortens a step whose mesh would not fit in memory. That is for runs to a tolerance, where no step has a length that
/// the user asked for.
/// </summary>
internal sealed class StepShortener(SolverOptions options, IMachines machines, LevelHistory run)
{
    /// <summary>A level that adds fewer elements is not worth its time.</summary>
    private const double LeastGrowth = 1.1;

    /// <summary>Each try aims this much below what seems to fit, since not all memory shrinks with the mesh.</summary>
    private const double Margin = 0.95;

    /// <summary>The longest step that fits. If none does, the full one, whose level will say what it needs.</summary>
    /// <param name="step">Makes a step of at most so many elements, as far as it can.</param>
    /// <param name="meshOf">The largest mesh that a step leads to.</param>
    public async Task<TStep> FitAsync<TStep>(Func<double, Task<TStep>> step, Func<TStep, Mesh> meshOf)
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

    private async Task<TStep> ShortenAsync<TStep>(TStep full, Func<double, Task<TStep>> step, Func<TStep, Mesh> meshOf)
    {
        var (tried, mesh) = (full, meshOf(full));
        while (await ShareThatFitsAsync(mesh) is var share and < 1)
        {
            int before = mesh.ElementCount;
            mesh = meshOf(tried = await step(Margin * share * before));
            if (mesh.ElementCount >= before || mesh.ElementCount < LeastGrowth * run.Solved?.LastReport.Elements)
            {
                return full;
            }
        }

        return tried;
    }

    private async Task<double> ShareThatFitsAsync(Mesh mesh)
    {
        if (StopRule.Before(mesh, run, options) is not null)
        {
            return 1;
        }

        var present = await run.Clock.StopForAsync(machines.SurveyAsync(run.Cancellation));
        var formulation = Formulation.For(run.Problem.On(mesh));
        var (budget, before) = (new MemoryBudget(formulation, options, present), run.Solved);
        if (machines.ExpectsMore(options) || budget.IsAmple)
        {
            return 1;
        }

        var tolerances = Tolerances.For(
            formulation,
            options,
            before?.Last,
            before?.SingleAllowed ?? true,
            run.Budget(before)
        );
        return await budget.ShareThatFitsAsync(tolerances.Operators, before?.LastReport, run.Cancellation);
    }
}
