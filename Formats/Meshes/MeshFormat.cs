using System.Text;
using System.Text.RegularExpressions;
using AbemCluster.Formats.Text;

namespace AbemCluster.Formats.Meshes;

internal enum MeshFormat
{
    Gmsh,
    Stl,
    Obj,
    Ply,
    Off,
    LegacyVtk,
    XmlVtk,
    Nastran,
    Step,
    Iges,
    Brep,
}

/// <summary>Tells a file's format: by a signature if it has one, or else by its name, or else by its lines.</summary>
internal static partial class MeshFormats
{
    public const string Extensions =
        ".msh, .stl, .obj, .ply, .off, .vtk, .vtu, .vtp, .bdf, .nas, .step, .iges or .brep";

    private const int StartBytes = 1 << 16;

    public static MeshFormat Detect(Stream file, string path)
    {
        if (StlReader.HasBinaryLength(file))
        {
            return MeshFormat.Stl;
        }

        string start = Encoding.Latin1.GetString(Encodings.ToUtf8(InputFile.Start(file, StartBytes)));
        return Matched(Signature().Match(start))
            ?? RefuseForeign(start)
            ?? ByName(path)
            ?? Matched(TypicalLine().Match(start))
            ?? throw new InputException(
                $"Neither its name nor its content is that of a mesh format. The name should end in {Extensions}."
            );
    }

    public static bool IsCad(string path) => ByName(path) is MeshFormat.Step or MeshFormat.Iges or MeshFormat.Brep;

    private static MeshFormat? Matched(Match match) =>
        Enum.GetValues<MeshFormat>().Cast<MeshFormat?>().FirstOrDefault(format => match.Groups[$"{format}"].Success);

    private static MeshFormat? ByName(string path) =>
        Path.GetExtension(path).ToLowerInvariant() switch
        {
            ".msh" or ".msh2" or ".msh4" => MeshFormat.Gmsh,
            ".stl" or ".stla" or ".stlb" => MeshFormat.Stl,
            ".obj" => MeshFormat.Obj,
            ".ply" => MeshFormat.Ply,
            ".off" => MeshFormat.Off,
            ".vtk" => MeshFormat.LegacyVtk,
            ".vtu" or ".vtp" => MeshFormat.XmlVtk,
            ".bdf" or ".nas" or ".nastran" or ".bulk" or ".blk" or ".fem" => MeshFormat.Nastran,
            ".step" or ".stp" => MeshFormat.Step,
            ".iges" or ".igs" => MeshFormat.Iges,
            ".brep" => MeshFormat.Brep,
            _ => null,
        };

    /// <summary>Says what a file is that users may take for a mesh of ours. Null for any other.</summary>
    private static MeshFormat? RefuseForeign(string start)
    {
        string? cause = start switch
        {
            ['\u001f', '\u008b', ..] or ['P', 'K', '\u0003', '\u0004', ..] =>
                "It is a compressed archive. Unpack it first.",
            ['(', '0' or '1' or '2', ' ', ..] => "It is a Fluent mesh, which is not read. Export it as Nastran or STL.",
            _ when Begins("version https://git-lfs") => "It is a Git LFS pointer, not the mesh. Run 'git lfs pull'.",
            _ when Begins("<!DOCTYPE html") || Begins("<html") =>
                "It is a web page, not the mesh. Download the raw file.",
            _ => null,
        };
        return cause is null ? null : throw new InputException(cause);

        bool Begins(string text) => start.AsSpan().TrimStart().StartsWith(text, StringComparison.OrdinalIgnoreCase);
    }

    [GeneratedRegex(
        """
                \A(?>\s*)( (?<Gmsh>\$MeshFormat) | (?<Ply>ply\s) | (?<LegacyVtk>\#\ *vtk\ +DataFile)
              | (?<Off>(ST)?C?N?OFF[\s0-9]) | (?<XmlVtk>(<\?xml[^>]*>\s*)?<VTKFile)
              | (?<Stl>solid[^\r\n\0]*(?>\s+)facet\s) | (?<Step>ISO-10303-21)
              | (?<Brep>DBRep_DrawableShape|CASCADE\ Topology) )
            """,
        RegexOptions.IgnorePatternWhitespace | RegexOptions.IgnoreCase
    )]
    private static partial Regex Signature();

    [GeneratedRegex(
        @"^((?<Obj>v[ \t]+[-+.0-9])|(?<Off>C?N?OFF\s)|(?<XmlVtk><VTKFile)|"
            + @"(?<Nastran>GRID[*, \t]|CEND|BEGIN +BULK|SOL +[0-9])|(?<Iges>.{72}G[0 ]{6}1\s))",
        RegexOptions.Multiline | RegexOptions.IgnoreCase
    )]
    private static partial Regex TypicalLine();
}
