using System.Text.Json;
using System.Text.Json.Nodes;
using AbemCluster.Fields;
using AbemCluster.Formats.Results;
using AbemCluster.Geometry;
using AbemCluster.Jobs;
using AbemCluster.Problems;
using static AbemCluster.Formats.Pages.Base64Arrays;

namespace AbemCluster.Formats.Pages;

/// <summary>What a report shows of the field: the directivity pattern, the slice and the user's points.</summary>
internal static class FieldData
{
    private const int MostPoints = 500,
        MostExcitationsAtPoints = 4;

    /// <summary>
    /// Its levels are those of a CSV column: ts_db if all excitations shown are plane waves, and else spl_1m_db.
    /// </summary>
    public static JsonObject Pattern(RunRecord run)
    {
        var (problem, sketch) = (run.Problem, run.Fields.ReportFields);
        Point3[] ways = sketch.Cut.Directions(ReportFields.Directions);
        int count = sketch.Pattern.Length / ways.Length;
        bool echoes = problem.Excitations.Take(count).All(incident => incident is PlaneWave);
        Func<Complex, double> level = echoes ? CsvTables.TargetStrength : problem.Fluid.Level;
        return new()
        {
            ["start"] = ExcitationText.Vector(sketch.Cut.Start),
            ["quarter"] = ExcitationText.Vector(sketch.Cut.Quarter),
            ["scale"] = echoes
                ? "Target strength in dB, as ts_db in farfield.csv."
                : "Sound pressure level at 1 m in dB, with a point source's own field, as spl_1m_db in directivity.csv"
                    + (run.Job.Views.Cuts is [] ? ", which --cut writes." : "."),
            ["excitations"] = problem.Excitations.Count,
            ["levels"] = new JsonArray([.. Enumerable.Range(0, count).Select(Levels)]),
        };

        JsonNode Levels(int excitation)
        {
            Complex[] scattered = [.. sketch.Pattern.Chunk(count).Select(ofWay => ofWay[excitation])];
            return Floats(TotalField.Far(problem, excitation, ways, scattered).Select(level));
        }
    }

    public static JsonObject Slice(RunRecord run)
    {
        var (problem, sketch) = (run.Problem, run.Fields.ReportFields);
        var (plane, points) = (sketch.Plane, sketch.Plane.Points());
        bool[] hidden = PointsOutsideMedium.Of(problem, points);
        Complex[] scattered = [.. sketch.Slice.Select((value, point) => hidden[point] ? Complex.NaN : value)],
            total = TotalField.Near(problem, excitation: 0, points, scattered);
        int along = new Box(default, Magnitudes(plane.First)).LongestAxis,
            up = new Box(default, Magnitudes(plane.Second)).LongestAxis,
            normal = 3 - along - up;
        Point3[] outline = [.. Outline.Of(run.Whole.Mesh, normal, plane.Corner[normal])];
        return new()
        {
            ["normal"] = normal,
            ["height"] = plane.Corner[normal],
            ["columns"] = Axis(along, plane.First, plane.Columns),
            ["rows"] = Axis(up, plane.Second, plane.Rows),
            ["pointsPerWavelength"] = Math.Min(
                1e6,
                problem.Wavelength / Math.Max(plane.First.Length / plane.Columns, plane.Second.Length / plane.Rows)
            ),
            ["levelOfOnePascal"] = problem.Fluid.Level(1),
            ["modulus"] = Halves(total.Select(value => value.Magnitude)),
            ["total"] = Halves(total.Select(value => value.Real)),
            ["scattered"] = Halves(scattered.Select(value => value.Real)),
        };

        JsonObject Axis(int axis, Point3 side, int count) =>
            new()
            {
                ["axis"] = axis,
                ["from"] = plane.Corner[axis],
                ["step"] = side[axis] / (count - 1),
                ["count"] = count,
                ["outline"] = Floats(outline.Select(end => end[axis] - plane.Corner[axis])),
            };

        static Point3 Magnitudes(Point3 side) => new(Math.Abs(side.X), Math.Abs(side.Y), Math.Abs(side.Z));
    }

    /// <summary>The first points, with the levels that field.csv has for the first excitations.</summary>
    public static JsonObject Points(RunRecord run)
    {
        var problem = run.Problem;
        Point3[] points = [.. run.Job.Points.Take(MostPoints)];
        bool[] hidden = PointsOutsideMedium.Of(problem, points);
        Complex[][] totals =
        [
            .. Enumerable
                .Range(0, Math.Min(MostExcitationsAtPoints, problem.Excitations.Count))
                .Select(n => TotalField.Near(problem, n, points, run.Of(n, run.Fields.Near))),
        ];
        var shown = points.Select(
            (point, index) =>
                new
                {
                    Place = new[] { point.X, point.Y, point.Z },
                    Inside = hidden[index],
                    Levels = totals.Select(values => problem.Fluid.Level(values[index])),
                }
        );
        return new()
        {
            ["count"] = run.Job.Points.Length,
            ["dimension"] = problem.Mesh.Dimension,
            ["excitations"] = problem.Excitations.Count,
            ["shown"] = JsonSerializer.SerializeToNode(shown, Assets.Json),
        };
    }
}
