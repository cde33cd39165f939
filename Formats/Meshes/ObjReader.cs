using System.Runtime.InteropServices;
using AbemCluster.Formats.Meshes.Cells;
using AbemCluster.Formats.Text;
using AbemCluster.Geometry;

namespace AbemCluster.Formats.Meshes;

/// <summary>Wavefront OBJ. Objects, groups and materials all become groups; faces count from 1.</summary>
internal sealed class ObjReader(Scanner text)
{
    private readonly CellList list = new();
    private readonly List<int> nodes = [];
    private int ofObject,
        ofGroups,
        ofMaterial,
        groups;
    private long faces,
        lines;

    public static LooseMesh Read(Stream file) => new ObjReader(new(file)).Read();

    private LooseMesh Read()
    {
        bool endsInVertex = false;
        for (; text.SkipComments(); text.SkipLine())
        {
            var keyword = text.Word();
            endsInVertex = keyword.Is("v");
            if (endsInVertex)
            {
                list.AddVertex(text.PointOnLine());
            }
            else if (keyword.Is("f") || keyword.Is("fo"))
            {
                list.Add(CellShape.Polygon, ReadNodes(least: 3), ++faces, groups);
            }
            else if (!keyword.Is("vn") && !keyword.Is("vt"))
            {
                ReadOther(keyword.Lower());
            }
        }

        // The format has no end mark, so only what is missing shows a cut.
        InputException.Unless(
            !(text.EndsInMidLine && endsInVertex),
            "The file looks cut off: it ends in a vertex, with no line break. If it is whole, add one."
        );
        bool otherSigns =
            text.EndsInMidLine
            && (list.HasUnusedVertices() || (list.Cells is [.., var before, var last] && last.Count < before.Count));
        return LastLine.Judge(list.ToLooseMesh(), unfinished: text.EndsInMidLine, otherSigns);
    }

    private void ReadOther(string keyword)
    {
        switch (keyword)
        {
            case "l":
                list.AddPath(ReadNodes(least: 2), ++lines, groups);
                return;
            case "o":
                (ofObject, ofGroups) = (Group(text.Name()), GroupTable.None);
                break;
            case "usemtl":
                ofMaterial = Group(text.Name());
                break;
            case "g":
                ofGroups = GroupTable.None;
                while (text.TryWordOnLine() is { IsEmpty: false } name)
                {
                    ofGroups = list.Groups.Union(ofGroups, Group(SafeText.Printable(Encodings.Decode(name))));
                }

                break;
            case "surf":
                throw text.Error("free-form surfaces are not read. Export the model as a polygon mesh.");
            case "call":
                throw text.Error("'call' is not followed. Export the model as one file.");
            case not ""
                when !keyword.All(letter => char.IsAsciiLetterOrDigit(letter) || letter == '_')
                    || char.IsAsciiDigit(keyword[0]):
                // Passing over a damaged vertex would shift the numbers of all that follow.
                throw text.Error($"expected a keyword such as 'v' or 'f', but found {SafeText.Quote(keyword)}.");
            default:
                while (!text.TryWordOnLine().IsEmpty) { }

                return;
        }

        groups = list.Groups.Union(ofObject, list.Groups.Union(ofGroups, ofMaterial));
    }

    /// <summary>Exporters have several words for no group.</summary>
    private int Group(string name) => list.Groups.Named(name is "default" or "(null)" or "None" or "off" ? "" : name);

    private Span<int> ReadNodes(int least)
    {
        nodes.Clear();
        int count = list.Vertices.Length;
        while (text.TryWordOnLine() is { IsEmpty: false } word)
        {
            long number = text.Integer(word.IndexOf((byte)'/') is var slash and > 0 ? word[..slash] : word),
                vertex = number < 0 ? count + number : number - 1;
            nodes.Add(
                vertex >= 0 && vertex < count
                    ? (int)vertex
                    : throw text.Error($"a face names vertex {number}, but {count} have been listed, counted from 1.")
            );
        }

        return nodes.Count >= least ? CollectionsMarshal.AsSpan(nodes) : throw text.Unexpected([], "another corner");
    }
}
