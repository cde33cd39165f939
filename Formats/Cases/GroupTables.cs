using AbemCluster.Formats.Loads;
using AbemCluster.Formats.Text;
using AbemCluster.Geometry;
using AbemCluster.Problems;

namespace AbemCluster.Formats.Cases;

/// <summary>The [[group]] tables of a case file.</summary>
internal static class GroupTables
{
    /// <summary>In degrees, for the key facing.</summary>
    private const double UsualAngle = 30;

    private static readonly string[] OfPosition = ["box", "ball", "facing", "near"];

    public static string[] Keys => ["name", .. ConditionKeys.All, .. LoadKeys.All, .. OfPosition];

    /// <summary>One condition for each group that a table names.</summary>
    /// <param name="table">The table.</param>
    /// <param name="files">Reads its tables and fields.</param>
    /// <param name="locate">Finds a file that it names.</param>
    public static IEnumerable<SurfaceCondition> Conditions(
        CaseTable table,
        LoadFiles files,
        Func<string, string> locate
    )
    {
        ConditionEntry[] entries =
        [
            .. from setting in table.Settings
            where setting.Key != "name" && !OfPosition.Contains(setting.Key)
            select new ConditionEntry(
                setting.Key,
                LoadKeys.Paths.Contains(setting.Key) ? locate(setting.Name()) : setting.Text,
                setting.Place
            ),
        ];
        if (entries is [] && ByPosition(table) is not null)
        {
            return [];
        }

        InputException.Unless(
            entries.Length > 0,
            $"Line {table.Line}: a group needs one of the keys {string.Join(", ", ConditionKeys.All)}."
        );
        var condition = new LoadKeys(entries, files).Read("A group has one condition.");
        var names = table.Required("name");
        InputException.Unless(names.Values.Length > 0, $"{names.Place} is an empty list.");

        // A list of numbers arrives as one text.
        return names
            .Values.SelectMany(name => Numbers.List(name) is null ? [name] : name.Split(','))
            .Select(name => condition with { Group = name });
    }

    /// <summary>
    /// Joins the conditions of one group that differ only in their loads, if those are in different cases.
    /// </summary>
    public static SurfaceCondition[] Merge(IEnumerable<SurfaceCondition> conditions)
    {
        List<SurfaceCondition> merged = [];
        foreach (var condition in conditions)
        {
            int same = merged.FindIndex(other =>
                other.Group == condition.Group
                && condition.Drives
                && Passive(other).IsLike(Passive(condition))
                && !other.AllLoads.IntersectBy(condition.AllLoads.Select(load => load.Case), load => load.Case).Any()
            );
            if (same < 0)
            {
                merged.Add(condition);
            }
            else
            {
                merged[same] = Passive(condition) with { Loads = [.. merged[same].AllLoads, .. condition.AllLoads] };
            }
        }

        return [.. merged];

        static SurfaceCondition Passive(SurfaceCondition one) =>
            one with
            {
                Value = one.IsImpedance ? one.Value : 0,
                Velocity = 0,
                Loads = [],
            };
    }

    /// <summary>Null if the table names groups of the mesh.</summary>
    public static GroupByPosition? ByPosition(CaseTable table) =>
        OfPosition.All(key => table[key] is null)
            ? null
            : new(table.Required("name").Name())
            {
                Box =
                    table["box"] is not { } box ? null
                    : Array.ConvertAll(box.Values, Numbers.ToVector) is [{ } low, { } high] ? Box.Around(low, high)
                    : throw Wrong(box, "two corners, like [[0, 0, 0], [1, 1, 1]]"),
                Ball = table["ball"] is not { } ball
                    ? null
                    : Numbers.List(ball.Text) switch
                    {
                        [var x, var y, var z, > 0 and var radius] => (new(x, y, z), radius),
                        [var x, var y, > 0 and var radius] => (new(x, y, 0), radius),
                        _ => throw Wrong(ball, "a centre and a positive radius, like [0, 0, 0, 0.1]"),
                    },
                Facing = table["facing"] is not { } facing
                    ? null
                    : Numbers.List(facing.Text) switch
                    {
                        [var x, var y, var z, > 0 and <= 180 and var angle] => (
                            new Point3(x, y, z).AsDirection(),
                            angle
                        ),
                        _ => (facing.Vector().AsDirection(), UsualAngle),
                    },
                Near = table["near"]?.Vector(),
            };

    private static InputException Wrong(CaseSetting setting, string wanted) =>
        new($"{setting.Place} must be {wanted}.");
}
