using AbemCluster.Geometry;

namespace AbemCluster.Formats.Meshes;

/// <summary>
/// Cuts faces into triangles, concave ones too, by clipping the ear with the shortest diagonal first.
/// </summary>
internal static class Polygons
{
    public static Mesh ToMesh(List<Point3> vertices, IEnumerable<int[]> faces, IEnumerable<string> repairs)
    {
        List<int> corners = [];
        foreach (int[] face in faces)
        {
            // A quadrilateral that repeats a corner is a triangle.
            List<int> ring =
            [
                .. face.Where(
                    (vertex, i) => face.Length == 3 || vertices[vertex] != vertices[face[(i + 1) % face.Length]]
                ),
            ];
            while (ring.Count > 3)
            {
                int tip = FindEar(vertices, ring);
                corners.AddRange(ring[(tip + ring.Count - 1) % ring.Count], ring[tip], ring[(tip + 1) % ring.Count]);
                ring.RemoveAt(tip);
            }

            corners.AddRange(ring.Count == 3 ? ring : []);
        }

        return MeshBuilder.Build(new([.. vertices], [.. corners]) { Repairs = [.. repairs] });
    }

    private static int FindEar(List<Point3> vertices, List<int> ring)
    {
        Point3[] at = [.. ring.Select(vertex => vertices[vertex])];
        Simplex[] ears =
        [
            .. at.Select(
                (tip, i) => Simplex.Triangle(at[(i + at.Length - 1) % at.Length], tip, at[(i + 1) % at.Length])
            ),
        ];
        Point3 normal = ears.Aggregate(default(Point3), (sum, ear) =>
                sum + Simplex.Triangle(at[0], ear.B, ear.C).AreaVector
            )
            .Unit();
        int found = Enumerable
            .Range(0, at.Length)
            .OrderBy(tip => (ears[tip].C - ears[tip].A).Length)
            .FirstOrDefault(tip => IsEar(ears[tip]), -1);
        return found >= 0
            ? found
            : throw new InputException($"The face with a corner at {at[0]} crosses itself, or has no area.");

        // Convex, and no other corner inside it or on its diagonal.
        bool IsEar(Simplex ear)
        {
            double slack = 1e-9 * ear.Radius * ear.Radius;
            return ear.AreaVector.Dot(normal) > slack
                && !at.Any(point =>
                    point != ear.A
                    && point != ear.B
                    && point != ear.C
                    && Enumerable
                        .Range(0, 3)
                        .All(side => (ear[(side + 1) % 3] - ear[side]).Cross(point - ear[side]).Dot(normal) >= -slack)
                );
        }
    }
}
