using AbemCluster.Estimation;
using AbemCluster.Geometry;

namespace AbemCluster.Adaptivity;

/// <summary>The mesh that a level's is the uniform refinement of.</summary>
/// <param name="Mesh">That mesh.</param>
/// <param name="Uniform">The refinement.</param>
/// <param name="Solved">Its solution, if it was a level itself.</param>
internal sealed record CoarseMesh(Mesh Mesh, Refinement Uniform, SolvedLevel? Solved = null);

/// <summary>A level, and what is known of its error.</summary>
/// <param name="Report">With the estimated error, if there was a coarse mesh.</param>
/// <param name="Level">None if the system has no unique solution.</param>
/// <param name="Estimate">None then too, or if that holds for a dual problem.</param>
internal sealed record LevelResult(LevelReport Report, SolvedLevel? Level = null, ErrorEstimate? Estimate = null);

/// <summary>
/// Solves a level and estimates the error in its outputs. If the inner tolerances prove too loose for the amplification
/// that it measures, it solves the level again with tighter ones.
/// </summary>
/// <param name="galerkin">Solves each mesh.</param>
/// <param name="points">Those at which the user wants the field.</param>
/// <param name="clock">The run's.</param>
internal sealed class LevelSolver(GalerkinSolver galerkin, Point3[] points, RunClock clock)
{
    /// <summary>
    /// An inexact matrix can hide much of its own amplification, so one more solve may not be enough.
    /// </summary>
    private const int MostAttempts = 4;

    /// <summary>A measurement is the difference of two errors, which are often alike.</summary>
    private const double Safety = 2;

    /// <summary>It may also be small by chance, so it lowers the prediction by no more than this factor.</summary>
    private const double MostRelief = 30;

    public async Task<LevelResult> SolveAsync(
        SolveRequest request,
        CoarseMesh? coarse,
        InnerBudget budget,
        CancellationToken cancellation
    )
    {
        var (probes, spent) = (Probes.For(request.Problem, points), new LevelReport());
        (Output[] Outputs, SolveResult Result)? looser = null;
        for (int attempt = 1; ; attempt++)
        {
            (var pair, spent) = await SolveCoarseAsync(request, coarse, budget, spent, cancellation)
                .ConfigureAwait(false);
            request = request with { Start = looser is null ? pair?.Prolonged ?? request.Start : request.Start };
            var result = await galerkin.SolveAsync(request, budget, cancellation).ConfigureAwait(false);
            var estimate = result is { Solved: not null, Report.Unknowns: > 0 }
                ? await ErrorEstimate.OfAsync(result.Solved, pair, probes, cancellation).ConfigureAwait(false)
                : null;
            spent = result.Report.After(spent).After(new() { EstimateTime = clock.Lap() });
            if (result.Solved is not { } solved || estimate is null)
            {
                return new(spent, result.Solved?.Level);
            }

            (estimate, double inner) = CheckInnerError(estimate, result, looser);
            double? discretisation = estimate.Goal?.Errors.Sum();
            budget = budget with { Amplification = estimate.Amplification };
            if (
                inner <= Math.Max(budget.Allowed, InnerBudget.Share * discretisation ?? 0)
                || attempt == MostAttempts
                || !galerkin.TolerancesFor(solved.Formulation, request, budget).IsTighterThan(result.Tolerances)
            )
            {
                var report = spent with
                {
                    EstimatedError = discretisation is { } error ? double.Hypot(error, inner) : null,
                    InnerError = inner,
                    Amplification = estimate.Amplification.Matrix,
                };
                return new(report, solved.Level, estimate);
            }

            looser = (estimate.Outputs, result);
            (request, coarse) = (
                request with
                {
                    Start = solved.Level.Densities,
                },
                coarse is null ? null : coarse with { Solved = null }
            );
        }
    }

    /// <summary>
    /// The amplification predicts the inner error. Two measurements check and correct that: how far the two meshes'
    /// matrices disagree, and how far the outputs have moved since a looser solve.
    /// </summary>
    private static (ErrorEstimate Estimate, double Inner) CheckInnerError(
        ErrorEstimate estimate,
        SolveResult result,
        (Output[] Outputs, SolveResult Result)? looser
    )
    {
        double predicted = Predicted(result);
        double?[] measured =
        [
            estimate.Inconsistency,
            looser is var (outputs, before) && Predicted(before) > 0
                ? Output.Distance(estimate.Outputs, outputs) * predicted / Predicted(before)
                : null,
        ];
        double inner = measured.Max() is { } most ? Math.Max(Safety * most, predicted / MostRelief) : predicted;
        return (
            estimate with
            {
                Amplification = estimate.Amplification.Times(predicted > 0 ? inner / predicted : 1),
            },
            inner
        );

        double Predicted(SolveResult of) => estimate.Amplification.Error(of.Tolerances.Operators, of.Residual);
    }

    /// <summary>
    /// There is no pair if the coarse system has no unique solution. Its time counts as the estimate's.
    /// </summary>
    private async Task<(MeshPair? Pair, LevelReport Spent)> SolveCoarseAsync(
        SolveRequest request,
        CoarseMesh? coarse,
        InnerBudget budget,
        LevelReport spent,
        CancellationToken cancellation
    )
    {
        if (coarse is not { Solved: null })
        {
            return (coarse is null ? null : new(coarse.Solved, coarse.Uniform), spent);
        }

        var own = new SolveRequest(request.Problem.On(coarse.Mesh), request.Level)
        {
            Before = request.Before,
            IsLevel = false,
        };
        var result = await galerkin.SolveAsync(own, budget, cancellation).ConfigureAwait(false);
        return (
            result.Solved is null ? null : new(result.Solved.Level, coarse.Uniform),
            spent.After(new() { EstimateTime = result.Report.Time })
        );
    }
}
