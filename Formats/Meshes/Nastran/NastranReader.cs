using AbemCluster.Formats.Meshes.Cells;
using AbemCluster.Formats.Text;
using static AbemCluster.Formats.Meshes.Cells.CellShape;

namespace AbemCluster.Formats.Meshes.Nastran;

/// <summary>Nastran bulk data: shells and solids, with their property numbers as groups.</summary>
internal sealed class NastranReader
{
    private const int FirstNode = 2;

    private static readonly CellShape Pyramid13 = Pyramid.With("01 12 23 30 04 14 24 34");

    /// <summary>Any middle node may be left blank.</summary>
    private static readonly Dictionary<string, CellShape> Shapes = new()
    {
        ["CTRIA3"] = Triangle,
        ["CTRIAR"] = Triangle,
        ["CTRIA6"] = Triangle6,
        ["CQUAD4"] = Quadrilateral,
        ["CQUADR"] = Quadrilateral,
        ["CSHEAR"] = Quadrilateral,
        ["CQUAD8"] = Quadrilateral8,
        ["CQUAD"] = Quadrilateral9,
        ["CTETRA"] = Tetrahedron.With("01 12 20 03 13 23"),
        ["CPYRAM"] = Pyramid13,
        ["CPYRA"] = Pyramid13,
        ["CPENTA"] = Wedge.With("01 12 20 03 14 25 34 45 53"),
        ["CHEXA"] = Hexahedron.With("01 12 23 30 04 15 26 37 45 56 67 74"),
    };

    /// <summary>How the names of other elements with a surface begin: plane, axisymmetric and obsolete ones.</summary>
    private static readonly string[] Unsupported = (
        "CTRI CTRA CTRM CTRP CTRS CQUA CQD CTET "
        + "CPYR CPEN CWEDGE CHEX CIHEX CSSHL CPLST CRAC CCONEAX CAXIF CFLUID CSLOT"
    ).Split(' ');

    private static readonly string[] Beams = ["CBAR", "CBEAM", "CBEAM3", "CBEND", "CROD", "CONROD", "CTUBE"],
        Absorbers = ["CAABSF", "CHACAB", "CHACBR", "CACINF3", "CACINF4"];

    private readonly CellList list = new();
    private readonly NodeTable grids;
    private readonly Frames frames;
    private readonly PropertyNames names;
    private readonly AcousticElements acoustic;
    private readonly Deck deck;
    private readonly OrderedDictionary<Section, int> elementsOfSection = [];
    private (string Element, long[] Grids)? refused;
    private bool afterGeometry,
        afterBareName;
    private int beams,
        absorbers;

    private NastranReader(string path)
    {
        grids = new(list, "GRID");
        (frames, names, acoustic) = (new(list, grids), new(list.Groups), new(list));
        deck = new(path, Add, AddComment);
    }

    public static CellList Read(Stream file, string path) => new NastranReader(path).ReadDeck(file, path);

    /// <summary>Also gives what results need: the GRIDs by their numbers, and their systems.</summary>
    public static (CellList List, NodeTable Grids, Frames Frames) ReadModel(Stream file, string path)
    {
        var reader = new NastranReader(path);
        return (reader.ReadDeck(file, path), reader.grids, reader.frames);
    }

    private CellList ReadDeck(Stream file, string path)
    {
        bool endsInMidLine = deck.Read(file, path);

        // ENDDATA is optional, but a deck that has only just begun an entry, or is still listing the mesh, is cut off.
        InputException.Unless(
            deck.HasEnd
                || !((afterGeometry && (deck.HasBeginning || endsInMidLine)) || (endsInMidLine && afterBareName)),
            "The file looks cut off: it has no ENDDATA. If it is whole, add that as its last line."
        );
        list.Notes.AddRange(deck.HasEnd ? [] : ["The deck has no ENDDATA: check that it is whole."]);
        frames.PlaceAll();
        if (refused is var (element, numbers))
        {
            string place = numbers.Select(grids.Find).FirstOrDefault(vertex => vertex is not null) is { } corner
                ? $" at {list.Vertices[corner]}"
                : "";
            throw new InputException(
                $"{element}{place} is of a kind that is not read, and the surface would be wrong without it. Use "
                    + "CTRIA3, CTRIA6, CQUAD4, CQUAD8, CTETRA, CPYRAM, CPENTA or CHEXA."
            );
        }

        grids.CheckAllAreListed();
        acoustic.LeaveOut();
        foreach (var (section, count) in elementsOfSection)
        {
            list.Note($"Elements after BEGIN {section.Kind} left out, as they are {section.Content}", count);
        }

        list.Note("Acoustic absorbers, barriers and infinite elements left out", absorbers);
        list.Note("Beams and rods left out, as they have no surface", beams);
        InputException.Unless(
            list.Cells.Length > 0,
            string.Join(' ', ["The file has no shell or solid elements of a body.", .. list.Notes])
        );
        return list;
    }

    private static bool IsUnsupported(string name) =>
        Unsupported.Any(start => name.StartsWith(start, StringComparison.Ordinal));

    private void AddComment(string comment)
    {
        if (deck.Section is null)
        {
            names.AddComment(comment);
        }
    }

    private void Add(Card card)
    {
        if (deck.Section is { } section)
        {
            LeaveOut(card, section);
        }
        else
        {
            AddToMainModel(card);
        }
    }

    private void LeaveOut(Card card, Section section)
    {
        afterGeometry = false;
        if (Shapes.ContainsKey(card.Name) || IsUnsupported(card.Name))
        {
            elementsOfSection[section] = section.Content is null
                ? throw card.Error(
                    $"this element follows BEGIN {section.Kind}, a kind of section that is not read. Export one "
                        + "flat model."
                )
                : elementsOfSection.GetValueOrDefault(section) + 1;
        }
    }

    private void AddToMainModel(Card card)
    {
        string name = card.Name;
        if (name[0] == '=' && afterGeometry)
        {
            throw card.Error("entries that repeat the one before with '=' are not read. Export the deck written out.");
        }

        (afterGeometry, afterBareName) = (TryAddGeometry(card), card[0].IsEmpty);
        if (afterGeometry && card.IsMismatched)
        {
            throw card.Error(
                $"the line after this {name} continues another entry. Put each continuation after its entry."
            );
        }

        if (afterGeometry)
        {
            return;
        }

        acoustic.AddEntry(card);
        if (name[0] == 'P' && name != "PARAM")
        {
            names.AddProperty(card);
        }
        else if (Absorbers.Contains(name))
        {
            absorbers++;
        }
        else if (Beams.Contains(name))
        {
            beams++;
        }
        else if (IsUnsupported(name))
        {
            long[] numbers =
            [
                .. Enumerable
                    .Range(FirstNode, 3)
                    .Select(field => Numbers.TryParseWhole(card[field], out long grid) ? grid : 0),
            ];
            refused ??= ($"Line {card.Line}: {SafeText.Printable(name)} {card.Integer(0)}", numbers);
        }
    }

    private bool TryAddGeometry(Card card)
    {
        switch (card.Name)
        {
            case "GRID":
                frames.AddGrid(card);
                break;
            case "GRDSET":
                frames.Default = card.IntegerOrBlank(1) ?? frames.Default;
                frames.DefaultOfOutput = Numbers.TryParseWhole(card[5], out long output)
                    ? output
                    : frames.DefaultOfOutput;
                break;
            case "CORD2R" or "CORD2C" or "CORD2S":
                frames.AddByPoints(card);
                break;
            case "CORD1R" or "CORD1C" or "CORD1S":
                frames.AddByGrids(card);
                break;
            case var name when Shapes.TryGetValue(name, out var shape):
                AddElement(card, shape);
                break;
            default:
                return false;
        }

        return true;
    }

    private void AddElement(Card card, CellShape shape)
    {
        long label = card.Integer(0);
        Span<int> nodes = stackalloc int[shape.Nodes];
        for (int i = 0; i < nodes.Length; i++)
        {
            long grid = i < shape.Corners ? card.Integer(FirstNode + i) : card.IntegerOrBlank(FirstNode + i) ?? 0;
            nodes[i] = grid == 0 && i >= shape.Corners ? CellList.NoNode : grids.Use(grid, label);
        }

        long? property = card.IntegerOrBlank(1);
        list.Add(shape, nodes, label, property > 0 ? list.Groups.Numbered(property.Value) : GroupTable.None);

        // A blank stands for the element's own number.
        acoustic.AddElement(property ?? label);
    }
}
