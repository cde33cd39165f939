using AbemCluster.Formats.Text;
using AbemCluster.Geometry;

namespace AbemCluster.Formats.Meshes;

/// <summary>
/// Wavefront OBJ: vertices and polygons. Textures, normals, groups and materials say nothing of the shape.
/// </summary>
internal static class ObjReader
{
    public static Mesh Read(byte[] bytes)
    {
        var text = new Scanner(bytes);
        List<Point3> vertices = [];
        List<int[]> faces = [];
        for (; text.TryWord() is { } keyword; text.SkipLine())
        {
            switch (keyword.ToLowerInvariant())
            {
                case "v":
                    vertices.Add(text.Point(text.TryWordOnLine));
                    break;
                case "f":
                    faces.Add(ReadFace(text, vertices.Count));
                    break;
                case "surf":
                    throw text.Error("free-form surfaces are not read. Export the model as a polygon mesh.");
            }
        }

        var mesh = Polygons.ToMesh(vertices, faces, []);

        // The format has no end mark, so only what is missing shows a cut.
        InputException.Unless(
            mesh.IsClosed || text.EndsWithLineBreak,
            "The file looks cut off: the surface is open, and the last line is not finished. If it is whole, "
                + "end it with a line break."
        );
        InputException.Unless(
            mesh.IsClosed || 4L * faces.SelectMany(face => face).Distinct().Count() >= 3L * vertices.Count,
            "The file looks cut off: the surface is open, and many vertices belong to no face. If it is "
                + "whole, remove those."
        );
        return mesh;
    }

    private static int[] ReadFace(Scanner text, int vertexCount)
    {
        List<int> corners = [];
        while (text.TryWordOnLine() is { } word)
        {
            long number = text.Integer(word.Split('/')[0]),
                vertex = number < 0 ? vertexCount + number : number - 1;
            corners.Add(
                vertex >= 0 && vertex < vertexCount
                    ? (int)vertex
                    : throw text.Error($"a face names vertex {number}, but {vertexCount} have been listed.")
            );
        }

        return corners.Count >= 3 ? [.. corners] : throw text.Unexpected(null, "a third corner");
    }
}
