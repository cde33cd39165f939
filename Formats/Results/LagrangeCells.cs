using AbemCluster.Formats.Meshes.Cells;
using AbemCluster.Geometry;

namespace AbemCluster.Formats.Results;

/// <summary>The nodes of the VTK Lagrange curves and triangles that show a problem's elements.</summary>
internal static class LagrangeCells
{
    /// <summary>For <see cref="LocalPolynomials"/>: a cell follows its element to a thousandth of its radius.</summary>
    private const double Tolerance = 1e-2;

    /// <summary>One sharply bent element may not make all cells larger than this.</summary>
    private const int HighestOrder = 6;

    /// <summary>VTK 9.1 crashes when it subdivides a curve, so a curve's own points must show the field.</summary>
    private const int StepsPerDegreeOnCurves = 3;

    /// <summary>The barycentric nodes of a cell that holds a level's polynomials and follows its surface.</summary>
    public static Point3[] Nodes(SurfaceRuns surface)
    {
        var (problem, mesh) = (surface.Level.Problem, surface.Level.Problem.Mesh);
        int ofSurface = mesh.IsCurved
            ? Math.Clamp(surface.Problems.Max(run => DegreeOf(run.Mesh)), 2, HighestOrder)
            : 1;
        int ofField = (mesh.Dimension == 2 ? StepsPerDegreeOnCurves : 1) * (problem.Degree + 1);
        return Nodes(mesh.Dimension - 1, Math.Max(ofSurface, ofField));

        static int DegreeOf(Mesh run) => run.Elements.Max(cell => run.Map.Polynomials.Of(cell, Tolerance).Degree);
    }

    /// <summary>
    /// In VTK's order: the corners, the nodes within each side, and then the inner nodes as a smaller triangle.
    /// </summary>
    public static Point3[] Nodes(int dimension, int order)
    {
        var lattice =
            dimension == 2
                ? NodeOrder.Rings(corners: 3, order, depth: 0)
                : [(0, 0), (order, 0), .. Enumerable.Range(1, order - 1).Select(step => (step, 0))];
        return
        [
            .. lattice.Select(at => new Point3(
                (double)(order - at.I - at.J) / order,
                (double)at.I / order,
                (double)at.J / order
            )),
        ];
    }
}
