using AbemCluster.Formats;
using AbemCluster.Geometry;

namespace AbemCluster.CommandLine;

/// <summary>The meshes that a user can name.</summary>
internal static class Inputs
{
    private static readonly Dictionary<string, Func<Mesh>> BuiltIn = new(StringComparer.OrdinalIgnoreCase)
    {
        ["lshape"] = Shapes.LShape,
        ["sphere"] = Shapes.Sphere,
        ["cube"] = Shapes.Cube,
        ["screen"] = Shapes.Screen,
        ["circle"] = Shapes.Circle,
        ["square"] = Shapes.Square,
        ["slit"] = Shapes.Slit,
    };

    public static string ShapeNames => string.Join(", ", BuiltIn.Keys);

    public static bool IsBuiltIn(string input) => BuiltIn.ContainsKey(input);

    public static Mesh LoadMesh(string input)
    {
        InputException.Unless(
            BuiltIn.ContainsKey(input) || Path.HasExtension(input) || Path.Exists(input),
            $"'{input}' is neither a mesh file nor a built-in shape ({ShapeNames})."
        );
        return BuiltIn.TryGetValue(input, out var shape) ? shape() : MeshFile.Read(input);
    }
}
