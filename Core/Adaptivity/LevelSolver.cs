using AbemCluster.Estimation;
using AbemCluster.Fields;
using AbemCluster.Geometry;
using AbemCluster.Levels;
using AbemCluster.Planning;
using AbemCluster.Spooling;

namespace AbemCluster.Adaptivity;

/// <summary>The mesh whose uniform refinement is a level's mesh.</summary>
/// <param name="Mesh">The coarse mesh.</param>
/// <param name="Solved">Its solution, if it was a level itself.</param>
internal sealed record CoarseMesh(SpooledMesh Mesh, SpooledLevel? Solved = null);

/// <summary>A level, and what is known of its error.</summary>
/// <param name="Report">The level's report. It has an estimated error if there was a coarse mesh.</param>
/// <param name="Level">The solution; null if the system has no unique one.</param>
/// <param name="Estimate">The error estimate; null if the system or a dual problem has no unique solution.</param>
internal sealed record LevelResult(LevelReport Report, SpooledLevel? Level = null, ErrorEstimate? Estimate = null)
{
    /// <summary>Where the error of the discretisation comes from, if there was a coarse mesh.</summary>
    public SpooledGoal? Goal { get; init; }
}

/// <summary>
/// Solves a level and estimates the error in its outputs. If the inner tolerances prove too loose for the amplification
/// that it measures, it solves the level again with tighter ones.
/// </summary>
/// <param name="galerkin">Solves each mesh.</param>
/// <param name="points">The points at which the user wants the field.</param>
/// <param name="clock">The run's clock.</param>
internal sealed class LevelSolver(GalerkinSolver galerkin, Point3[] points, RunClock clock)
{
    /// <summary>
    /// The most solves of one level. An inexact matrix can hide much of its own amplification, so a second solve may
    /// not be enough.
    /// </summary>
    private const int MostAttempts = 4;

    /// <summary>The factor on a first estimate whose meshes miss a detail.</summary>
    private const double Unresolved = 5;

    /// <summary>With a tolerance in dB, the values that it holds for.</summary>
    public AskedValues? Asked { get; init; }

    public async Task<LevelResult> SolveAsync(
        MeshToSolve request,
        CoarseMesh? coarse,
        InnerBudget budget,
        CancellationToken cancellation
    )
    {
        var (probes, spent) = (Probes.For(request.Mesh, points), new LevelReport());
        InnerCheck? looser = null;
        for (int attempt = 1; ; attempt++)
        {
            var (pair, coarseTime) = await SolveCoarseAsync(request, coarse, budget, cancellation);
            request = request with { Coarse = pair, Start = attempt == 1 && pair is not null ? [] : request.Start };
            var result = await galerkin.SolveAsync(request, budget, cancellation);
            spent = result.Report.After(spent);
            if (result is not { Solved: { } solved, Report.Unknowns: > 0 })
            {
                return result.Solved is { } given && request.Mesh.Base.Formulation.IsExplicit
                    ? await ExplicitLevel.EstimateAsync(given, pair, (probes, Asked), WithEstimateTime(), cancellation)
                    : new(WithEstimateTime(), result.Solved?.Level);
            }

            var outputs = await solved.OutputsAsync(probes, pair?.Solved, cancellation);
            var (weighted, share) = await ValueWeights.ApplyAsync(Asked, solved, pair?.Solved, outputs, cancellation);
            if (await solved.EstimateErrorAsync(weighted, pair, cancellation) is not var (estimate, goal))
            {
                // The system is singular for the dual problem, so nothing bounds its amplification.
                return new(WithEstimateTime() with { InnerError = 1 }, solved.Level);
            }

            goal =
                request.Level == 1 && pair?.Solved is { } before
                    ? RaisedIfUnresolved(goal!, before, solved.Level)
                    : goal;
            var check = new InnerCheck(estimate, result, looser);
            (spent, budget) = (WithEstimateTime(), budget with { Amplification = check.Amplification });
            double slack = pair is null ? result.Tolerances.Slack : 1;
            bool allowed = budget.Allows(check.Error / slack, goal?.Errors.Sum()),
                incurable = !allowed && !galerkin.TolerancesFor(request, budget).IsTighterThan(result.Tolerances);
            if (allowed || incurable || attempt == MostAttempts)
            {
                double? ofFacets = request.IsLevel
                    ? await GeometryError.OfAsync(solved, outputs[0], request.Before?.LastReport, cancellation)
                    : null;
                spent = spent.After(new() { EstimateTime = clock.Lap() }) with
                {
                    GeometryError = ofFacets,
                    ShareInNorms = share,
                };
                estimate = estimate with { Amplification = check.Amplification };
                return Finish(spent, solved.Level, estimate, goal, incurable ? check.WorstError : check.Error);
            }

            looser = check;
            request = request with { Start = solved.Level.Densities };
            coarse = coarse is null ? null : new(coarse.Mesh);

            LevelReport WithEstimateTime() => spent.After(new() { EstimateTime = coarseTime + clock.Lap() });
        }
    }

    /// <summary>
    /// Raises a run's first estimate if its elements are long and eta^2 has fallen more slowly than at a rim. There is
    /// then a detail, such as a narrow gap, that neither mesh sees and that no level has been refined for yet.
    /// </summary>
    private static SpooledGoal RaisedIfUnresolved(SpooledGoal goal, SpooledLevel coarse, SpooledLevel fine) =>
        fine.Problem.HasLongElements && coarse.EtaSquared < 0.9 * Contraction.AtRim * fine.EtaSquared
            ? goal with
            {
                Errors = goal.Errors.Select(error => Unresolved * error).Spooled(),
            }
            : goal;

    private static LevelResult Finish(
        LevelReport report,
        SpooledLevel level,
        ErrorEstimate estimate,
        SpooledGoal? goal,
        double inner
    )
    {
        inner += estimate.OfDeviation;

        // Where eta is 0 the incident field meets the condition by itself, and there is no need of a second mesh.
        double? error =
            goal is not null ? double.Hypot(goal.Errors.Sum(), inner)
            : report.EtaSquared == 0 && level.Mesh.Census.AllowsComparison ? 0
            : null;
        report = report with
        {
            EstimatedError = error,
            InnerError = inner,
            Amplification = estimate.Amplification.Matrix,
        };
        return new(report, level, estimate) { Goal = goal };
    }

    /// <summary>
    /// Solves the coarse mesh unless it is solved already. It is null if there is no coarse mesh, or its system
    /// has no unique solution.
    /// </summary>
    private async Task<(CoarseMesh? Solved, TimeSpan Time)> SolveCoarseAsync(
        MeshToSolve request,
        CoarseMesh? coarse,
        InnerBudget budget,
        CancellationToken cancellation
    )
    {
        if (coarse is not { Solved: null })
        {
            return (coarse, TimeSpan.Zero);
        }

        var own = new MeshToSolve(coarse.Mesh, request.Level) { Before = request.Before, IsLevel = false };
        var result = await galerkin.SolveAsync(own, budget, cancellation);
        return (result.Solved is null ? null : coarse with { Solved = result.Solved.Level }, result.Report.Time);
    }
}
