using AbemCluster.Geometry;
using AbemCluster.Problems;

namespace AbemCluster.Formats.Results;

/// <summary>The nodes of the VTK Lagrange curves and triangles that show a problem's elements.</summary>
internal static class LagrangeCells
{
    /// <summary>For <see cref="LocalPolynomials"/>: a cell follows its element to a thousandth of its radius.</summary>
    private const double Tolerance = 1e-2;

    /// <summary>One sharply bent element may not make all cells larger than this.</summary>
    private const int HighestOrder = 6;

    /// <summary>The barycentric nodes of a cell that holds the problem's polynomials and follows its surface.</summary>
    public static Point3[] Nodes(ScatteringProblem problem)
    {
        var mesh = problem.Mesh;
        int ofSurface = mesh.IsCurved
            ? Math.Clamp(mesh.Elements.Max(cell => mesh.Map.Polynomials.Of(cell, Tolerance).Degree), 2, HighestOrder)
            : 1;
        return Nodes(mesh.Dimension - 1, Math.Max(ofSurface, problem.Degree + 1));
    }

    /// <summary>
    /// In VTK's order: the corners, the nodes within each side, and then the inner nodes as a smaller triangle.
    /// </summary>
    public static Point3[] Nodes(int dimension, int order)
    {
        List<Point3> nodes = [];
        for (int inset = 0; inset <= (dimension == 2 ? order / 3 : 0); inset++)
        {
            int steps = order - (3 * inset);
            Point3 shift = new(inset, inset, inset);
            for (int corner = 0; corner <= (steps > 0 ? dimension : 0); corner++)
            {
                nodes.Add(shift + (steps * Point3.Axis(corner)));
            }

            for (int side = 0; side < (dimension == 2 ? 3 : 1); side++)
            {
                for (int step = 1; step < steps; step++)
                {
                    nodes.Add(shift + ((steps - step) * Point3.Axis(side)) + (step * Point3.Axis((side + 1) % 3)));
                }
            }
        }

        return [.. nodes.Select(node => new Point3(node.X / order, node.Y / order, node.Z / order))];
    }
}
