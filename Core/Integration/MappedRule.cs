using AbemCluster.Geometry;

namespace AbemCluster.Integration;

/// <summary>A rule placed on a part of an element: its points from the element map, and the functions there.</summary>
/// <param name="shape">The shape functions of the whole element.</param>
/// <param name="map">The element map.</param>
/// <param name="maue">Whether the functions are the six factors of Maue's form, and not the shape functions.</param>
internal sealed class MappedRule(Shape shape, ElementMap map, bool maue)
{
    /// <summary>Maue's form has the three coordinates of curl u, and then those of n u.</summary>
    public const int MaueFactors = 6;

    private readonly Point3[] nodes = new Point3[Rules.MostPoints];
    private readonly SurfacePoint[] points = new SurfacePoint[Rules.MostPoints];
    private readonly double[] values = new double[(maue ? MaueFactors : 1) * shape.Count * Rules.MostPoints];
    private int count;

    public ReadOnlySpan<SurfacePoint> Points => points.AsSpan(0, count);

    /// <summary>One factor of one function at each point, times the weight and the Jacobian.</summary>
    public Span<double> Weighted(int factor, int function) =>
        values.AsSpan(((factor * shape.Count) + function) * count, count);

    /// <summary>Places a rule on a cell that is shrunk: its node b goes to shift + scale b.</summary>
    public void Place(in Simplex element, in Cell cell, Rule rule, Point3 shift, double scale, Point3 origin)
    {
        count = rule.Points.Length;
        for (int point = 0; point < count; point++)
        {
            nodes[point] = shift + (scale * cell.At(rule.Points[point].Node));
        }

        for (int point = 0; point < count; point++)
        {
            points[point] = map.At(element, nodes[point], origin);
        }
        Span<double> functions = stackalloc double[shape.Count];
        for (int point = 0; point < count; point++)
        {
            double weight = rule.Points[point].Weight * points[point].Jacobian;
            shape.Values(nodes[point], functions);
            if (maue)
            {
                SetMaueFactors(point, weight, functions);
                continue;
            }

            for (int function = 0; function < functions.Length; function++)
            {
                Weighted(0, function)[point] = weight * functions[function];
            }
        }
    }

    /// <summary>
    /// The curl of a shape function of degree n is n times the sum, over the corners, of that corner's curl times the
    /// function with one power less of it.
    /// </summary>
    private void SetMaueFactors(int point, double weight, ReadOnlySpan<double> functions)
    {
        Span<double> lower = stackalloc double[shape.Lower.Count];
        Span<Point3> curls = stackalloc Point3[shape.Count];
        shape.Lower.Values(nodes[point], lower);
        int[][] raised = shape.Lower.Table.Raised;
        for (int corner = 0; corner <= shape.Dimension; corner++)
        {
            Point3 curl = shape.Degree * points[point].Curl(shape.Dimension, corner);
            for (int function = 0; function < lower.Length; function++)
            {
                curls[raised[function][corner]] += lower[function] * curl;
            }
        }

        for (int function = 0; function < functions.Length; function++)
        {
            for (int axis = 0; axis < 3; axis++)
            {
                Weighted(axis, function)[point] = weight * curls[function][axis];
                Weighted(3 + axis, function)[point] = weight * functions[function] * points[point].Normal[axis];
            }
        }
    }
}
