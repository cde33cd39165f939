using System.Globalization;
using System.Text.RegularExpressions;
using AbemCluster.Formats.Meshes.Cells;
using AbemCluster.Formats.Text;
using AbemCluster.Geometry;

namespace AbemCluster.Formats.Meshes;

/// <summary>OFF, with a vertex or a face on each line. Normals and colours after them are passed over.</summary>
internal static partial class OffReader
{
    public static LooseMesh Read(Stream file)
    {
        var (text, list) = (new Scanner(file), new CellList());
        var (vertices, faces) = ReadHeader(text);
        list.Reserve(vertices, faces);
        for (int vertex = 0; vertex < vertices; vertex++)
        {
            NextLine(text);
            list.AddVertex(text.PointOnLine());
        }

        var ring = new int[Limits.MostPolygonCorners];
        for (int face = 0; face < faces; face++)
        {
            NextLine(text);
            int count = Limits.Check(text.Announced(text.Integer(), "corners"), ring.Length, "corners in one face");
            for (int corner = 0; corner < count; corner++)
            {
                ring[corner] = text.Vertex(text.Integer(text.TryWordOnLine()), vertices);
            }

            list.AddPolygon(ring.AsSpan(0, count), face + 1, GroupTable.None);
        }

        text.RestOfLine();
        text.ExpectEnd();
        return LastLine.Judge(list.ToLooseMesh(), unfinished: text.EndsInMidLine);
    }

    private static (int Vertices, int Faces) ReadHeader(Scanner text)
    {
        text.SkipComments();
        var word = text.Word();
        var header = Header().Match(Encodings.Decode(word));
        if (!header.Success)
        {
            throw text.Unexpected(word, "'OFF'");
        }

        InputException.Unless(
            !header.Groups["four"].Success
                && !(header.Groups["any"].Success && text.Integer() != 3)
                && !text.Accept("binary"),
            "Only OFF text with three coordinates is read. Export the mesh as that, or as PLY."
        );

        // The keyword may be left out, or touch the first count.
        string first = header.Groups["count"].Value;
        text.SkipComments();
        long vertices = first.Length > 0 ? long.Parse(first, CultureInfo.InvariantCulture) : text.Integer();
        return (
            text.Announced(vertices, "vertices", leastBytesEach: 6),
            text.Announced(text.Integer(), "faces", leastBytesEach: 2)
        );
    }

    private static void NextLine(Scanner text)
    {
        text.SkipLine();
        if (!text.SkipComments())
        {
            throw FileWindow.CutOff();
        }
    }

    /// <summary>NOFF has normals, and nOFF gives its dimension.</summary>
    [GeneratedRegex("^((?<any>n)OFF|(?i:(st)?c?n?c?(?<four>4n?)?off))?(?<count>[0-9]{1,18})?$")]
    private static partial Regex Header();
}
