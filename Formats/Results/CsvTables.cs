using AbemCluster.Formats.Text;
using AbemCluster.Geometry;

namespace AbemCluster.Formats.Results;

/// <summary>
/// history.csv, farfield.csv and field.csv. They hold numbers only; an empty cell is a value that was not computed.
/// </summary>
internal static class CsvTables
{
    public static void WriteHistory(TextWriter csv, RunRecord run)
    {
        csv.WriteLine(
            "k,level,elements,unknowns,eta2,marked,iterations,condition,"
                + "assemble_s,solve_s,estimate_s,refine_s,matrix_bytes"
        );
        foreach (var level in run.Solution.Levels)
        {
            WriteRow(
                csv,
                [
                    run.Solution.Last.Problem.Wavenumber,
                    level.Level,
                    level.Elements,
                    level.Unknowns,
                    level.EtaSquared,
                    level.Marked,
                    level.Iterations,
                    level.Condition,
                    level.AssembleTime.TotalSeconds,
                    level.SolveTime.TotalSeconds,
                    level.EstimateTime.TotalSeconds,
                    level.RefineTime.TotalSeconds,
                    level.MatrixBytes,
                ]
            );
        }
    }

    public static void WriteFarField(TextWriter csv, RunRecord run)
    {
        csv.WriteLine("k,excitation,x,y,z,re,im,ts_db");
        WriteField(csv, run, run.FarField, (_, _, value) => [20 * Math.Log10(value.Magnitude)]);
    }

    public static void WriteField(TextWriter csv, RunRecord run)
    {
        var problem = run.Solution.Last.Problem;
        csv.WriteLine("k,excitation,x,y,z,re_scattered,im_scattered,re_total,im_total");
        WriteField(csv, run, run.Field, (excitation, point, scattered) =>
        {
            Complex total = scattered + problem.Excitations[excitation].Value(point, problem.Wavenumber);
            return [total.Real, total.Imaginary];
        });
    }

    private static void WriteField(
        TextWriter csv,
        RunRecord run,
        FieldTable table,
        Func<int, Point3, Complex, double[]> lastColumns
    )
    {
        var problem = run.Solution.Last.Problem;
        for (int excitation = 0; excitation < problem.Excitations.Count; excitation++)
        {
            foreach (var (index, target) in table.Targets.Index())
            {
                Complex value = table.Values[(index * problem.Excitations.Count) + excitation];
                WriteRow(
                    csv,
                    [
                        problem.Wavenumber,
                        excitation,
                        target.X,
                        target.Y,
                        target.Z,
                        value.Real,
                        value.Imaginary,
                        .. lastColumns(excitation, target, value),
                    ]
                );
            }
        }
    }

    private static void WriteRow(TextWriter csv, double?[] cells) => csv.WriteLine(Numbers.FormatRow(cells));
}
