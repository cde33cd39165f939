using AbemCluster.Formats;
using AbemCluster.Formats.Meshes;
using AbemCluster.Formats.Meshes.Cad;
using AbemCluster.Geometry;

namespace AbemCluster.CommandLine;

/// <summary>The meshes that a user can name.</summary>
internal static class Inputs
{
    private static readonly Dictionary<string, MeshInput> BuiltIn = new(StringComparer.OrdinalIgnoreCase)
    {
        ["lshape"] = Faceted(Shapes.LShape),
        ["sphere"] = Round(Shapes.Sphere, Shapes.ExactSphere),
        ["cube"] = Faceted(Shapes.Cube),
        ["screen"] = Faceted(Shapes.Screen),
        ["circle"] = Round(Shapes.Circle, Shapes.ExactCircle),
        ["square"] = Faceted(Shapes.Square),
        ["slit"] = Faceted(Shapes.Slit),
    };

    public static string ShapeNames => string.Join(", ", BuiltIn.Keys);

    public static bool IsBuiltIn(string input) => BuiltIn.ContainsKey(input);

    /// <summary>The mesh with flat elements.</summary>
    public static Mesh LoadMesh(string input) => Find(input).Load(curved: false);

    public static MeshInput Find(string input, CadOptions? cad = null)
    {
        InputException.Unless(
            BuiltIn.ContainsKey(input) || Path.HasExtension(input) || Path.Exists(input),
            $"'{input}' is neither a mesh file nor a built-in shape ({ShapeNames})."
        );
        return BuiltIn.GetValueOrDefault(input)
            ?? new(curved =>
                curved
                    ? MeshFile.Read(input, SurfaceTreatment.Auto, cad ?? new())
                    : MeshFile.Read(input, SurfaceTreatment.Flat)
            )
            {
                IsCad = MeshFormats.IsCad(input),
            };
    }

    private static MeshInput Faceted(Func<Mesh> shape) => new(_ => shape());

    private static MeshInput Round(Func<Mesh> faceted, Func<Mesh> exact) =>
        new(curved => curved ? exact() : faceted()) { IsRound = true };
}
