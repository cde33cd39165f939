using AbemCluster.Fields;
using AbemCluster.Geometry;

namespace AbemCluster.Formats.Results;

/// <summary>
/// history.csv, farfield.csv and field.csv. They hold numbers only; an empty cell is a value that was not computed.
/// </summary>
internal static class CsvTables
{
    public static void WriteHistory(TextWriter csv, RunRecord run)
    {
        var table = new RunTable(
            csv,
            run,
            "level,elements,unknowns,eta2,marked,iterations,condition,"
                + "assemble_s,solve_s,estimate_s,refine_s,matrix_bytes"
        );
        foreach (var level in run.Solution.Levels)
        {
            table.WriteRow(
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
                level.MatrixBytes
            );
        }
    }

    public static void WriteFarField(TextWriter csv, FieldRecord run)
    {
        var table = new RunTable(csv, run, "excitation,x,y,z,re,im,ts_db");
        WriteField(table, run, run.Job.Directions, run.Fields.Far, (_, _, value) => [TargetStrength(value)]);
    }

    public static void WriteField(TextWriter csv, FieldRecord run)
    {
        var (problem, points) = (run.Problem, run.Job.Points);
        const string Columns = "excitation,x,y,z,re_scattered,im_scattered,re_total,im_total,spl_db,inside";
        Complex[][] totals =
        [
            .. problem.Excitations.Select((_, n) => TotalField.Near(problem, n, points, run.Of(n, run.Fields.Near))),
        ];
        WriteField(new(csv, run, Columns), run, points, run.Fields.Near, (excitation, point, _) =>
        {
            Complex total = totals[excitation][point];
            return [total.Real, total.Imaginary, problem.Fluid.Level(total), run.Hidden[point] ? 1 : 0];
        });
    }

    public static double TargetStrength(Complex farField) => 20 * Math.Log10(farField.Magnitude);

    private static void WriteField(
        RunTable table,
        FieldRecord run,
        Point3[] targets,
        Complex[] values,
        Func<int, int, Complex, double[]> lastColumns
    )
    {
        for (int excitation = 0; excitation < run.Problem.Excitations.Count; excitation++)
        {
            foreach (var (index, value) in run.Of(excitation, values).Index())
            {
                var target = targets[index];
                table.WriteRow([
                    excitation,
                    target.X,
                    target.Y,
                    target.Z,
                    value.Real,
                    value.Imaginary,
                    .. lastColumns(excitation, index, value),
                ]);
            }
        }
    }
}
