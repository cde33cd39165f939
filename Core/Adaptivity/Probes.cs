using AbemCluster.Geometry;
using AbemCluster.Problems;

namespace AbemCluster.Adaptivity;

/// <summary>Where the field's error is judged: in all directions of the far field, or else at points.</summary>
internal sealed record Probes(FieldKind Kind, Point3[] Targets)
{
    /// <summary>Only a thin body of over 40 wavelengths needs more, or a list of points that fills a plane.</summary>
    private const int MostDirections = 20_000,
        MostPoints = 2000;

    private const int OwnPoints = 64;

    /// <param name="problem">The problem on the first mesh that resolves its wave.</param>
    /// <param name="points">
    /// Those that the user wants the field at. Without any, some are spread over the medium.
    /// </param>
    public static Probes For(ScatteringProblem problem, Point3[] points)
    {
        // At k = 0 a hard body has a far field, but it is zero.
        if (problem.HasFarField && (problem.Wavenumber != 0 || problem.Condition == BoundaryCondition.Soft))
        {
            double order = Directions.Order(problem);
            return new(
                FieldKind.Far,
                Directions.Even(
                    problem.Mesh.Dimension,
                    (int)Math.Min(MostDirections, problem.Mesh.Dimension == 2 ? (2 * order) + 8 : (order * order) + 16)
                )
            );
        }

        int stride = 1 + ((points.Length - 1) / MostPoints);
        return new(
            FieldKind.Near,
            points is [] ? InMedium(problem) : [.. points.Where((_, index) => index % stride == 0)]
        );
    }

    /// <summary>
    /// Around the body, or else inward from elements all over a room's wall, halfway to what lies opposite.
    /// </summary>
    private static Point3[] InMedium(ScatteringProblem problem)
    {
        var mesh = problem.Mesh;
        if (problem.Side == Side.Exterior)
        {
            Point3 centre = Box.Around(mesh.Positions).Centre;
            return Array.ConvertAll(Directions.Even(mesh.Dimension, OwnPoints), direction =>
                centre + (mesh.Diameter * direction)
            );
        }

        int count = Math.Min(OwnPoints, mesh.ElementCount);
        return
        [
            .. Enumerable
                .Range(0, count)
                .Select(n => Inward(mesh.ElementsInSpatialOrder[(int)((long)n * mesh.ElementCount / count)])),
        ];

        Point3 Inward(int element)
        {
            // The largest of these balls that touches the wall here and holds no part of the surface.
            for (double depth = mesh.Diameter / 4; ; depth /= 2)
            {
                Point3 point =
                    mesh.Elements[element].Centroid + (depth * problem.ElementSides[element] * mesh.Normals[element]);
                if (
                    depth < SurfaceLift.OnSurface * mesh.Diameter
                    || Array.TrueForAll(mesh.Elements, other => other.DistanceTo(point) > 0.9 * depth)
                )
                {
                    return point;
                }
            }
        }
    }
}
