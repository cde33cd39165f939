using AbemCluster.Fields;
using AbemCluster.Geometry;
using AbemCluster.Problems;

namespace AbemCluster.Estimation;

/// <summary>
/// The factor rho by which a uniform step divides each coarse element's part of the error. It is measured as the fall
/// of eta^2 around the element: 2 at a rim, 2^(2 p + 3) where the solution is smooth, and near 1 while a detail is not
/// resolved.
/// </summary>
internal static class Contraction
{
    /// <summary>The contraction of the error that flat facets make on a curved surface, which goes as h^2.</summary>
    public const double OfFacets = 4;

    /// <summary>The smallest contraction assumed, even where eta^2 falls by less or grows.</summary>
    private const double Least = 1.25;

    /// <summary>The contraction at a screen's rim, which is the slowest asymptotic rate.</summary>
    public const double AtRim = 2;

    /// <summary>A smooth dual's contraction is taken to be this fitted power of the solution's.</summary>
    private const double SmoothDual = 0.75;

    public static double[] Of(MeshPair pair, double[] fineIndicators)
    {
        var mesh = pair.Coarse.Problem.Mesh;
        double smooth = Math.Pow(2, (2 * pair.Coarse.Problem.Degree) + 3);
        return
        [
            .. Around(mesh, pair.Coarse.Indicators)
                .Zip(Around(mesh, pair.SumOverSons(son => fineIndicators[son])), (coarse, fine) =>
                    fine > 0 ? Math.Clamp(coarse / fine, Least, smooth) : smooth
                ),
        ];
    }

    /// <summary>
    /// For each coarse element, the error that is left after a uniform step, over the change that the step made. An
    /// output errs by the product of the solution's and the dual's errors, so that is 1 / (sqrt(rho rho') - 1). The
    /// dual's rho' is not measured, and counts as at a rim. Only a far field's dual is known to be as smooth as the
    /// surface, so away from singular edges it contracts nearly as the solution does.
    /// </summary>
    public static double[] Tails(MeshPair pair, double[] contractions, FieldKind output)
    {
        var problem = pair.Coarse.Problem;

        // An impedance gives the single layer a mass term, which converges only as h^(2 p + 2).
        double most = problem.ConditionsInUse.Any(condition =>
            condition.Kind is ConditionKind.Impedance or ConditionKind.Admittance
        )
            ? Math.Pow(2, (2 * problem.Degree) + 1)
            : double.PositiveInfinity;
        return
        [
            .. contractions.Select(
                (rho, element) =>
                {
                    double dual =
                        output == FieldKind.Far && pair.IsSmooth[element]
                            ? Math.Clamp(Math.Pow(rho, SmoothDual), AtRim, most)
                            : AtRim;
                    return 1 / (Math.Min(rho, Math.Sqrt(rho * dual)) - 1);
                }
            ),
        ];
    }

    /// <summary>For each element, the sum of the values on the elements at each of its corners.</summary>
    private static double[] Around(Mesh mesh, double[] values)
    {
        var (atVertex, around) = (new double[mesh.Positions.Length], new double[values.Length]);
        for (int corner = 0; corner < mesh.AllCorners.Length; corner++)
        {
            atVertex[mesh.AllCorners[corner]] += values[corner / mesh.Dimension];
        }

        for (int corner = 0; corner < mesh.AllCorners.Length; corner++)
        {
            around[corner / mesh.Dimension] += atVertex[mesh.AllCorners[corner]];
        }

        return around;
    }
}
