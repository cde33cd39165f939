namespace AbemCluster.Geometry;

/// <summary>The point of a surface that is nearest to a given one.</summary>
/// <param name="Element">An element that it lies on.</param>
/// <param name="Position">Where it is.</param>
/// <param name="Outward">
/// The sum of the normals around it, weighted by their angles. That tells outside from inside at an edge or a vertex,
/// however it is meshed.
/// </param>
internal readonly record struct Foot(int Element, Point3 Position, Point3 Outward)
{
    /// <param name="mesh">The surface.</param>
    /// <param name="point">The given point.</param>
    /// <param name="near">The elements to search, which include the nearest.</param>
    /// <param name="side">The sign that an element's normal gets.</param>
    /// <param name="rounding">The foot is on an element, an edge or a vertex if it is this near to it.</param>
    public static Foot Of(Mesh mesh, Point3 point, List<int> near, Func<int, int> side, double rounding)
    {
        int nearest = near.MinBy(element => mesh.Map.Distance(mesh.Elements[element], point));
        Point3 foot = mesh.IsCurved
            ? mesh.At(nearest, mesh.Map.Nearest(mesh.Elements[nearest], point).Node).Position
            : mesh.Elements[nearest].Nearest(point);
        Point3 outward = default;
        foreach (int element in near.Where(element => mesh.Map.IsWithin(mesh.Elements[element], foot, 2 * rounding)))
        {
            var tangent = mesh.Map.Tangent(mesh.Elements[element], foot);
            outward += side(element) * AngleAt(tangent, foot, rounding) * tangent.AreaVector.Unit();
        }

        return new(nearest, foot, outward);
    }

    /// <summary>The angle that a triangle covers around a point of the surface. Segments at it count alike.</summary>
    private static double AngleAt(Simplex triangle, Point3 foot, double rounding)
    {
        double angle = triangle.DistanceTo(foot) <= rounding ? 2 * Math.PI : 0;
        for (int corner = 0; corner < 3 && triangle.Dimension == 2; corner++)
        {
            Point3 at = triangle[corner],
                next = triangle[(corner + 1) % 3],
                last = triangle[(corner + 2) % 3];
            if ((at - foot).Length <= rounding)
            {
                return Math.Atan2(2 * triangle.AreaVector.Length, (next - at).Dot(last - at));
            }

            angle = Simplex.Segment(at, next).DistanceTo(foot) <= rounding ? Math.PI : angle;
        }

        return angle;
    }
}
