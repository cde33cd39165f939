using MathNet.Numerics.Integration;

namespace AbemCluster.Geometry;

/// <summary>The areas of curved elements and the volumes under them, by Gauss rules.</summary>
internal static class CurvedMeasures
{
    private const double Digits = 12;

    private const int FewestPoints = 3,
        MostPoints = 16;

    private static readonly GaussLegendreRule?[] Rules = new GaussLegendreRule?[MostPoints + 1];

    public static double Area(ElementMap map, in Simplex element) => Integral(map, element, element.A, _ => 1);

    /// <summary>That of the cone from an apex over the element. It is negative if the element faces the apex.</summary>
    public static double Volume(ElementMap map, in Simplex element, Point3 apex) =>
        Integral(map, element, apex, point => point.Position.Dot(point.Normal)) / (element.Dimension + 1);

    private static double Integral(ElementMap map, in Simplex element, Point3 origin, Func<SurfacePoint, double> of)
    {
        // The error of n points is about the power 2 n of this ratio.
        double ratio = Math.Min(0.5, element.Radius / map.SmoothLength(element));
        int count = Math.Clamp((int)Math.Ceiling(-Digits / (2 * Math.Log10(ratio))), FewestPoints, MostPoints);
        var rule = Rules[count] ??= new(0, 1, count);
        double sum = 0;
        for (int i = 0; i < count; i++)
        {
            double u = rule.GetAbscissa(i);
            for (int j = 0; j < (element.Dimension == 2 ? count : 1); j++)
            {
                var (v, weight) =
                    element.Dimension == 2 ? ((1 - u) * rule.GetAbscissa(j), 2 * (1 - u) * rule.GetWeight(j)) : (0, 1);
                var point = map.At(element, new(1 - u - v, u, v), origin);
                sum += rule.GetWeight(i) * weight * point.Jacobian * of(point);
            }
        }

        return sum * element.Measure;
    }
}
