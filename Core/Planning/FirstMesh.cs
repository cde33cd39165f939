using AbemCluster.Geometry;
using AbemCluster.Problems;

namespace AbemCluster.Planning;

/// <summary>
/// The coarse mesh whose uniform refinement is expected to reach a tolerance, as far as the wave decides that. Starting
/// from it saves the levels that would lead there.
/// </summary>
internal static class FirstMesh
{
    /// <summary>An element is bisected if it is this many times the wanted size.</summary>
    private const double Slack = 1.2;

    /// <summary>The wanted size of an element, as the side of an equilateral one.</summary>
    public static double Size(ScatteringProblem problem, double tolerance)
    {
        double h = double.Parse(Environment.GetEnvironmentVariable("H") ?? "0", System.Globalization.CultureInfo.InvariantCulture);
        return problem.Wavelength * (h > 0 ? h : 0.42 * (problem.Degree + 1) * Math.Pow(tolerance / 1e-2, 1.0 / ((2 * problem.Degree) + 3)));
    }

    /// <summary>The mesh with the fewest elements, among a few regular divisions that are each finished by bisection.</summary>
    public static Mesh For(ScatteringProblem problem, double tolerance, double mostElements)
    {
        var (mesh, size) = (problem.Mesh, Size(problem, tolerance));
        double enough = Math.Ceiling(mesh.Elements.Max(element => SizeOf(element)) / (Slack * size));
        Mesh? best = null;
        for (int parts = 1; parts <= Math.Max(1, enough); parts = Math.Max(parts + 1, parts * 9 / 8))
        {
            double most = Math.Min(mostElements, best?.ElementCount ?? int.MaxValue);
            if (mesh.ElementCount * Math.Pow(parts, mesh.Dimension - 1) <= most)
            {
                best = Bisected(problem, parts == 1 ? mesh : RegularRefinement.Divide(mesh, parts), size, most) ?? best;
            }
        }

        return best ?? mesh;
    }

    /// <summary>It is twice the root of the corners' mean squared distance from the centroid, times the root of 3 / 4.</summary>
    private static double SizeOf(in Simplex element)
    {
        Point3 ab = element.B - element.A,
            bc = element.C - element.B,
            ca = element.A - element.C;
        return element.Dimension == 1 ? ab.Length : Math.Sqrt((ab.Dot(ab) + bc.Dot(bc) + ca.Dot(ca)) / 3);
    }

    /// <summary>Null if it would have too many elements.</summary>
    private static Mesh? Bisected(ScatteringProblem problem, Mesh mesh, double size, double mostElements)
    {
        while (mesh.ElementCount <= mostElements)
        {
            var tooLarge = Enumerable.Range(0, mesh.ElementCount).Where(element => SizeOf(mesh.Elements[element]) > Slack * size);
            if (tooLarge.Union(Resolution.TooCoarseToCompare(problem, mesh)).ToArray() is not [_, ..] marked)
            {
                return mesh;
            }

            mesh = Bisection.Refine(mesh, marked).Mesh;
        }

        return null;
    }
}
