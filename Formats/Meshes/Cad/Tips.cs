using AbemCluster.Geometry;

namespace AbemCluster.Formats.Meshes.Cad;

/// <summary>
/// Near the tip of a slender cone, Gmsh goes round with one or two triangles, which then coincide. A fan of straight
/// edges replaces them, from the tip to the first ring of edges that is round enough.
/// </summary>
internal static class Tips
{
    private const int FewestInRing = 6,
        MostRings = 64;

    /// <summary>The angles around a smooth pole add up to nearly 2 pi. Those around a tip stay below this.</summary>
    private const double LargestAngle = 5.6;

    /// <param name="mesh">Gmsh's triangles.</param>
    /// <param name="poles">The points at which the parameters of a face collapse.</param>
    /// <param name="order">That of the triangles.</param>
    public static FaceMesh Mend(FaceMesh mesh, List<Point3> poles, int order)
    {
        var around = Enumerable.Range(0, mesh.Corners.Length).ToLookup(side => mesh.Corners[side]);
        var (removed, fans) = (new HashSet<int>(), new List<FaceTriangle>());
        foreach (var pole in poles.Distinct())
        {
            int tip = Enumerable.Range(0, mesh.Vertices.Length).MinBy(at => (mesh.Vertices[at] - pole).Length);
            if (around[tip].Sum(side => Angle(mesh[side / 3], side % 3)) < LargestAngle)
            {
                var doubled = mesh.Doubled.Where(at => poles.MinBy(other => (mesh[at].A - other).Length) == pole);
                var (cap, ring) = Cap(mesh, around, tip, [.. doubled]);
                if (!removed.Overlaps(cap))
                {
                    removed.UnionWith(cap);
                    fans.AddRange(
                        ring is null
                            ? cap.Select(element => mesh.Triangles[element] with { IsAtTip = true })
                            : Fan(mesh, tip, cap, ring, order)
                    );
                }
            }
        }

        return fans is [] ? mesh : new([.. mesh.Triangles.Where((_, element) => !removed.Contains(element)), .. fans]);
    }

    private static double Angle(in Simplex triangle, int corner) =>
        Math.Atan2(
            2 * triangle.Measure,
            (triangle[(corner + 1) % 3] - triangle[corner]).Dot(triangle[(corner + 2) % 3] - triangle[corner])
        );

    /// <summary>
    /// The elements to replace, which include the doubled ones, and their sides that form the ring. There is no ring if
    /// the faces at the tip end before one is found.
    /// </summary>
    private static (HashSet<int> Cap, int[]? Ring) Cap(FaceMesh mesh, ILookup<int, int> around, int tip, int[] doubled)
    {
        HashSet<int> first = [.. around[tip].Select(side => side / 3)],
            faces = [.. first.Select(element => mesh.Triangles[element].Face)],
            cap = [.. first];
        for (int round = 0; round < MostRings && faces.IsSupersetOf(cap.Select(at => mesh.Triangles[at].Face)); round++)
        {
            var edges = cap.SelectMany(mesh.Edges.SidesOf).GroupBy(mesh.Edges.EdgeOf);
            int[] ring = [.. edges.Where(sides => sides.Count() == 1).Select(sides => sides.Single())];
            var ends = ring.SelectMany(side => new[] { mesh.Corners[side], mesh.Corners[mesh.Edges.End(side)] });
            if (
                ring.Length >= FewestInRing
                && cap.IsSupersetOf(doubled.Where(element => faces.Contains(mesh.Triangles[element].Face)))
                && ends.CountBy(vertex => vertex).All(end => end.Value == 2 && end.Key != tip)
                && ring.All(side => mesh.Edges.Opposite(side) >= 0)
                && Array.TrueForAll(ring, side => Turn(mesh, tip, ring, side) is > 0 and < 4 * Math.PI / FewestInRing)
            )
            {
                return (cap, ring);
            }

            cap = [.. cap.SelectMany(mesh.Edges.SidesOf).SelectMany(ElementsAt)];
        }

        return (first, null);

        IEnumerable<int> ElementsAt(int corner) => around[mesh.Corners[corner]].Select(side => side / 3);
    }

    /// <summary>The angle by which a side goes round the axis, positive in the sense of its element's face.</summary>
    private static double Turn(FaceMesh mesh, int tip, int[] ring, int side)
    {
        Point3 axis = ring.Aggregate(default(Point3), (sum, other) => sum + Way(other)).Unit();
        int face = mesh.Triangles[side / 3].Face;
        return Signed(side) * Math.Sign(ring.Where(other => mesh.Triangles[other / 3].Face == face).Sum(Signed));

        Point3 Way(int corner) => (mesh.Vertices[mesh.Corners[corner]] - mesh.Vertices[tip]).Unit();

        double Signed(int own)
        {
            Point3 from = axis.Cross(Way(own)),
                to = axis.Cross(Way(mesh.Edges.End(own)));
            return Math.Atan2(from.Cross(to).Dot(axis), from.Dot(to));
        }
    }

    /// <summary>The points of the surface are the cap's vertices, and those halfway from the tip to the ring.</summary>
    private static IEnumerable<FaceTriangle> Fan(FaceMesh mesh, int tip, HashSet<int> cap, int[] ring, int order)
    {
        Point3 apex = mesh.Vertices[tip];
        var inside = cap.SelectMany(element => mesh.Triangles[element].Nodes[..3])
            .Distinct()
            .ToLookup(point => ring.MinBy(side => Chord(side).DistanceTo(point)));
        foreach (int side in ring)
        {
            var (own, rim) = (mesh.Triangles[side / 3], mesh.Side(side, order));
            yield return new(
                own.Face,
                [
                    .. (Point3[])[rim[0], rim[^1], apex],
                    .. rim[1..^1],
                    .. Between(rim[^1], apex),
                    .. Between(apex, rim[0]),
                    .. inside[side],
                    .. rim.Select(node => 0.5 * (node + apex)),
                ],
                [own.OnCurve[side % 3], true, true]
            )
            {
                IsAtTip = true,
            };
        }

        Simplex Chord(int side) => Simplex.Triangle(apex, mesh[side / 3][side % 3], mesh[side / 3][(side + 1) % 3]);

        IEnumerable<Point3> Between(Point3 from, Point3 to) =>
            Enumerable.Range(1, order - 1).Select(step => from + ((double)step / order * (to - from)));
    }
}
