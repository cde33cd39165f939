using AbemCluster.Formats.Meshes.Cells;
using AbemCluster.Formats.Text;
using AbemCluster.Geometry;

namespace AbemCluster.Formats.Loads;

/// <summary>An array of a VTK or Gmsh file.</summary>
/// <param name="Title">Its name in the file.</param>
/// <param name="OnCells">Whether it lies on the cells, and not on the nodes.</param>
/// <param name="Components">The values for each of them.</param>
/// <param name="Read">Gives the sites that it has values for, and those values.</param>
internal sealed record DataArray(string Title, bool OnCells, int Components, Func<(int[] Sites, double[] Values)> Read)
{
    public DataName Name { get; init; } = DataName.Of(Title);
}

/// <summary>Finds the motion among a file's arrays by their names, such as velocity_re and velocity_im.</summary>
internal static class MotionArrays
{
    private const int MostListed = 10;

    /// <summary>
    /// Velocities come before displacements and accelerations, and nodal values before those on cells.
    /// </summary>
    public static MotionData ToData(CellList list, IReadOnlyList<DataArray> arrays, LengthUnit unit)
    {
        var titles = arrays.Select(array => SafeText.Quote(array.Title)).Distinct().Take(MostListed);
        DataArray[] chosen = arrays
            .Where(array =>
                array.Name.Derivatives is not null
                && (array.Name.Axis is null ? array.Components is 2 or 3 : array.Components == 1)
            )
            .GroupBy(array => (Derivatives: array.Name.Derivatives!.Value, array.OnCells))
            .MinBy(kind => (Math.Abs(kind.Key.Derivatives), kind.Key.OnCells))
            ?.ToArray()
            ?? throw new InputException(
                "The file has no vectors named like velocity, velocity_re or velocity_im_250Hz. "
                    + (arrays is [] ? "It has no data at all." : $"It has {string.Join(", ", titles)}.")
            );
        CheckNames(chosen, arrays, unit);

        var data = new MotionData(list, chosen[0].OnCells)
        {
            Derivatives = chosen[0].Name.Derivatives!.Value,
            IsPlanar = !chosen.Any(array => array.Components == 3 || array.Name.Axis == 2),
        };
        foreach (var array in chosen)
        {
            var (sites, values) = array.Read();
            for (int place = 0; place < values.Length; place++)
            {
                var (row, component) = Math.DivRem(place, array.Components);
                if (
                    !data.TrySet(
                        new(null, array.Name.Hertz),
                        sites[row],
                        array.Name.Axis ?? component,
                        array.Name.Part == Complex.ImaginaryOne,
                        values[place]
                    )
                )
                {
                    throw new InputException(
                        $"The array {SafeText.Quote(array.Title)} gives other values for what an earlier array gave. "
                            + "Name each array's part and frequency, as in velocity_im_250Hz."
                    );
                }
            }
        }

        return data;
    }

    /// <summary>A part or a component whose name is not understood must not be taken for 0.</summary>
    private static void CheckNames(DataArray[] chosen, IReadOnlyList<DataArray> all, LengthUnit unit)
    {
        var parts = chosen.Select(array => array.Name.Part).ToHashSet();
        InputException.Unless(
            parts.Contains(Complex.ImaginaryOne)
                ? parts.Count > 1
                : !all.Except(chosen)
                    .Any(other =>
                        other.Components == chosen[0].Components
                        && other.Name.Derivatives is null
                        && other.Name.Quantity.StartsWith(chosen[0].Name.Quantity, StringComparison.Ordinal)
                    ),
            $"The array {SafeText.Quote(chosen[0].Title)} seems to be one part of a complex vector. Name the two parts "
                + "like velocity_re and velocity_im."
        );
        InputException.Unless(
            chosen.Any(array => array.Name.Axis is null)
                || (chosen.Any(array => array.Name.Axis == 0) && chosen.Any(array => array.Name.Axis == 1)),
            $"The array {SafeText.Quote(chosen[0].Title)} is one component, and others are missing."
        );
        string length = Lengths.Symbols[(int)unit];
        if (Array.Find(chosen, array => array.Name.Unit != "" && array.Name.Unit.Split('/')[0] != length) is { } odd)
        {
            throw new InputException(
                $"The array {SafeText.Quote(odd.Title)} states another unit than {length}. See --velocity-unit."
            );
        }
    }
}
