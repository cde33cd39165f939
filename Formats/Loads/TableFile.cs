using AbemCluster.Formats.Text;
using AbemCluster.Problems;

namespace AbemCluster.Formats.Loads;

/// <summary>A value over frequency, as CSV with the columns frequency_hz, re and im.</summary>
internal static class TableFile
{
    /// <param name="path">The file.</param>
    /// <param name="units">Those that the value may be stated in.</param>
    public static FrequencyTable Read(string path, params string[] units) =>
        InputFile.ReadText(path, Limits.LargestPointFile, text =>
        {
            var rows = Rows(new(text, name => name.Part == 1, "frequency_hz, re and im"), units)
                .OrderBy(row => row.Cells[0])
                .ToArray();
            InputException.Unless(rows[0].Cells[0] >= 0, $"Line {rows[0].Line}: the frequency is negative.");
            foreach (var (row, next) in rows.Zip(rows.Skip(1)))
            {
                InputException.Unless(
                    row.Cells[0] != next.Cells[0],
                    $"Lines {row.Line} and {next.Line} have the same frequency."
                );
            }

            return new FrequencyTable(
                SafeText.Printable(path),
                Array.ConvertAll(rows, row => row.Cells[0]),
                Array.ConvertAll(rows, row => new Complex(row.Cells[1], row.Cells[2]))
            );
        });

    private static (int Line, double[] Cells)[] Rows(NamedTable table, string[] units) =>
        table.Read(
            (table.Find(NamedTable.IsFrequency) ?? throw table.Wrong("no column is the frequency"), ["Hz"]),
            (table.Find(name => name.Part == 1)!.Value, units),
            (
                table.Find(name => name.Part == Complex.ImaginaryOne)
                    ?? throw table.Wrong("no column is the imaginary part"),
                units
            )
        );
}
