using System.Text;
using System.Text.RegularExpressions;
using AbemCluster.Formats.Text;

namespace AbemCluster.Formats.Meshes.Cad;

/// <summary>What is known of a CAD file without Gmsh. Gmsh may take a part of a file for the whole.</summary>
/// <param name="Text">The content, with a character for each byte and line feeds between the lines.</param>
/// <param name="Extension">The one by which Gmsh knows the format.</param>
/// <param name="Unit">The file's unit of length in metres, if it states one.</param>
/// <param name="Faces">For STEP, the names of the faces.</param>
internal sealed partial record CadFile(string Text, string Extension, double? Unit, StepFaces? Faces = null)
{
    /// <exception cref="InputException">The file is cut off, or is not of this format.</exception>
    public static CadFile Read(Stream file, MeshFormat format)
    {
        string text = Encoding
            .Latin1.GetString(Encodings.ToUtf8(InputFile.Whole(file, Limits.LargestCadFile)))
            .TrimEnd('\u001a', '\0')
            .Replace("\r\r\n", "\n")
            .Replace("\r\n", "\n")
            .Replace('\r', '\n');
        InputException.Unless(!string.IsNullOrWhiteSpace(text), "The file is empty.");
        return format switch
        {
            MeshFormat.Step => OfStep(new(text.TrimStart())),
            MeshFormat.Iges => new(text.TrimStart('\n'), ".iges", IgesFile.Unit(text)),
            _ => OfBrep(text),
        };
    }

    private static CadFile OfStep(StepFile step) => new(step.Text, ".step", step.Unit(), new(step));

    /// <summary>A star ends each shape, and a reference to the whole model follows the last.</summary>
    private static CadFile OfBrep(string text)
    {
        InputException.Unless(
            text.Contains("CASCADE Topology V", StringComparison.Ordinal),
            "It is no BREP file in OpenCASCADE's text format. Save it as text, or as STEP."
        );
        var shapes = BrepShapes().Match(text);
        InputException.Unless(
            shapes.Success
                && text.AsSpan(shapes.Index).Count('*') >= int.Parse(shapes.Groups[1].ValueSpan, provider: null)
                && BrepEnd().IsMatch(text, Math.Max(0, text.LastIndexOf('*'))),
            "The file is cut off: its list of shapes is not complete."
        );
        return new(text, ".brep", Unit: null);
    }

    [GeneratedRegex(@"^TShapes +([0-9]{1,9})\s", RegexOptions.Multiline)]
    private static partial Regex BrepShapes();

    [GeneratedRegex(@"\G\*\s*[-+ie][0-9]+ +[0-9]")]
    private static partial Regex BrepEnd();
}
