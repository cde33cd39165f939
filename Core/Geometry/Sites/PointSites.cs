using System.Numerics.Tensors;
using MathNet.Numerics.LinearAlgebra;

namespace AbemCluster.Geometry.Sites;

/// <summary>
/// Data at scattered points. They are interpolated by moving least squares: a quadratic is fitted to the points nearby,
/// with weights that fall to 0 at the rim of the neighbourhood, so the result is continuous.
/// </summary>
internal sealed class PointSites(Point3[] nodes) : DataSites(nodes)
{
    private const int Neighbours = 12,
        Terms = 10;

    /// <summary>
    /// The radius of the neighbourhood, over the distance of the last of the <see cref="Neighbours"/>.
    /// </summary>
    private const double Margin = 1.4;

    /// <summary>Points on a surface leave some slopes and curvatures open. These penalties keep them small.</summary>
    private const double OnSlopes = 1e-7,
        OnCurvatures = 1e-5;

    private readonly Lazy<(BoxTree Tree, double Reach)> search = new(() =>
        (BoxTree.Of(nodes), Math.Max(2 * Box.Around(nodes).Diagonal / Math.Sqrt(nodes.Length), 1e-12))
    );

    public override Stencil At(Point3 point)
    {
        var ((tree, reach), last) = (search.Value, Math.Min(Neighbours, Nodes.Length) - 1);
        for (; ; reach *= 1.5)
        {
            var near = Within(tree, point, reach, node => (Nodes[node] - point).Length);
            if (
                near.Count > last
                && Math.Max(Margin * near[last].Distance, double.Epsilon) is var radius
                && radius <= reach
            )
            {
                near.RemoveAll(one => one.Distance >= radius);
                return near is [_, _, ..]
                    ? new(Fit(point, near, radius), near[0].Distance, radius / 3)
                    : new([new(near[0].Item, 1)], near[0].Distance, double.PositiveInfinity);
            }
        }
    }

    private SiteWeight[] Fit(Point3 point, List<(int Item, double Distance)> near, double radius)
    {
        var (rows, normal) = (new double[near.Count][], new double[Terms * Terms]);
        double[] weights =
        [
            .. near.Select(one => Math.Pow(1 - (one.Distance / radius), 4) * (1 + (4 * one.Distance / radius))),
        ];
        for (int n = 0; n < rows.Length; n++)
        {
            var (x, y, z) = 1 / radius * (Nodes[near[n].Item] - point);
            rows[n] = [1, x, y, z, x * x, y * y, z * z, x * y, y * z, z * x];
            for (int i = 0; i < Terms; i++)
            {
                var column = normal.AsSpan(Terms * i, Terms);
                TensorPrimitives.MultiplyAdd(rows[n], weights[n] * rows[n][i], column, column);
            }
        }

        for (int i = 1; i < Terms; i++)
        {
            normal[(Terms + 1) * i] += normal[0] * (i <= 3 ? OnSlopes : OnCurvatures);
        }

        // The fit's value at the point is its constant term.
        double[] first = CreateMatrix
            .Dense(Terms, Terms, normal)
            .LU()
            .Solve(CreateVector.Dense(Terms, i => i == 0 ? 1.0 : 0))
            .AsArray();
        return
        [
            .. near.Select((one, n) => new SiteWeight(one.Item, weights[n] * TensorPrimitives.Dot(rows[n], first))),
        ];
    }
}
