using System.CommandLine;
using AbemCluster.Formats.Text;
using AbemCluster.Geometry;

namespace AbemCluster.CommandLine;

/// <summary>The flags that give grounds and planes of symmetry.</summary>
internal sealed class PlaneFlags(Command command)
{
    private readonly Flag ground =
            new(
                command,
                "--ground",
                "z=C[,soft]",
                "An infinite floor, wall or baffle at x, y or z = C, in metres. It is hard unless stated, and "
                    + "reflects the incident field. May be repeated for a corner."
            ),
        symmetry =
            new(
                command,
                "--symmetry",
                "x=C",
                "The mesh is the part of a symmetric body on one side of this plane. Results are those of the "
                    + "whole. May be repeated."
            );

    public MirrorPlane[] Read(ParseResult parsed) =>
        [.. ground.Each(parsed, "like z=0 or z=0,soft", ToGround), .. symmetry.Each(parsed, "like x=0", ToSymmetry)];

    /// <summary>The texts between commas, in lower case and without spaces.</summary>
    public static string[] Parts(string text) =>
        text.Replace(" ", "", StringComparison.Ordinal).ToLowerInvariant().Split(',');

    /// <summary>Null unless the text is like z=0.</summary>
    public static MirrorPlane? ToPlane(string text, PlaneKind kind = default) =>
        text is [var letter and ('x' or 'y' or 'z'), '=', .. var place] && Numbers.TryParse(place, out double position)
            ? new((Coordinate)(letter - 'x'), position, kind)
            : null;

    private static MirrorPlane? ToGround(string text) =>
        Parts(text) switch
        {
            [var place] => ToPlane(place, PlaneKind.Hard),
            [var place, "hard"] => ToPlane(place, PlaneKind.Hard),
            [var place, "soft"] => ToPlane(place, PlaneKind.Soft),
            _ => null,
        };

    private static MirrorPlane? ToSymmetry(string text) =>
        Parts(text) is [var place] ? ToPlane(place, PlaneKind.Symmetry) : null;
}
