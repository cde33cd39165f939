using AbemCluster.Formats.Meshes.Cells;
using AbemCluster.Formats.Text;
using AbemCluster.Geometry;

namespace AbemCluster.Formats.Meshes.Vtk;

/// <summary>Legacy VTK, as text or binary: polygonal data, and unstructured and structured grids.</summary>
internal sealed class LegacyVtkReader(Scanner file)
{
    private static readonly string[] PolyLists = ["vertices", "lines", "polygons", "triangle_strips"];

    private readonly LegacyArrays arrays = new(file);
    private readonly VtkPiece piece = new();
    private int[]? dimensions;
    private long tuples;
    private bool onCells;

    public static LooseMesh Read(Stream file, bool curved) => new LegacyVtkReader(new(file)).Read(curved);

    private LooseMesh Read(bool curved)
    {
        ReadHeader();
        bool endsInNodes = false;
        while (arrays.NextKeyword() is { Length: > 0 } keyword)
        {
            ReadSection(keyword);
            endsInNodes = file.EndsInMidLine && PolyLists.Contains(keyword);
        }

        if (dimensions is not null)
        {
            StructuredGrid.Fill(piece, dimensions);
        }

        return LastLine.Judge(VtkPiece.Join([piece]).ToLooseMesh(curved), unfinished: endsInNodes);
    }

    private void ReadHeader()
    {
        var first = file.TryWord();
        if (first is not [(byte)'#', ..] || !file.RestOfLine().Lower().Contains("datafile"))
        {
            throw file.Error("a VTK file must begin with '# vtk DataFile Version'.");
        }

        // The title may be empty, or come after empty lines.
        file.SkipLine();
        string form = "";
        for (int lines = 0; form is not ("ascii" or "binary") || !file.Accept("dataset"); lines++)
        {
            form =
                lines < 8
                    ? file.Name().ToLowerInvariant()
                    : throw (
                        file.AtEnd
                            ? FileWindow.CutOff()
                            : file.Error("expected a title, 'ASCII' or 'BINARY', and 'DATASET'.")
                    );
            file.SkipLine();
        }

        string kind = file.Word().Lower();
        InputException.Unless(
            kind is "polydata" or "unstructured_grid" or "structured_grid",
            $"A data set of the kind {SafeText.Quote(kind.ToUpperInvariant())} is not read. Extract its surface, "
                + "and save that."
        );
        file.IsBinary = form == "binary";
    }

    private void ReadSection(string keyword)
    {
        switch (keyword)
        {
            case "points":
                long count = Count("points");
                piece.Points = arrays.Read(Type(), count, components: 3);
                break;
            case "cells":
                piece.Cells = arrays.ReadCells();
                break;
            case "cell_types":
                piece.Types = arrays.Read("int", Count("cell types"));
                break;
            case "dimensions":
                dimensions = [Count("points"), Count("points"), Count("points")];
                break;
            case "extent":
                dimensions = [ReadExtent(), ReadExtent(), ReadExtent()];
                break;
            case "blanking":
                long points = Count("points");
                piece.Ghosts.AddBlanking(arrays.Read(Type(), points));
                break;
            case "point_data" or "cell_data":
                (onCells, tuples) = (keyword == "cell_data", file.Integer());
                tuples = Math.Clamp(tuples, 0, int.MaxValue);
                break;
            case "field":
                ReadField();
                break;
            case var _ when Array.IndexOf(PolyLists, keyword) is var kind and >= 0:
                if (!piece.PolyCells.TryAdd(kind, arrays.ReadCells()))
                {
                    throw file.Error($"{keyword.ToUpperInvariant()} is given twice.");
                }

                break;
            default:
                ReadAttribute(keyword);
                break;
        }
    }

    private void ReadAttribute(string keyword)
    {
        string colours = file.IsBinary ? "unsigned_char" : "float";
        int? width = keyword switch
        {
            "scalars" or "color_scalars" or "texture_coordinates" or "lookup_table" => null,
            "global_ids" or "pedigree_ids" or "edge_flags" => 1,
            "vectors" or "normals" => 3,
            "tensors6" => 6,
            "tensors" => 9,
            _ => throw (
                file.AtEnd
                    ? FileWindow.CutOff()
                    : file.Error(
                        $"expected a keyword such as 'POINTS', but found {SafeText.Quote(keyword)}. Is the count "
                            + "before it right?"
                    )
            ),
        };
        string name = file.Word().Lower();
        if (keyword == "scalars")
        {
            string type = Type();
            var word = file.Word();
            long components = 1;
            if (!word.Is("lookup_table"))
            {
                components = Numbers.TryParseWhole(word, out long given)
                    ? file.Announced(given, "components")
                    : throw file.Unexpected(word, "'lookup_table'");
                file.Expect("lookup_table");
            }

            file.Word();
            ReadData(name, type, components, tuples);
        }
        else if (keyword == "lookup_table")
        {
            arrays.Skip(colours, Count("colours"), components: 4);
        }
        else if (keyword == "color_scalars")
        {
            // VTK writes any scalars of one byte so, and as text it divides them by 255.
            ReadData(name, colours, Count("components"), tuples, areFractions: !file.IsBinary);
        }
        else
        {
            long components = width ?? Count("components");
            arrays.Skip(Type(), tuples, components);
        }
    }

    private void ReadField()
    {
        file.Word();
        for (int left = Count("arrays"); left > 0; left--)
        {
            string name = arrays.NextKeyword();
            if (name != "null_array")
            {
                var (components, count) = (Count("components"), Math.Clamp(file.Integer(), 0, int.MaxValue));
                ReadData(name, Type(), components, count);
            }
        }
    }

    private void ReadData(string name, string type, long components, long count, bool areFractions = false)
    {
        bool areNumbers = type is not ("string" or "utf8_string" or "variant" or "bit");
        if (areNumbers && components == 1 && count > 0 && count == tuples && piece.Needs(name, onCells))
        {
            double[] values = arrays.Read(type, count, allowsNaN: true);
            piece.AddData(name, onCells, areFractions ? [.. values.Select(value => Math.Round(255 * value))] : values);
        }
        else
        {
            arrays.Skip(type, count, components);
        }
    }

    /// <summary>The number of points along an axis, from the index of the first and of the last.</summary>
    private int ReadExtent()
    {
        var (first, last) = (file.Integer(), file.Integer());
        return file.Announced((long)((double)last - first + 1), "points");
    }

    private int Count(string what) => file.Announced(file.Integer(), what);

    private string Type() => file.Word().Lower();
}
