using AbemCluster.Formats.Loads;
using AbemCluster.Formats.Meshes.Cells;
using AbemCluster.Formats.Text;

namespace AbemCluster.Formats.Meshes.Gmsh;

/// <summary>Gmsh MSH 2 and 4.1, as text or binary, with its physical groups.</summary>
internal sealed class GmshReader
{
    private readonly Scanner file;
    private readonly GmshValues values;
    private readonly CellList list = new();
    private readonly NodeTable nodes;
    private readonly Dictionary<(long Dimension, long Tag), int> groupsOfEntity = [];
    private readonly int[] room = new int[GmshShapes.MostNodes];

    private List<DataArray>? data;

    private GmshReader(Scanner file) => (this.file, values, nodes) = (file, new(file), new(list, "node"));

    public static CellList Read(Stream file) => new GmshReader(new(file)).ReadSections();

    /// <summary>Also gives the views on nodes and elements.</summary>
    public static (CellList List, List<DataArray> Arrays) ReadWithData(Stream file)
    {
        var reader = new GmshReader(new(file)) { data = [] };
        return (reader.ReadSections(), reader.data);
    }

    private CellList ReadSections()
    {
        bool hasElements = false;
        while (file.SkipComments())
        {
            var word = file.Word();
            string section = word is [(byte)'$', _, ..]
                ? word[1..].Lower()
                : throw file.Unexpected(word, "a section such as '$Nodes'");
            file.SkipLine();
            Action? read = (section, values.IsVersion4) switch
            {
                ("physicalnames", _) => ReadNames,
                ("entities", true) => () => ReadEntities(partitioned: false),
                ("partitionedentities", true) => () => ReadEntities(partitioned: true),
                ("nodes", true) => ReadNodes4,
                ("nodes" or "parametricnodes", false) => () => ReadNodes2(parametric: section != "nodes"),
                ("elements", true) => ReadElements4,
                ("elements", false) => ReadElements2,
                ("nodedata", _) when data is not null => () =>
                    data.Add(GmshView.Read(file, values, tag => nodes.Find(tag), data, onCells: false)),
                ("elementdata", _) when data is not null => () =>
                    data.Add(GmshView.Read(file, values, GmshView.CellsByLabel(list), data, onCells: true)),
                _ => null,
            };
            if (read is null)
            {
                file.SkipPast($"$End{section}");
                continue;
            }

            read();
            file.Expect($"$End{char.ToUpperInvariant(section[0])}{section[1..]}");
            hasElements |= section == "elements";
        }

        InputException.Unless(
            hasElements,
            "The file is cut off, or was saved before meshing: it has no $Elements section."
        );
        InputException.Unless(
            list.Cells.Length > 0,
            "The file has no line, surface or volume elements. Mesh it, and if it has physical groups, put the "
                + "curves or surfaces in one."
        );
        nodes.CheckAllAreListed();
        if (!values.IsVersion4 && list.Groups.IsUnused && list.Groups.Names.Any())
        {
            list.WhyGroupsAreEmpty =
                "With Mesh.SaveAll or -save_all, Gmsh writes MSH 2 without the elements' groups. Turn that off, or "
                + "save version 4.1.";
            list.Notes.Add($"The file names physical groups, but no element is in one. {list.WhyGroupsAreEmpty}");
        }

        return list;
    }

    private void ReadNames()
    {
        for (int left = values.CountLine("names"); left > 0; left--)
        {
            // Version 2.0 gives no dimension.
            long first = file.Integer();
            if (file.Peek(2) is [_, (byte)'"'])
            {
                list.Groups.Name(GroupTable.AnyDimension, first, file.Name());
            }
            else
            {
                list.Groups.Name((int)first, file.Integer(), file.Name());
            }
        }
    }

    private void ReadEntities(bool partitioned)
    {
        if (partitioned)
        {
            values.SkipSizes(1);
            values.SkipInts(2L * values.Count("ghost entities"));
        }

        int[] counts = [.. Enumerable.Range(0, 4).Select(_ => values.Count("entities"))];
        for (int dimension = 0; dimension < counts.Length; dimension++)
        {
            for (int left = counts[dimension]; left > 0; left--)
            {
                long tag = values.Int();
                if (partitioned)
                {
                    values.SkipInts(2);
                    values.SkipInts(values.Count("partitions"));
                }

                values.SkipReals(dimension == 0 ? 3 : 6);
                int groups = GroupTable.None;
                for (int physical = values.Count("physical tags"); physical > 0; physical--)
                {
                    groups = list.Groups.Union(groups, Physical(values.Int()));
                }

                groupsOfEntity[(dimension, tag)] = groups;
                values.SkipInts(dimension == 0 ? 0 : values.Count("bounding entities"));
            }
        }
    }

    private void ReadNodes2(bool parametric)
    {
        for (int left = values.CountLine("nodes"); left > 0; left--)
        {
            nodes.List(values.Int(), values.Point());
            if (parametric)
            {
                long dimension = values.Int();
                values.SkipInts(1);
                values.SkipReals(dimension is 1 or 2 ? dimension : 0);
            }
        }
    }

    private void ReadElements2()
    {
        for (int left = values.CountLine("elements"); left > 0;)
        {
            // Binary files give the type once for a run of elements; text files give it after each element's number.
            long label = file.IsBinary ? 0 : values.Int(),
                type = values.Int(),
                run = file.IsBinary ? values.Int() : 1;
            int tags = file.Announced(values.Int(), "tags");
            if (run < 0 || run > left)
            {
                throw file.Error($"a block announces {run} elements, but {left} are left.");
            }

            for (; run > 0; run--, left--)
            {
                label = file.IsBinary ? values.Int() : label;
                int groups = tags > 0 ? Physical(values.Int()) : GroupTable.None;
                values.SkipInts(Math.Max(tags - 1, 0));
                ReadElement(type, label, groups);
            }
        }
    }

    private void ReadNodes4() => ReadBlocks("nodes", () =>
        {
            var (dimension, _, parametric) = (values.Int(), values.Int(), values.Int() != 0);
            List<long> tags = [];
            for (int left = values.Count("nodes"); left > 0; left--)
            {
                tags.Add(values.Size());
            }

            foreach (long tag in tags)
            {
                nodes.List(tag, values.Point());
                values.SkipReals(parametric ? Math.Clamp(dimension, 0, 3) : 0);
            }
        });

    private void ReadElements4() => ReadBlocks("elements", () =>
        {
            var (groups, type) = (groupsOfEntity.GetValueOrDefault((values.Int(), values.Int())), values.Int());
            for (int left = values.Count("elements"); left > 0; left--)
            {
                ReadElement(type, values.Size(), groups);
            }
        });

    /// <summary>Of the header, the total and the range of tags are not needed.</summary>
    private void ReadBlocks(string what, Action readBlock)
    {
        int blocks = values.Count($"blocks of {what}");
        values.Count(what);
        for (values.SkipSizes(2); blocks > 0; blocks--)
        {
            readBlock();
        }
    }

    private void ReadElement(long type, long label, int groups)
    {
        var shape = GmshShapes.Of(type) ?? throw Unsupported(type, label);
        var own = room.AsSpan(0, shape.Nodes);
        foreach (ref int node in own)
        {
            node = nodes.Use(NodeTag(), label);
        }

        // Version 2 repeats an element for each of its groups.
        if (
            list.Cells is [.., var last]
            && last.Groups != groups
            && ReferenceEquals(last.Shape, shape)
            && list.Nodes(last).SequenceEqual(own)
        )
        {
            list.Join(list.Cells.Length - 1, groups);
        }
        else
        {
            list.Add(shape, own, label, groups);
        }
    }

    private long NodeTag() => values.IsVersion4 ? values.Size() : values.Int();

    /// <summary>The sign only gives an orientation, and 0 is no group.</summary>
    private int Physical(long tag) => tag == 0 ? GroupTable.None : list.Groups.Numbered(Math.Abs((double)tag));

    private InputException Unsupported(long type, long label)
    {
        string place = nodes.Find(NodeTag()) is { } vertex ? $" at {list.Vertices[vertex]}" : "";
        return file.Error($"element {label}{place} is of type {type}, which is not read. Mesh with order 1 or 2.");
    }
}
