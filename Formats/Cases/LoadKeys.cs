using AbemCluster.Formats.Loads;
using AbemCluster.Formats.Text;
using AbemCluster.Problems;

namespace AbemCluster.Formats.Cases;

/// <summary>
/// The keys that give a condition tables, a direction, a velocity field or a load case. Flags have the same names.
/// </summary>
/// <param name="entries">All keys of the condition. Their paths lead to the files.</param>
/// <param name="files">Reads those.</param>
internal sealed class LoadKeys(ConditionEntry[] entries, LoadFiles files)
{
    public const string Convention = "time-convention";

    private const string TableSuffix = "-table";

    public static readonly string[] Paths =
        ["impedance-table", "admittance-table", "velocity-table", "velocity-field", "velocity-mesh"],
        All = [.. Paths, "velocity-axis", "case", Convention];

    private TimeConvention? OwnConvention =>
        this[Convention] is not { } entry
            ? null
            : entry.Text.ToLowerInvariant() switch
            {
                "plus" => TimeConvention.Plus,
                "minus" => TimeConvention.Minus,
                _ => throw entry.Wrong("plus or minus"),
            };

    private ConditionEntry? this[string key] => Array.Find(entries, entry => entry.Key == key);

    /// <param name="advice">For keys that do not go together.</param>
    public SurfaceCondition Read(string advice)
    {
        // A table, an axis or a field stands for its plain key, with the value 1.
        var shaping = this["velocity-table"] ?? this["velocity-axis"] ?? this["velocity-field"];
        ConditionEntry[] tables = Array.FindAll(entries, entry => entry.Key is "impedance-table" or "admittance-table");
        ConditionEntry[] plain =
        [
            .. entries.Where(entry => !All.Contains(entry.Key)),
            .. tables.Select(table => table with { Key = table.Key[..^TableSuffix.Length], Text = "1" }),
            .. shaping is null || this["velocity"] is not null
                ? []
                : new[] { shaping with { Key = "velocity", Text = "1" } },
        ];
        Require(entries[0], plain.Length > 0, "a condition");
        Require(this["velocity-mesh"], this["velocity-field"] is not null, "velocity-field");
        Require(this["velocity-axis"], this["velocity-field"] is null, "a velocity with no velocity-field");

        var condition = ConditionKeys.Read(plain, advice);
        Require(this["case"], condition.Drives, "a velocity or a pressure other than 0");
        condition = tables is [var table] ? condition with { Table = Table(table, condition.Kind) } : condition;
        return (shaping ?? this["case"]) is null || condition.AllLoads is not [var load]
            ? condition
            : condition with
            {
                Value = condition.IsImpedance ? condition.Value : 0,
                Velocity = 0,
                Loads = Loads(load),
            };
    }

    private static void Require(ConditionEntry? entry, bool holds, string needed) =>
        InputException.Unless(entry is null || holds, $"{entry?.Place} needs {needed}.");

    private FrequencyTable Table(ConditionEntry entry, ConditionKind kind) =>
        files.Table(
            entry.Text,
            OwnConvention,
            kind switch
            {
                ConditionKind.Impedance => ["Pa s/m", "rayl", "N s/m3"],
                ConditionKind.Admittance => ["m/(Pa s)"],
                _ => ["m/s"],
            }
        );

    private SurfaceLoad[] Loads(SurfaceLoad load)
    {
        load = load with
        {
            Case = this["case"]?.Text,
            Table = this["velocity-table"] is { } table ? Table(table, ConditionKind.Velocity) : null,
            Axis = this["velocity-axis"] is { } axis
                ? (Numbers.ToVector(axis.Text) ?? throw axis.Wrong("a direction X,Y[,Z]")).AsDirection()
                : null,
        };
        return this["velocity-field"] is not { } file
            ? [load]
            : Array.ConvertAll(files.Fields(file.Text, this["velocity-mesh"]?.Text, OwnConvention), one =>
                load with
                {
                    Field = one.Field,
                    Case = load.Case is null || one.Case is null ? load.Case ?? one.Case : $"{load.Case}, {one.Case}",
                }
            );
    }
}
