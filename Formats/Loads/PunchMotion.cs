using System.Text.RegularExpressions;
using AbemCluster.Formats.Meshes.Cells;
using AbemCluster.Formats.Meshes.Nastran;
using AbemCluster.Formats.Text;
using AbemCluster.Geometry;

namespace AbemCluster.Formats.Loads;

/// <summary>
/// The velocities, displacements or accelerations of a Nastran frequency response, from its punch file. They may be
/// sorted by frequency or by GRID, and be real and imaginary parts or magnitudes and phases. Each subcase is a load
/// case.
/// </summary>
internal sealed partial class PunchMotion
{
    /// <summary>The columns after these hold a line's number.</summary>
    private const int DataColumns = 72;

    private readonly (CellList List, NodeTable Grids, Frames Frames) model;
    private readonly Dictionary<int, MotionData> byDerivatives = [];
    private readonly List<double> record = [];
    private Header header = new();
    private int recordLine;

    private PunchMotion((CellList, NodeTable, Frames) model) => this.model = model;

    /// <param name="file">The punch file.</param>
    /// <param name="deck">The path of the bulk data that hold its GRIDs.</param>
    public static MotionData Read(Stream file, string deck)
    {
        var (reader, text) = (
            new PunchMotion(InputFile.Open(deck, bulk => NastranReader.ReadModel(bulk, deck))),
            new Scanner(file)
        );
        for (int number = 1; !text.AtEnd; number++, text.SkipLine())
        {
            string line = Encodings.Decode(text.RestOfLine()).TrimEnd('\u001a', '\0');
            reader.Add(line[..Math.Min(line.Length, DataColumns)].Trim().ToUpperInvariant(), number);
        }

        reader.Finish();
        return reader.byDerivatives.OrderBy(kind => Math.Abs(kind.Key)).FirstOrDefault().Value
            ?? throw new InputException(
                "The file has no velocities of a frequency response. Ask Nastran for VELOCITY(PUNCH)."
            );
    }

    private void Add(string line, int number)
    {
        if (line is ['$', .. var comment])
        {
            Finish();
            header = header.After(comment, number);
        }
        else if (header.Derivatives is not null && line != "")
        {
            string[] words = line.Split([' ', '\t'], StringSplitOptions.RemoveEmptyEntries);
            if (words[0] != "-CONT-")
            {
                Finish();
                recordLine = number;
            }

            record.AddRange(
                words
                    .Where(word => word is not ("-CONT-" or "G" or "S"))
                    .Select(word =>
                        Numbers.TryParse(word, out double value) ? value : throw CsvRows.NoNumber(word, number, "")
                    )
            );

            // A scalar point has no position, so its line and those that continue it are dropped.
            if (words.Contains("S") || (words[0] == "-CONT-" && record.Count == words.Length - 1))
            {
                record.Clear();
            }
        }
    }

    /// <summary>
    /// A record is a GRID or a frequency, three translations and three rotations, and then their other parts.
    /// </summary>
    private void Finish()
    {
        if (record is [])
        {
            return;
        }

        var (grid, hertz) = header.Grid is { } stated ? (stated, record[0]) : ((long)record[0], header.Hertz);
        InputException.Unless(
            record.Count == 13 && hertz > 0 && header.IsPolar is not null,
            $"Line {recordLine}: expected the twelve parts of a complex result at a positive frequency. Is the file "
                + "cut off, or not that of a frequency response?"
        );
        int node = model.Grids.Find(grid)
            ?? throw new InputException($"Line {recordLine}: the deck has no GRID {grid}.");
        Complex[] values =
        [
            .. Enumerable
                .Range(1, 3)
                .Select(part =>
                    header.IsPolar == true
                        ? Complex.FromPolarCoordinates(record[part], double.DegreesToRadians(record[part + 6]))
                        : new Complex(record[part], record[part + 6])
                ),
        ];
        int derivatives = header.Derivatives!.Value;
        byDerivatives.TryAdd(
            derivatives,
            new(model.List) { Derivatives = derivatives, Convention = TimeConvention.Plus }
        );
        InputException.Unless(
            byDerivatives[derivatives]
                .TrySet(
                    new($"subcase {header.Subcase}", hertz),
                    node,
                    Basic(value => value.Real),
                    Basic(value => value.Imaginary)
                ),
            $"Line {recordLine}: GRID {grid} has a second result at {hertz:G7} Hz."
        );
        record.Clear();

        Point3 Basic(Func<Complex, double> part) =>
            model.Frames.ResultToBasic(node, new(part(values[0]), part(values[1]), part(values[2])));
    }

    [GeneratedRegex(@"^(?<key>SUBCASE ID|POINT ID|FREQUENCY)\s*=\s*(?<value>\S+)")]
    private static partial Regex Setting();

    /// <summary>What the comments before some records say. $TITLE begins a new block.</summary>
    private sealed record Header(
        int? Derivatives = null,
        bool? IsPolar = null,
        long Subcase = 1,
        long? Grid = null,
        double? Hertz = null
    )
    {
        public Header After(string comment, int line)
        {
            var setting = Setting().Match(comment);
            double value =
                !setting.Success ? 0
                : Numbers.TryParse(setting.Groups["value"].Value, out double number) ? number
                : throw CsvRows.NoNumber(setting.Groups["value"].Value, line, "");
            return (setting.Success ? setting.Groups["key"].Value : comment.Split([' ', '='])[0]) switch
            {
                "TITLE" => new(),
                "VELOCITY" or "VELOCITIES" => this with { Derivatives = 0 },
                "DISPLACEMENT" or "DISPLACEMENTS" => this with { Derivatives = 1 },
                "ACCELERATION" or "ACCELERATIONS" => this with { Derivatives = -1 },
                "REAL-IMAGINARY" => this with { IsPolar = false },
                "MAGNITUDE-PHASE" => this with { IsPolar = true },
                "SUBCASE ID" => this with { Subcase = (long)value },
                "POINT ID" => this with { Grid = (long)value },
                "FREQUENCY" => this with { Hertz = value },
                _ => this,
            };
        }
    }
}
