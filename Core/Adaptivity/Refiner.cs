using AbemCluster.Geometry;
using AbemCluster.Problems;

namespace AbemCluster.Adaptivity;

/// <summary>Steps (iv) to (vi), as the refinements that lead from one level's mesh to the next.</summary>
/// <param name="problem">The problem, on any of its meshes.</param>
/// <param name="options">How to mark, and the tolerance.</param>
/// <param name="limit">The most elements that a mesh may have.</param>
internal sealed class Refiner(ScatteringProblem problem, SolverOptions options, int? limit)
{
    /// <summary>Smaller levels cost little, so each of the paper's markings is solved.</summary>
    private const int FewestToStride = 3000;

    /// <summary>The most that one level may have over the last, by marking again.</summary>
    private const double MostGrowth = 3;

    /// <summary>Aims past the tolerance, since to miss it narrowly costs a whole level.</summary>
    private const double Overshoot = 1.15;

    /// <summary>The fall of eta^2 that is aimed at while nothing is known of the error.</summary>
    private const double BlindGain = 2.5;

    /// <summary>Those before level 0. A level that is too coarse for the wave says nothing of the error.</summary>
    public IEnumerable<Refinement> First(Mesh mesh)
    {
        for (int i = 0; i < options.InitialRefinements; i++)
        {
            var refinement = Bisection.RefineUniformly(mesh);
            mesh = refinement.Mesh;
            yield return refinement;
        }

        while (options.MaxLevels != 0 && Unresolved(mesh) is [_, ..] tooLong)
        {
            var refinement =
                options.Marking == MarkingStrategy.Uniform
                    ? Bisection.RefineUniformly(mesh)
                    : Bisection.Refine(mesh, tooLong);
            mesh = refinement.Mesh;
            if (mesh.ElementCount > limit)
            {
                break;
            }

            yield return refinement;
        }
    }

    /// <param name="state">The run after a solved level.</param>
    /// <param name="stalled">Whether the run has stalled. Goal-oriented marking is then expanded.</param>
    public RefinementPlan After(LoopState state, bool stalled)
    {
        var mesh = state.Last.Problem.Mesh;
        return options.ChosenMarking switch
        {
            MarkingStrategy.Uniform => RefinementPlan.Uniform(mesh),
            MarkingStrategy.Goal when state.Goal is { } goal => new GoalRefiner(options, limit).After(
                goal,
                state.LastReport.InnerError ?? 0,
                expanded: stalled
            ),

            // Goal indicators need a uniform step. If the limit leaves no room for one, eta^2 is the only guide.
            MarkingStrategy.Goal when !((long)mesh.Sons * mesh.ElementCount > limit) => RefinementPlan.Uniform(mesh),
            _ => ByEta(mesh, state.LastReport, state.Last.Indicators, state.Reference?.Guess(state.Last)),
        };
    }

    /// <summary>
    /// The paper's marking. While a large mesh is far from the tolerance, it is marked again with the indicators that a
    /// smooth solution would have.
    /// </summary>
    /// <param name="mesh">The level's mesh.</param>
    /// <param name="level">Its report.</param>
    /// <param name="indicators">Its eta(T)^2.</param>
    /// <param name="error">A guess of its error.</param>
    private RefinementPlan ByEta(Mesh mesh, LevelReport level, double[] indicators, double? error)
    {
        var from = mesh;
        int[] marked = Mark(mesh, indicators);
        List<Refinement> steps = [Bisection.Refine(mesh, marked)];
        double wanted = indicators.Sum() / Overshoot / (error / options.Target ?? BlindGain);
        while (options.Target is not null && level.Unknowns >= FewestToStride)
        {
            (indicators, mesh) = (Expected(mesh, steps[^1], indicators), steps[^1].Mesh);
            if (
                indicators.Sum() <= wanted
                || Bisection.Refine(mesh, Mark(mesh, indicators)) is var next
                    && next.Mesh.ElementCount > Math.Min(MostGrowth * level.Elements, limit ?? int.MaxValue)
            )
            {
                break;
            }

            steps.Add(next);
        }

        return new(marked.Length, from, steps);
    }

    private int[] Unresolved(Mesh mesh) =>
        options.ChosenMarking == MarkingStrategy.Goal
            ? [.. Resolution.TooCoarseToCompare(problem, mesh).Union(Resolution.TooLongForSources(problem, mesh))]
        : options.Target is null ? []
        : Resolution.TooLong(problem, mesh);

    private int[] Mark(Mesh mesh, double[] indicators) =>
        Marking.Mark(options.Theta, indicators, options.Marking == MarkingStrategy.Doerfler ? null : mesh.Areas);

    /// <summary>eta(T)^2 goes as |T| h^(2 p + 3).</summary>
    private double[] Expected(Mesh coarse, Refinement refinement, double[] indicators)
    {
        double power = 1 + (((2.0 * problem.Degree) + 3) / (coarse.Dimension - 1));
        return
        [
            .. refinement.Parents.Zip(refinement.Mesh.Areas, (parent, area) =>
                indicators[parent] * Math.Pow(area / coarse.Areas[parent], power)
            ),
        ];
    }
}
