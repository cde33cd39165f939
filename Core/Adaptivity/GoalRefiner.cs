using AbemCluster.Estimation;
using AbemCluster.Geometry;

namespace AbemCluster.Adaptivity;

/// <summary>
/// Goal-oriented marking. It refines the coarse mesh of a level by Dörfler's rule on the <see cref="GoalIndicators"/>,
/// again and again with the indicators that are expected after each round. A uniform step then gives the next level.
/// </summary>
/// <param name="options">Theta and the tolerance.</param>
/// <param name="limit">The most elements that a mesh may have.</param>
internal sealed class GoalRefiner(SolverOptions options, int? limit)
{
    /// <summary>The part of the tolerance that is aimed at, since to miss it narrowly costs a whole level.</summary>
    private const double Aim = 0.8;

    /// <summary>
    /// From one level to the next, the error is to fall by no more than this. Indicators foresee no further.
    /// </summary>
    private const double MostGain = 4;

    /// <summary>The most elements that a level may have over the last, by marking again.</summary>
    private const double MostGrowth = 3;

    /// <param name="goal">Those of the level.</param>
    /// <param name="innerError">The part of its error that no refinement removes.</param>
    /// <param name="expanded">Whether to mark as many of the largest elements too.</param>
    public RefinementPlan After(GoalIndicators goal, double innerError, bool expanded)
    {
        var mesh = goal.Mesh;
        double wanted = Wanted(goal.Errors.Sum(), innerError),
            most = Math.Min(MostGrowth * mesh.ElementCount, limit / mesh.Sons ?? double.PositiveInfinity);
        int[] marked = Mark(goal);
        List<Refinement> steps = [Bisection.Refine(mesh, marked)];
        while (
            (goal = Expected(goal, steps[^1])).Errors.Sum() > wanted
            && Bisection.Refine(goal.Mesh, Mark(goal)) is var next
            && next.Mesh.ElementCount <= most
        )
        {
            steps.Add(next);
        }

        return new(
            mesh.Sons * marked.Length,
            mesh,
            [.. steps, Bisection.RefineUniformly(goal.Mesh)],
            Compare: true
        );

        int[] Mark(GoalIndicators by) => Marking.Mark(options.Theta, by.Errors, expanded ? by.Mesh.Areas : null);
    }

    /// <summary>The way to the tolerance is divided into equal factors.</summary>
    private double Wanted(double error, double innerError)
    {
        if (options.Target is not { } target)
        {
            return error / Math.Sqrt(MostGain);
        }

        double gain = Math.Max(
            1 / Aim,
            error / (Aim * Math.Sqrt(Math.Max((target * target) - (innerError * innerError), target * target / 16)))
        );
        return error / Math.Pow(gain, 1 / Math.Ceiling(Math.Log(gain, MostGain)));
    }

    /// <summary>The sons of a uniform step share their parent's error over its contraction.</summary>
    private static GoalIndicators Expected(GoalIndicators goal, Refinement refinement)
    {
        double[] contractions = Array.ConvertAll(refinement.Parents, parent => goal.Contractions[parent]);
        return new(refinement.Mesh, [.. refinement.Parents.Select(Error)], contractions);

        double Error(int parent, int son) =>
            goal.Errors[parent]
            * Math.Pow(
                refinement.Mesh.Areas[son] / goal.Mesh.Areas[parent],
                1 + Math.Log(Math.Max(contractions[son], Contraction.AtRim), goal.Mesh.Sons)
            );
    }
}
