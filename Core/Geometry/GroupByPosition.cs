namespace AbemCluster.Geometry;

/// <summary>
/// A group that is chosen by position. It has the elements whose centres meet all the conditions given.
/// </summary>
internal sealed record GroupByPosition(string Name)
{
    /// <summary>The group's area may differ by this part from that of the surface which was meant.</summary>
    private const double Jagged = 0.02;

    public Box? Box { get; init; }

    public (Point3 Centre, double Radius)? Ball { get; init; }

    /// <summary>A unit vector, and the most degrees between it and the normal.</summary>
    public (Point3 Direction, double Angle)? Facing { get; init; }

    /// <summary>Of the other conditions' elements, only the one nearest to this point is taken.</summary>
    public Point3? Near { get; init; }

    /// <summary>The mesh with this group.</summary>
    /// <exception cref="InputException">The name is taken, or no element is chosen.</exception>
    public Mesh AddTo(Mesh mesh)
    {
        InputException.Unless(
            mesh.Groups.All(group => group.Name != Name),
            $"There is a group '{Name}' already. A group that is chosen by position needs a new name."
        );
        int[] all = (0..mesh.ElementCount).Indices(),
            chosen = Array.FindAll(all, element => Holds(mesh, mesh.Centre(element)));
        InputException.Unless(
            chosen.Length > 0,
            $"The group '{Name}' is empty: no element has its centre there. Positions are in metres, and the mesh lies "
                + $"between {mesh.Bounds.Low} and {mesh.Bounds.High}."
        );
        chosen = Near is { } point
            ? [chosen.MinBy(element => mesh.Map.Distance(mesh.Elements[element], point))]
            : chosen;

        var grouped = mesh.With(new(Name, null, chosen));
        double area = chosen.Sum(element => mesh.TrueAreas[element]),
            meant = Near is null ? all.Sum(element => mesh.TrueAreas[element] * Share(mesh, element)) : area;
        if (Math.Abs(area - meant) > Jagged * meant)
        {
            grouped.Warnings =
            [
                .. mesh.Warnings,
                $"The group '{Name}' is made of whole elements, so its area is {area / meant:G3} times that of the "
                    + "surface which its position describes. Mesh its border, or use smaller elements there.",
            ];
        }

        return grouped;
    }

    /// <summary>The part of an element that meets the conditions, from points spread over it.</summary>
    private double Share(Mesh mesh, int element)
    {
        const int Steps = 8;
        Point3 centre = ChartLattice.Centre(mesh.Dimension - 1);
        return ElementPolynomial
            .Lattice(mesh.Dimension - 1, Steps - 1)
            .Average(node => Holds(mesh, mesh.At(element, 1.0 / Steps * (((Steps - 1) * node) + centre))) ? 1.0 : 0);
    }

    private bool Holds(Mesh mesh, SurfacePoint point) =>
        (Box?.Widened(SurfaceLift.OnSurface * mesh.Diameter).Contains(point.Position) ?? true)
        && (Ball is not var (centre, radius) || (point.Position - centre).Length <= radius)
        && (Facing is not var (direction, angle) || direction.Dot(point.Normal) >= double.CosPi(angle / 180));
}
