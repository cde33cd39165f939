using System.Text.Json;
using System.Text.Json.Serialization;
using AbemCluster.CommandLine;
using AbemCluster.Geometry;

namespace AbemCluster.Client;

/// <summary>What 'mesh info' says, in metres. The names are the keys of its JSON. In 2D, areas are lengths.</summary>
internal sealed partial record MeshFacts(
    int Dimension,
    int Elements,
    int Vertices,
    int Bodies,
    bool Closed,
    bool Curved,
    double Area,
    double? Volume,
    MeshFacts.Extent Bounds,
    MeshFacts.Shapes Quality,
    MeshFacts.Shell[] Shells,
    MeshFacts.Group[] Groups,
    IReadOnlyList<string> Repairs,
    string[] Warnings
)
{
    public static MeshFacts Of(Mesh mesh)
    {
        Shell[] shells =
        [
            .. mesh.Bodies.Zip(Body.Depths(mesh), (body, depth) =>
                new Shell(
                    body.Elements.Count,
                    body.IsClosed,
                    depth,
                    body.Area(mesh),
                    body.IsClosed ? body.Volume(mesh) : null,
                    Extent.Of(body.Bounds(mesh))
                )
            ),
        ];
        return new(
            mesh.Dimension,
            mesh.ElementCount,
            mesh.Vertices.Count,
            shells.Length,
            mesh.IsClosed,
            mesh.IsCurved,
            mesh.Area,
            // A shell inside an odd number of others bounds a cavity.
            mesh.IsClosed
                ? shells.Sum(shell => shell.Depth % 2 == 0 ? shell.Volume : -shell.Volume)
                : null,
            Extent.Of(mesh.Bounds),
            Shapes.Of(mesh),
            shells,
            [
                .. mesh.Groups.Select(group => new Group(
                    group.Name,
                    group.Number,
                    group.Elements.Count,
                    group.Elements.Sum(element => mesh.TrueAreas[element])
                )),
            ],
            mesh.Repairs,
            [.. MeshWarnings.Of(mesh)]
        );
    }

    /// <summary>The default encoder escapes all but printable ASCII, so no name can steer a terminal.</summary>
    public string ToJson() => JsonSerializer.Serialize(this, Json.Default.MeshFacts);

    internal sealed record Extent(double[] Low, double[] High)
    {
        public static Extent Of(Box box) =>
            new([box.Low.X, box.Low.Y, box.Low.Z], [box.High.X, box.High.Y, box.High.Z]);
    }

    /// <summary>Thinness is a triangle's length over its height, and null for segments.</summary>
    internal sealed record Shapes(
        double ShortestEdge,
        double LongestEdge,
        double? MedianThinness,
        double? WorstThinness
    )
    {
        public static Shapes Of(Mesh mesh)
        {
            var (shortest, longest) = (double.PositiveInfinity, 0.0);
            foreach (var element in mesh.Elements)
            {
                for (int side = 0; side < mesh.Dimension; side++)
                {
                    double length = (element[(side + 1) % mesh.Dimension] - element[side]).Length;
                    (shortest, longest) = (Math.Min(shortest, length), Math.Max(longest, length));
                }
            }

            if (mesh.Dimension == 2)
            {
                return new(shortest, longest, null, null);
            }

            double[] thinness = Array.ConvertAll(mesh.Elements, element => element.Thinness);
            Array.Sort(thinness);
            return new(shortest, longest, thinness[thinness.Length / 2], thinness[^1]);
        }
    }

    /// <summary>A connected surface. Its depth is the number of closed ones around it.</summary>
    internal sealed record Shell(int Elements, bool Closed, int Depth, double Area, double? Volume, Extent Bounds);

    internal sealed record Group(string Name, int? Number, int Elements, double Area);

    [JsonSourceGenerationOptions(
        WriteIndented = true,
        NewLine = "\n",
        PropertyNamingPolicy = JsonKnownNamingPolicy.CamelCase
    )]
    [JsonSerializable(typeof(MeshFacts))]
    private sealed partial class Json : JsonSerializerContext;
}
