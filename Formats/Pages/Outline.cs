using AbemCluster.Geometry;

namespace AbemCluster.Formats.Pages;

/// <summary>The lines in which a mesh meets a plane. They show a screen, which a slice's grid cannot.</summary>
internal static class Outline
{
    /// <summary>How far a flat piece in a picture may lie from the true surface: less than a pixel.</summary>
    public static double Tolerance(Mesh mesh) => 3e-4 * mesh.Diameter;

    /// <summary>The two ends of one segment after another. A face that lies in the plane gives its rim.</summary>
    /// <param name="mesh">A 2D mesh is its own outline.</param>
    /// <param name="normal">The axis at right angles to the plane.</param>
    /// <param name="height">The plane's place on that axis.</param>
    public static IEnumerable<Point3> Of(Mesh mesh, int normal, double height)
    {
        while (mesh.IsCurved && TooBent(mesh, normal, height) is [_, ..] marked)
        {
            mesh = Bisection.Refine(mesh, marked).Mesh;
        }

        return OfChords(mesh, normal, height);
    }

    /// <summary>The elements near the plane that their chords cannot stand for.</summary>
    private static int[] TooBent(Mesh mesh, int normal, double height) =>
        [
            .. from element in mesh.Elements.Index()
            let box = mesh.Map.Bounds(element.Item).Widened(Tolerance(mesh))
            where box.Low[normal] <= height && height <= box.High[normal]
            where mesh.Map.Bulge(element.Item) > Tolerance(mesh)
            select element.Index,
        ];

    private static IEnumerable<Point3> OfChords(Mesh mesh, int normal, double height)
    {
        var vertices = mesh.Vertices;
        if (mesh.Dimension == 2)
        {
            return mesh.AllCorners.ToArray().Select(vertex => vertices[vertex]);
        }

        double rounding = 1e-9 * mesh.Span;
        double[] above = [.. vertices.Select(vertex => vertex[normal] - height).Select(Snap)];
        List<Point3> ends = [];
        HashSet<(int From, int To)> rim = [];
        for (int element = 0; element < mesh.ElementCount; element++)
        {
            var corners = mesh.Corners(element);
            var (a, b, c) = (corners[0], corners[1], corners[2]);
            if (above[a] == 0 && above[b] == 0 && above[c] == 0)
            {
                // An edge between two triangles of the plane comes twice, and drops out.
                rim.SymmetricExceptWith([Edge(a, b), Edge(b, c), Edge(c, a)]);
            }
            else if (Math.Abs(Math.Sign(above[a]) + Math.Sign(above[b]) + Math.Sign(above[c])) < 2)
            {
                // It has two corners in the plane, or corners on both sides.
                ends.AddRange([.. Meeting(a, b), .. Meeting(b, c), .. Meeting(c, a)]);
            }
        }

        return ends.Concat(rim.SelectMany(edge => new[] { vertices[edge.From], vertices[edge.To] }));

        double Snap(double distance) => Math.Abs(distance) <= rounding ? 0 : distance;

        // Where an edge meets the plane: at its start, between its ends, or nowhere.
        Point3[] Meeting(int from, int to) =>
            above[from] == 0 ? [vertices[from]]
            : above[from] * above[to] < 0
                ? [vertices[from] + (above[from] / (above[from] - above[to]) * (vertices[to] - vertices[from]))]
            : [];

        static (int, int) Edge(int from, int to) => (Math.Min(from, to), Math.Max(from, to));
    }
}
