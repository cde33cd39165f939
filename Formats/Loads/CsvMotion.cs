using AbemCluster.Formats.Meshes.Cells;
using AbemCluster.Geometry;

namespace AbemCluster.Formats.Loads;

/// <summary>
/// Velocities at points, as CSV. With a column frequency_hz, each point has a row for each frequency.
/// </summary>
internal static class CsvMotion
{
    private const string Needed = "x, y, z, re_vx, im_vx, re_vy, im_vy, re_vz and im_vz";

    public static MotionData Read(string text, LengthUnit unit)
    {
        var table = new NamedTable(text, name => name is { Derivatives: 0, Axis: 0 }, Needed);
        int dimension = table.Names.Any(name => name is { Quantity: "z" } or { Derivatives: 0, Axis: 2 }) ? 3 : 2;
        var rows = table.Read(Columns(table, dimension, Lengths.Symbols[(int)unit], out bool isComplex));
        var (list, nodes) = (new CellList(), new Dictionary<Point3, int>());
        foreach (var position in rows.Select(row => Vector(row.Cells, 0)).Distinct())
        {
            nodes[position] = list.AddVertex(position);
        }

        var data = new MotionData(list) { IsPlanar = dimension == 2 };
        foreach (var (line, cells) in rows)
        {
            var (position, hertz) = (Vector(cells, 0), cells.Length % dimension == 1 ? cells[^1] : (double?)null);
            InputException.Unless(!(hertz <= 0), $"Line {line}: the frequency must be positive.");
            InputException.Unless(
                data.TrySet(
                    new(null, hertz),
                    nodes[position],
                    Vector(cells, 1),
                    isComplex ? Vector(cells, 2) : default
                ),
                $"Line {line}: the point {position} is listed again with another velocity. Rows for several "
                    + "frequencies need the column frequency_hz."
            );
        }

        return data;

        Point3 Vector(double[] cells, int number) =>
            new(
                cells[number * dimension],
                cells[(number * dimension) + 1],
                dimension == 3 ? cells[(3 * number) + 2] : 0
            );
    }

    /// <summary>The coordinates, the real parts, any imaginary parts, and any frequency.</summary>
    private static (int, string[])[] Columns(NamedTable table, int dimension, string length, out bool isComplex)
    {
        isComplex = table.Names.Any(name => name is { Derivatives: 0, Axis: not null, Part: not null });
        Complex?[] parts = isComplex ? [Complex.One, Complex.ImaginaryOne] : [null];
        if (
            table.Names.Any(name =>
                name.Hertz is not null
                || (name.Quantity.StartsWith("freq", StringComparison.Ordinal) && !NamedTable.IsFrequency(name))
            )
        )
        {
            throw table.Wrong("frequencies must stand in the column frequency_hz");
        }

        if (
            !isComplex
            && table.Names.Any(name =>
                name.Part is not null
                || name.Quantity.Contains("phase", StringComparison.Ordinal)
                || (name.Quantity.StartsWith('v') && name.Derivatives is null)
            )
        )
        {
            throw table.Wrong("there are further columns that may belong to the velocity, and are not understood");
        }

        return
        [
            .. "xyz"[..dimension].Select(axis => Column(name => name.Quantity == $"{axis}", $"{axis}", length)),
            .. from part in parts
            from axis in Enumerable.Range(0, dimension)
            select Column(
                name => (name.Derivatives, name.Axis, name.Part) == (0, axis, part),
                $"{(part is null ? "" : part == 1 ? "re_" : "im_")}v{"xyz"[axis]}",
                $"{length}/s"
            ),
            .. table.Find(NamedTable.IsFrequency) is { } frequency ? [(frequency, ["Hz"])] : ((int, string[])[])[],
        ];

        (int, string[]) Column(Func<DataName, bool> holds, string title, string unit) =>
            (table.Find(holds) ?? throw table.Wrong($"there is no column {title}"), [unit]);
    }
}
