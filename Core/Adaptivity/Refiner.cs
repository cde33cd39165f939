using AbemCluster.Geometry;
using AbemCluster.Problems;

namespace AbemCluster.Adaptivity;

/// <summary>Steps (iv) to (vi), as the refinements that lead from one level's mesh to the next.</summary>
/// <param name="problem">The problem, on any of its meshes.</param>
/// <param name="options">How to mark, and the tolerance.</param>
/// <param name="limit">That on elements.</param>
internal sealed class Refiner(ScatteringProblem problem, SolverOptions options, int? limit)
{
    /// <summary>Smaller levels cost little, and more of them make the estimated error safer.</summary>
    private const int FewestToStride = 3000;

    /// <summary>The most that one level may have over the last, by marking again.</summary>
    private const double MostGrowth = 3;

    /// <summary>Aims past the tolerance, since to miss it narrowly costs a whole level.</summary>
    private const double Overshoot = 1.15;

    /// <summary>Those before level 0. A level that is too coarse for the wave says nothing of the error.</summary>
    public IEnumerable<Refinement> First(Mesh mesh)
    {
        for (int i = 0; i < options.InitialRefinements; i++)
        {
            var refinement = Bisection.RefineUniformly(mesh);
            mesh = refinement.Mesh;
            yield return refinement;
        }

        while (
            options is { Target: not null, MaxLevels: not 0 } && Resolution.TooLong(problem, mesh) is [_, ..] tooLong
        )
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

    /// <summary>
    /// Those after a level, and the number of its elements that were marked. While a large mesh is far from the
    /// tolerance, it is marked again with the indicators that a smooth solution would have.
    /// </summary>
    /// <param name="mesh">Its mesh.</param>
    /// <param name="level">Its report.</param>
    /// <param name="indicators">Without them, the uniform refinement of step (i).</param>
    /// <param name="error">A guess of its error.</param>
    public (int Marked, List<Refinement> Steps) After(Mesh mesh, LevelReport level, double[]? indicators, double? error)
    {
        if (level.Level >= options.MaxLevels || level.EstimatedError < options.Target)
        {
            return (0, []);
        }

        if (indicators is null || options.Marking == MarkingStrategy.Uniform)
        {
            return (mesh.ElementCount, [Bisection.RefineUniformly(mesh)]);
        }

        int[] marked = Mark(mesh, indicators);
        List<Refinement> steps = [Bisection.Refine(mesh, marked)];
        double wanted = indicators.Sum() / Overshoot / (error / options.Target ?? FieldHistory.AmpleGain);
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

        return (marked.Length, steps);
    }

    private int[] Mark(Mesh mesh, double[] indicators) =>
        Marking.Mark(options.Theta, indicators, options.Marking == MarkingStrategy.Expanded ? mesh.Areas : null);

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
