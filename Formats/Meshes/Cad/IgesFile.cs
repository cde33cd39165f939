using System.Text;
using AbemCluster.Formats.Text;

namespace AbemCluster.Formats.Meshes.Cad;

/// <summary>The frame of an IGES file: lines of 80 columns, each with the letter of its section in column 73.</summary>
internal static class IgesFile
{
    private const int DataColumns = 72;

    /// <summary>Places among the global parameters, counted from 0.</summary>
    private const int UnitFlag = 13,
        UnitName = 14;

    private static readonly (string Flag, string[] Names, double Metres)[] Units =
    [
        ("1", ["IN", "INCH"], 0.0254),
        ("2", ["MM"], 1e-3),
        ("4", ["FT"], 0.3048),
        ("5", ["MI"], 1609.344),
        ("6", ["M"], 1),
        ("7", ["KM"], 1e3),
        ("8", ["MIL"], 2.54e-5),
        ("9", ["UM"], 1e-6),
        ("10", ["CM"], 1e-2),
        ("11", ["UIN"], 2.54e-8),
    ];

    /// <summary>The unit of length in metres.</summary>
    /// <exception cref="InputException">The file is cut off, or its unit is unknown.</exception>
    public static double Unit(string text)
    {
        var (global, last) = (new StringBuilder(), ' ');
        foreach (var range in text.AsSpan().Split('\n'))
        {
            var line = text.AsSpan(range);
            last = line.Length > DataColumns ? line[DataColumns] : last;
            global.Append(line.Length > DataColumns && last == 'G' ? line[..DataColumns] : []);
        }

        InputException.Unless(global.Length > 0, "It is no IGES file: no line has a G in column 73.");
        InputException.Unless(last == 'T', "The file is cut off: it has no terminate section.");
        string[] values = [.. Parameters(global.ToString())];
        string flag = values.ElementAtOrDefault(UnitFlag) ?? "",
            name = (values.ElementAtOrDefault(UnitName) ?? "").ToUpperInvariant();

        // The flag 3 leaves the unit to the name.
        int found = Array.FindIndex(Units, unit => flag == "3" ? unit.Names.Contains(name) : unit.Flag == flag);
        return found >= 0
            ? Units[found].Metres
            : throw new InputException(
                $"Its unit of length is unknown: the flag is {SafeText.Quote(flag)}, and the name "
                    + $"{SafeText.Quote(name)}. Export it again in millimetres."
            );
    }

    /// <summary>A string is its length, an H and its letters. The first parameter may set the separator.</summary>
    private static IEnumerable<string> Parameters(string section)
    {
        char separator = section.TrimStart() is ['1', 'H', var own, ..] ? own : ',';
        for (int start = 0, end; start < section.Length; start = end + 1)
        {
            int mark = section.IndexOfAny(['H', separator], start),
                after = start;
            if (mark >= 0 && section[mark] == 'H' && ushort.TryParse(section[start..mark], out ushort length))
            {
                (start, after) = (mark + 1, Math.Min(mark + 1 + length, section.Length));
            }

            end = section.IndexOf(separator, after) is >= 0 and var next ? next : section.Length;
            yield return section[start..end].Trim();
        }
    }
}
