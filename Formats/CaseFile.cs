using AbemCluster.Formats.Cases;
using AbemCluster.Formats.Loads;
using AbemCluster.Formats.Text;
using AbemCluster.Geometry;
using AbemCluster.Problems;

namespace AbemCluster.Formats;

/// <summary>A TOML file of settings, and of tables such as polygons in the plane.</summary>
/// <param name="Root">The keys before any table. Whoever knows the flags checks them.</param>
/// <param name="Tables">Their keys have been checked.</param>
internal sealed record CaseFile(CaseTable Root, ILookup<string, CaseTable> Tables)
{
    public const int FormatVersion = 1;

    public const string VersionKey = "format-version";

    /// <summary>Each kind of table, with its keys.</summary>
    private static readonly Dictionary<string, string[]> Kinds = new()
    {
        ["polygon"] = ["corners", "closed", "name"],
        ["group"] = GroupTables.Keys,
        ["source"] = SourceKeys.All,
    };

    /// <summary>The curve that the polygons make, or null if there are none.</summary>
    public Mesh? Polygons { get; } =
        Tables["polygon"].Any()
            ? Shapes.Polygons([.. Tables["polygon"].Select(Polygon)], [.. Tables["polygon"].SelectMany(SideNames)])
            : null;

    public GroupByPosition[] GroupsByPosition { get; } =
    [.. Tables["group"].Select(GroupTables.ByPosition).OfType<GroupByPosition>()];

    public SourceKeys[] Sources { get; } = [.. Tables["source"].Select(SourceKeys.Of)];

    public static bool IsNamedBy(string path) =>
        Path.GetExtension(path).Equals(".toml", StringComparison.OrdinalIgnoreCase);

    /// <exception cref="InputException">The file is missing, or is no such TOML.</exception>
    public static CaseFile Read(string path) => InputFile.ReadText(path, Limits.LargestCaseFile, Parse);

    /// <inheritdoc cref="GroupTables.Conditions"/>
    public SurfaceCondition[] Conditions(LoadFiles files, Func<string, string> locate) =>
        GroupTables.Merge(Tables["group"].SelectMany(table => GroupTables.Conditions(table, files, locate)));

    private static CaseFile Parse(string text)
    {
        CaseTable[] tables = TomlTables.Parse(text, Kinds.Keys);
        InputException.Unless(
            tables[0][VersionKey]?.Values.SequenceEqual([$"{FormatVersion}"]) ?? true,
            $"This release reads case files of {VersionKey} {FormatVersion}. Upgrade it."
        );
        Array.ForEach(tables[1..], table => table.AllowOnly(Kinds[table.Kind]));
        return new(tables[0], tables[1..].ToLookup(table => table.Kind));
    }

    private static (IReadOnlyList<Point3>, bool) Polygon(CaseTable table)
    {
        var corners = table.Required("corners");
        return ([.. corners.Values.Zip(corners.ValueLines, Corner)], table["closed"]?.Truth() ?? true);
    }

    /// <summary>One name serves all sides.</summary>
    private static IEnumerable<string?> SideNames(CaseTable table)
    {
        var (corners, closed) = Polygon(table);
        int sides = Math.Max(0, corners.Count - (closed ? 0 : 1));
        return table["name"] is not { } names ? Enumerable.Repeat<string?>(null, sides)
            : names.Values.Length == 1 ? Enumerable.Repeat(names.Name(), sides)
            : names.Values.Length == sides ? names.Values
            : throw new InputException($"{names.Place} must be one name, or one for each of the {sides} sides.");
    }

    private static Point3 Corner(string text, int line) =>
        text.Split(',') is [var first, var second]
        && Numbers.TryParse(first, out double x)
        && Numbers.TryParse(second, out double y)
            ? new(x, y, 0)
            : throw new InputException($"Line {line}: a corner must be two finite numbers [x, y].");
}
