using AbemCluster.Geometry;
using AbemCluster.Geometry.Sites;
using AbemCluster.Integration;

namespace AbemCluster.Problems;

/// <summary>
/// Measures how far velocity fields lie from the surface that they drive, and refuses those that are too far.
/// </summary>
internal sealed class FieldMapping
{
    /// <summary>The default limit, as a part of the diagonal of the mesh's box.</summary>
    private const double UsualLimit = 0.02;

    private const string Advice = "Check the data's unit and position. If they are right, raise --velocity-distance.";

    private readonly ScatteringProblem problem;
    private readonly Mesh mesh;
    private readonly VelocityField field;
    private readonly double limit;

    private FieldMapping(ScatteringProblem problem, VelocityField field, double? limit) =>
        (this.problem, mesh, this.field, this.limit) = (
            problem,
            problem.Mesh,
            field,
            limit ?? (UsualLimit * problem.Mesh.Diameter)
        );

    /// <summary>The problem with each field's <see cref="VelocityField.Distance"/>.</summary>
    /// <param name="problem">It has been placed on its planes.</param>
    /// <param name="limit">In metres, if the user gives one.</param>
    public static ScatteringProblem Measured(ScatteringProblem problem, double? limit)
    {
        Dictionary<DataSites, double> known = [];
        return problem.WithFields(field =>
            field with
            {
                Distance = known.TryGetValue(field.Sites, out double distance)
                    ? distance
                    : known[field.Sites] = new FieldMapping(problem, field, limit).Measure(),
            }
        );
    }

    private double Measure()
    {
        InputException.Unless(!field.IsPlanar || mesh.Dimension == 2, $"{field.Name} has no z, but the mesh is 3D.");
        double ofData = DistanceOfData(),
            ofSurface = DistanceOfSurface();
        return field.Sites is PointSites ? ofData : ofSurface;
    }

    /// <summary>The largest distance of a node from the surface, among those that the medium touches.</summary>
    private double DistanceOfData()
    {
        Point3[] nodes = field.Sites.Nodes;
        foreach (var plane in problem.Planes.Where(plane => !plane.IsGround))
        {
            Point3 lowest = nodes.MinBy(plane.Height);
            InputException.Unless(
                plane.Height(lowest) >= -limit,
                $"{field.Name} has data at {lowest} m, behind the plane of symmetry {plane.Equation}. Give only the "
                    + "data on the side of the mesh, or solve the whole body."
            );
        }

        var tree = new BoxTree(mesh.ElementCount, element => mesh.Map.Bounds(mesh.Elements[element]), mesh.Bounds);
        double[] distances = Array.ConvertAll(nodes, node =>
            Distance(node, tree.Find(Box.Around(node).Widened(limit), []))
        );
        Point3[] far =
        [
            .. nodes.Where((node, index) => distances[index] > limit && mesh.Mirrors.Ground.HaveInFront(node, -limit)),
        ];
        far = field.IsSkin
            ? [.. far.Zip(problem.Regions.At(far)).Where(one => one.Second != Regions.Solid).Select(one => one.First)]
            : far;
        return far is [var first, ..]
            ? throw new InputException(
                $"{field.Name} has data at {first} m, which is "
                    + $"{Distance(first, [.. (0..mesh.ElementCount).Indices()]):G3} m from the surface. "
                    + $"{far.Length:N0} of its {nodes.Length:N0} points are beyond the limit of {limit:G3} m. {Advice}"
            )
            : distances.Where(distance => distance <= limit).DefaultIfEmpty().Max();
    }

    /// <summary>
    /// The largest distance of the driven surface from the data. Between points it may be two mean spacings more.
    /// </summary>
    private double DistanceOfSurface()
    {
        var (parts, symmetry) = (problem.Parts, problem.SymmetryPlanes);
        int[] driven = Array.FindAll((0..mesh.ElementCount).Indices(), element =>
            parts.Conditions[parts.OfElement[element]].Loads.Any(load => load.Field?.Sites == field.Sites)
        );
        double area = driven.Sum(element => mesh.TrueAreas[element]),
            spacing = field.Sites is PointSites ? 2 * Mesh.SizeOf(area / field.Sites.Count, mesh.Dimension) : 0;
        var samples =
            from element in driven
            from cell in Cell.Whole(mesh.Elements[element]).CutTo(mesh, element, _ => UsualLimit * mesh.Diameter)
            let point = symmetry.Fold(mesh.At(element, cell.At(ChartLattice.Centre(mesh.Dimension - 1))).Position)
            select (Place: point, field.Sites.At(point).Distance);
        return samples
            .Select(sample =>
                sample.Distance <= limit + spacing
                    ? sample.Distance
                    : throw new InputException(
                        $"{field.Name} has no data near the surface at {sample.Place} m: the nearest are "
                            + $"{sample.Distance:G3} m away, and the limit is {limit + spacing:G3} m. If they drive "
                            + $"only a part, give the file in that part's [[group]]. {Advice}"
                    )
            )
            .DefaultIfEmpty()
            .Max();
    }

    private double Distance(Point3 point, List<int> elements) =>
        elements
            .Select(element => mesh.Map.Distance(mesh.Elements[element], point))
            .DefaultIfEmpty(double.PositiveInfinity)
            .Min();
}
