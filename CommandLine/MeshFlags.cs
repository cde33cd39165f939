using System.CommandLine;
using AbemCluster.Geometry;

namespace AbemCluster.CommandLine;

/// <summary>The flags that say how a mesh file is taken.</summary>
internal sealed class MeshFlags(Command command)
{
    private readonly Flag unit = new(
        command,
        "--unit",
        string.Join('|', Lengths.Symbols),
        "The unit of the mesh's coordinates. Everything else, results included, is in metres. Default m."
    );

    public Mesh Read(ParseResult parsed, Func<Mesh> load)
    {
        var given = (LengthUnit)(unit.OneOf(parsed, Lengths.Symbols) ?? 0);
        return load().ToMetres(given);
    }
}
