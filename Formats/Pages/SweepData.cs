using System.Text.Json.Nodes;
using AbemCluster.Fields;
using AbemCluster.Formats.Results;
using static AbemCluster.Formats.Pages.Base64Arrays;

namespace AbemCluster.Formats.Pages;

/// <summary>What a report shows of a sweep. All of it is read from the sweep's tables.</summary>
internal static class SweepData
{
    private const int MostExcitations = 8,
        MostPoints = 100,
        MostMapped = 4,
        MostCuts = 3,
        MostFrequenciesMapped = 500;

    public static JsonObject Of(SweepFiles sweep, JsonNode summary) =>
        new()
        {
            ["name"] = sweep.Plan.Name,
            ["inHertz"] = sweep.Plan.InHertz,
            ["waves"] = Summary.Texts(sweep.Plan.Sweep.Select(sweep.Plan.Wave)),
            ["parts"] = summary["sweep"]?.DeepClone(),
            ["notes"] = summary["notes"]?.DeepClone(),
            ["excitations"] = string.Join('\n', sweep.Lines(FieldRecord.Excitations)),
            ["responses"] = new JsonArray([.. Responses(sweep)]),
            ["bands"] = sweep.BandLines is [var header, .. var rows] all
                ? string.Join(
                    '\n',
                    rows.Zip(ResultRows.Of(all))
                        .Where(row =>
                            row.Second("excitation") < MostExcitations && !(row.Second("point") >= MostPoints)
                        )
                        .Select(row => row.First)
                        .Prepend(header)
                )
                : null,
            ["maps"] = new JsonArray([.. Maps(sweep)]),
        };

    /// <summary>For each point in a fluid, each excitation's levels over k.</summary>
    private static IEnumerable<JsonObject> Responses(SweepFiles sweep) =>
        from row in ResultRows.Of(sweep.Lines(FieldRecord.Field)).Index()
        let point = row.Index % sweep.Plan.Points.Length
        where point < MostPoints && row.Item("excitation") < MostExcitations
        select (
            Point: point,
            Excitation: row.Item("excitation"),
            K: row.Item("k"),
            Level: row.Item("spl_db"),
            Inside: row.Item("inside")
        ) into value
        where value.Inside != 1
        group value by value.Point into values
        select new JsonObject
        {
            ["point"] = values.Key,
            ["place"] = ExcitationText.Vector(sweep.Plan.Points[values.Key]),
            ["k"] = new JsonArray([.. values.Select(one => one.K).Distinct().Select(k => (JsonNode?)k)]),
            ["levels"] = new JsonArray([
                .. values
                    .GroupBy(one => one.Excitation)
                    .Select(own => Floats(own.Select(one => one.Level ?? double.NaN))),
            ]),
        };

    /// <summary>
    /// Levels over frequency and angle: of the ears, else on the cuts, else on the default circle of directions.
    /// </summary>
    private static IEnumerable<JsonObject> Maps(SweepFiles sweep)
    {
        var (plan, cuts) = (sweep.Plan, sweep.Plan.Views.Cuts);
        if (plan.Views.HasEars)
        {
            return Maps(
                from row in ResultRows.Of(sweep.Lines(FieldRecord.Hrtf))
                where row("elevation_deg") == 0
                select new MapValue(Ears.Names[(int)row("ear")!], row("k"), row("azimuth_deg"), row("gain_db")),
                "Gain over the free field in the plane z = 0, as gain_db in hrtf.csv. 0° is ahead, and 90° is to the "
                    + "left.",
                relative: false
            );
        }

        return cuts.Count > 0
                ? cuts.Take(MostCuts)
                    .SelectMany(
                        (cut, number) =>
                            Maps(
                                from row in ResultRows.Of(sweep.Lines(FieldRecord.Directivity))
                                where row("cut") == number && row("excitation") < MostMapped
                                select new MapValue(
                                    $"cut {number}, {Label(row("excitation"))}",
                                    row("k"),
                                    row("angle_deg"),
                                    row("relative_db")
                                ),
                                Caption("The level, as relative_db in directivity.csv,", cut),
                                relative: true
                            )
                    )
            : plan.Problem.HasFarField
            && Cut.Usual(plan.Problem) is var usual
            && plan.Directions.SequenceEqual(usual.Directions())
                ? Maps(
                    from row in ResultRows.Of(sweep.Lines(FieldRecord.FarField)).Index()
                    where row.Item("excitation") < MostMapped
                    select new MapValue(
                        Label(row.Item("excitation")),
                        row.Item("k"),
                        row.Index % Cut.UsualCount,
                        row.Item("ts_db")
                    ),
                    Caption("The far field of farfield.csv", usual),
                    relative: true
                )
            : [];

        string Label(double? excitation) => CaseWords.Label(plan.Problem, (int)excitation!);

        static string Caption(string subject, Cut cut) =>
            $"{subject} below the highest at each frequency. 0° is {ExcitationText.Vector(cut.Start)}, and 90° is "
            + $"{ExcitationText.Vector(cut.Quarter)}.";
    }

    private static IEnumerable<JsonObject> Maps(IEnumerable<MapValue> values, string caption, bool relative)
    {
        foreach (var map in values.GroupBy(value => value.Name))
        {
            var all = map.GroupBy(value => value.K)
                .OrderBy(row => row.Key)
                .Select(row => row.DistinctBy(value => value.Angle).ToArray())
                .ToArray();
            MapValue[][] rows = [.. all.Where((_, index) => index % ((all.Length / MostFrequenciesMapped) + 1) == 0)];
            if (rows[0].Length > 2)
            {
                yield return new()
                {
                    ["name"] = map.Key,
                    ["caption"] = caption,
                    ["relative"] = relative,
                    ["k"] = new JsonArray([.. rows.Select(row => (JsonNode?)row[0].K)]),
                    ["angles"] = Floats(rows[0].Select(value => value.Angle ?? 0)),
                    ["levels"] = Floats(rows.SelectMany(row => row).Select(value => value.Level ?? double.NaN)),
                };
            }
        }
    }

    private readonly record struct MapValue(string Name, double? K, double? Angle, double? Level);
}
