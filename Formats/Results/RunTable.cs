using AbemCluster.Formats.Text;

namespace AbemCluster.Formats.Results;

/// <summary>
/// Writes a CSV table of one run. Each row begins with k, and in a sweep given in hertz, it ends with the frequency.
/// </summary>
internal sealed class RunTable
{
    public const string HertzColumn = "frequency_hz";

    private readonly TextWriter csv;
    private readonly string start,
        end;

    /// <summary>Writes the header, with the given columns after k.</summary>
    public RunTable(TextWriter csv, FieldRecord run, string columns)
    {
        (this.csv, start) = (csv, $"{Numbers.Format(run.Problem.Wavenumber)},");
        end = run.Job.InHertz ? $",{Numbers.Format(run.Problem.Frequency)}" : "";
        csv.WriteLine($"k,{columns}{(run.Job.InHertz ? $",{HertzColumn}" : "")}");
    }

    public void WriteRow(params double?[] cells) => csv.WriteLine(start + Numbers.FormatRow(cells) + end);
}
