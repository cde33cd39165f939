namespace AbemCluster.Geometry;

/// <summary>An opening in a body that is closed but for such openings.</summary>
/// <param name="Centre">The centroid of its rim.</param>
/// <param name="Width">The diagonal of the box around its rim.</param>
/// <param name="Area">That of the cone from the centre over the rim. In 2D it is the width.</param>
internal sealed record Hole(Point3 Centre, double Width, double Area)
{
    /// <summary>Of the body's area. With more missing, it is a screen that was probably meant as one.</summary>
    private const double LargestShare = 0.1;

    private const string Lead = "A body is closed but for ";

    public static bool IsWarning(string warning) => warning.StartsWith(Lead, StringComparison.Ordinal);

    public static IEnumerable<string> Warnings(Mesh mesh)
    {
        Hole[] holes = [.. OfBodies(mesh).SelectMany(ofBody => ofBody)];
        if (holes.MaxBy(hole => hole.Width) is { } widest)
        {
            yield return Lead
                + $"{(holes.Length == 1 ? "a small hole," : $"{holes.Length} small holes, the widest")} "
                + $"{widest.Width / mesh.FileUnit.Metres():G3} across at "
                + $"{mesh.Place(widest.Centre)}. It is solved as a thin screen, with sound inside it. If it "
                + "is meant to be solid, close it.";
        }
    }

    /// <summary>For each body its holes; none if it is closed, or plainly a screen.</summary>
    public static List<Hole>[] OfBodies(Mesh mesh)
    {
        List<Hole>[] holes = [.. mesh.Bodies.Select(_ => new List<Hole>())];
        int[] bodyOf = mesh.IsClosed ? [] : Body.OfElements(mesh);
        foreach (var rim in mesh.Edges.RimSides.GroupBy(side => bodyOf[mesh.Edges.ElementOf(side)]))
        {
            List<Hole> openings =
                mesh.Dimension == 2
                    ? [Between([.. rim.Select(side => At(mesh, side))])]
                    : [.. Loops(mesh, rim).Select(Within)];
            // A sheet that ends on a plane or on another surface is no body with holes.
            bool standsAlone = !mesh.Bodies[rim.Key]
                .Elements.SelectMany(mesh.Edges.SidesOf)
                .Any(side => mesh.Edges.OnMirrors.Contains(side) || mesh.Edges.IsSeam(side));
            if (standsAlone && openings.Sum(hole => hole.Area) <= LargestShare * mesh.Bodies[rim.Key].Area(mesh))
            {
                holes[rim.Key] = openings;
            }
        }

        return holes;
    }

    private static Point3 At(Mesh mesh, int side) => mesh.Positions[mesh.AllCorners[side]];

    private static Hole Between(Point3[] ends)
    {
        var box = Box.Around(ends);
        return new(box.Centre, box.Diagonal, box.Diagonal);
    }

    private static Hole Within(Point3[] loop)
    {
        Simplex[] sides = [.. loop.Select((from, index) => Simplex.Segment(from, loop[(index + 1) % loop.Length]))];
        Point3 centre =
            1
            / sides.Sum(side => side.Radius)
            * sides.Aggregate(default(Point3), (sum, side) => sum + (side.Radius * side.Centroid));
        return new(
            centre,
            Box.Around(loop).Diagonal,
            sides.Sum(side => Simplex.Triangle(centre, side.A, side.B).AreaVector.Length)
        );
    }

    private static IEnumerable<Point3[]> Loops(Mesh mesh, IEnumerable<int> rim)
    {
        var (edges, seen) = (mesh.Edges, new HashSet<int>());
        foreach (int first in rim.Where(side => !seen.Contains(side)))
        {
            List<Point3> loop = [];
            int side = first;
            while (seen.Add(side))
            {
                loop.Add(At(mesh, side));
                side = edges.End(side);
                while (edges.Opposite(side) != EdgeTable.NoSide)
                {
                    side = edges.End(edges.Opposite(side));
                }
            }

            yield return [.. loop];
        }
    }
}
