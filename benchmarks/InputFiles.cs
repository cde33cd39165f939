using AbemCluster.Geometry;

namespace AbemCluster.Benchmarks;

internal static class InputFiles
{
    /// <summary>As CSV.</summary>
    public static Task WriteAsync(string path, Point3[] points) =>
        File.WriteAllLinesAsync(path, points.Select(point => $"{point.X:R},{point.Y:R},{point.Z:R}"));

    /// <summary>As OBJ.</summary>
    public static Task WriteAsync(string path, Mesh mesh) =>
        File.WriteAllLinesAsync(
            path,
            [
                .. mesh.Vertices.Select(vertex => $"v {vertex.X:R} {vertex.Y:R} {vertex.Z:R}"),
                .. mesh.AllCorners.ToArray().Chunk(3).Select(at => $"f {at[0] + 1} {at[1] + 1} {at[2] + 1}"),
            ]
        );
}
