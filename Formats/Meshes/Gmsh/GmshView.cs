using AbemCluster.Formats.Loads;
using AbemCluster.Formats.Meshes.Cells;
using AbemCluster.Formats.Text;

namespace AbemCluster.Formats.Meshes.Gmsh;

/// <summary>
/// One step of a Gmsh view, from $NodeData or $ElementData. Its time is its frequency, unless that is 0 or its name
/// states one. A second step with the same name and time is the imaginary part.
/// </summary>
internal static class GmshView
{
    public static Func<long, int?> CellsByLabel(CellList list)
    {
        var cells = list
            .Cells.ToArray()
            .Index()
            .DistinctBy(cell => cell.Item.Label)
            .ToDictionary(cell => cell.Item.Label, cell => (int?)cell.Index);
        return cells.GetValueOrDefault;
    }

    /// <param name="file">It stands after the section's name.</param>
    /// <param name="values">Its numbers.</param>
    /// <param name="siteOf">From a tag to its node or cell. Points, which are no cells, have none.</param>
    /// <param name="earlier">The steps before this one.</param>
    /// <param name="onCells">Whether the tags are those of elements.</param>
    public static DataArray Read(
        Scanner file,
        GmshValues values,
        Func<long, int?> siteOf,
        List<DataArray> earlier,
        bool onCells
    )
    {
        string[] texts = Tags(file, file.Name);
        double[] reals = Tags(file, file.Number);
        if (Tags(file, file.Integer) is not [_, > 0 and <= 9 and var components, var count, ..])
        {
            throw file.Error("a view needs its step, from 1 to 9 components, and its number of values.");
        }

        var (sites, numbers) = (new List<int>(), new List<double>());
        for (int left = file.Announced(count, "values"); left > 0; left--)
        {
            long tag = values.Int();
            double[] own = [.. Enumerable.Range(0, (int)components).Select(_ => values.RealOrNaN())];
            if (siteOf(tag) is { } site)
            {
                sites.Add(site);
                numbers.AddRange(own);
            }
            else if (!onCells)
            {
                throw file.Error($"a view has a value for node {tag}, which is not listed before it.");
            }
        }

        var array = new DataArray(texts.FirstOrDefault() ?? "", onCells, (int)components, () =>
            ([.. sites], [.. numbers])
        );
        var name = array.Name with { Hertz = array.Name.Hertz ?? (reals is [> 0 and var time, ..] ? time : null) };
        bool isSecond =
            name.Part is null
            && sites is [var first, ..]
            && earlier.Any(other =>
                other.Name == name && other.OnCells == onCells && other.Read().Sites.Contains(first)
            );
        return array with { Name = isSecond ? name with { Part = Complex.ImaginaryOne } : name };
    }

    /// <summary>They are text in binary files too: their number, and then one on each line.</summary>
    private static T[] Tags<T>(Scanner file, Func<T> read)
    {
        var tags = new T[file.Announced(file.Integer(), "tags")];
        file.SkipLine();
        for (int tag = 0; tag < tags.Length; tag++)
        {
            tags[tag] = read();
            file.SkipLine();
        }

        return tags;
    }
}
