using AbemCluster.Fields;
using AbemCluster.Geometry;
using AbemCluster.Patches;
using AbemCluster.Planning;

namespace AbemCluster.Adaptivity;

/// <summary>Solves one level, and estimates its error. An instance serves one level.</summary>
internal sealed class LevelStep
{
    private readonly SolverOptions options;
    private readonly IPatchSet patches;
    private readonly MeshWork work;
    private readonly IMachines machines;
    private readonly LevelHistory run;
    private readonly GalerkinSolver galerkin;
    private readonly LevelSolver solver;

    public LevelStep(
        SolverOptions options,
        IPatchSet patches,
        IMachines machines,
        (Point3[] Points, AskedValues? Asked) judged,
        LevelHistory run,
        MeshWork work
    )
    {
        (this.options, this.patches, this.machines, this.run, this.work) = (options, patches, machines, run, work);
        galerkin = new(options, patches, machines, run.Clock, work)
        {
            SingleAllowed = run.Solved?.SingleAllowed ?? true,
            Watch = run.Watch,
            Iterates = run.Iterates,
        };
        solver = new(galerkin, judged.Points, run.Clock) { Asked = judged.Asked };
    }

    /// <summary>Gives the solution and eta, and with a coarse mesh also the error in the outputs.</summary>
    public async Task<LevelResult> SolveAsync(LevelMesh next)
    {
        run.Watch?.BeginLevel(run.Levels.Count, await ExpectedSecondsAsync(next));
        var request = new MeshToSolve(next.Mesh, run.Levels.Count)
        {
            Start = next.Start,
            Hierarchy = next.Hierarchy,
            Before = run.Solved,
        };
        return await solver.SolveAsync(request, next.Coarse, run.Budget(run.Solved), run.Cancellation);
    }

    /// <summary>
    /// The loop's state after the level. If the level had no coarse mesh, its error is estimated from a reference mesh.
    /// Null if the system has no unique solution.
    /// </summary>
    public async Task<LoopState?> EstimateAsync(LevelMesh mesh, LevelResult result)
    {
        if (result is not (var report, { } level, var estimate))
        {
            return null;
        }

        var state = new LoopState(level, [.. run.Levels, report])
        {
            Hierarchy = mesh.Hierarchy,
            Amplification = estimate?.Amplification ?? run.Solved?.Amplification,
            Goal = result.Goal,
            Reference = run.Solved?.Reference,
            GivenElements = run.GivenElements,
        };
        if (ReferenceEstimator.IsNeeded(state, options))
        {
            var (error, reference) = await new ReferenceEstimator(
                solver,
                patches,
                work,
                options,
                run.ElementLimit
            ).EstimateAsync(state, run.Budget(state), run.Cancellation);
            report = report with { EstimatedError = error, EstimateTime = report.EstimateTime + run.Clock.Lap() };
            state = state with { Reference = reference, Levels = [.. run.Levels, report] };
        }

        return state with
        {
            SingleAllowed = galerkin.SingleAllowed,
        };
    }

    /// <summary>The forecast, corrected by what the last level took.</summary>
    private async Task<double> ExpectedSecondsAsync(LevelMesh next)
    {
        double forecast = LevelCost.Of(next.Mesh, options).CoreSeconds;
        if (run.Solved is { } before)
        {
            return forecast * before.LastReport.Time.TotalSeconds / LevelCost.Of(before.Last.Mesh, options).CoreSeconds;
        }

        var present = await run.Clock.StopForAsync(machines.SurveyAsync(run.Cancellation));
        return forecast / present.Sum(machine => machine.Cores);
    }
}
