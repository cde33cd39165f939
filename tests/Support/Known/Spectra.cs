using AbemCluster.Geometry;

namespace AbemCluster.Tests.Support.Known;

/// <summary>Compares a sweep's tables with the right values, one frequency at a time.</summary>
internal static class Spectra
{
    /// <summary>For each frequency that was interpolated, the relative error of a table's rows.</summary>
    /// <param name="run">A compact sweep. Its excitations are judged together.</param>
    /// <param name="table">farfield.csv or field.csv.</param>
    /// <param name="right">From k and the targets to the right values, or to null if they are not known.</param>
    public static double[] InterpolationErrors(
        Results run,
        string table,
        Func<double, Point3[], IEnumerable<Complex>?> right
    )
    {
        var (targets, values) = (run.Targets(table), run.Values(table, table == "field.csv" ? "_scattered" : ""));
        return
        [
            .. from row in run.Column(table, "k").Zip(run.Column(table, "solved")).Index()
            where row.Item.Second == 0
            group row.Index by row.Item.First into rows
            let exact = right(rows.Key, [.. rows.Select(row => targets[row])])
            where exact is not null
            select SphereSeries.RelativeError(rows.Select(row => values[row]), exact),
        ];
    }

    /// <summary>The right values are those of another sweep, which has some of the frequencies.</summary>
    public static double[] InterpolationErrors(Results run, string table, Results right)
    {
        var byK = right
            .Column(table, "k")
            .Zip(right.Values(table, table == "field.csv" ? "_scattered" : ""))
            .ToLookup(row => row.First, row => row.Second);
        return InterpolationErrors(run, table, (k, _) => byK.Contains(k) ? byK[k] : null);
    }

    public static int Solved(Results run) => (int)run.Column("frequencies.csv", "solved").Sum();

    /// <summary>A 2D case of hard polygons.</summary>
    public static string CaseOf(Outlines outlines) =>
        "bc = 'hard'\n"
        + string.Concat(
            outlines.Corners.Select(corners =>
                $"[[polygon]]\ncorners = [{string.Join(", ", corners.Select(at => $"[{at.X}, {at.Y}]"))}]\n"
            )
        );
}
