using System.Globalization;
using System.Runtime.InteropServices;
using System.Text.Json;
using System.Text.Json.Nodes;
using AbemCluster.Adaptivity;
using AbemCluster.Formats.Results;
using AbemCluster.Geometry;
using AbemCluster.Problems;

namespace AbemCluster.Formats.Pages;

/// <summary>What a report draws. Long arrays are little-endian 32-bit values in base64.</summary>
internal static class ReportData
{
    /// <summary>A browser would need gigabytes for a larger mesh.</summary>
    private const int MostElements = 1_000_000;

    public static JsonObject Of(RunRecord run)
    {
        using var excitations = new StringWriter(CultureInfo.InvariantCulture) { NewLine = "\n" };
        AcousticTables.WriteExcitations(excitations, run);
        return new()
        {
            ["name"] = run.Job.Name,
            ["version"] = Summary.Version,
            ["status"] = Summary.Status(run),
            ["facts"] = Table(CaseWords.Facts(run)),
            ["conventions"] = Table(CaseWords.Conventions(run.Problem)),
            ["notes"] = Summary.Texts(run.Notes),
            ["tolerance"] = run.Job.Options.Target,
            ["levels"] = JsonSerializer.SerializeToNode(run.Solution.Levels, Assets.Json),
            ["excitations"] = excitations.ToString(),
            ["pattern"] = run.Fields.Sketch.Pattern is [] ? null : Pattern(run.Problem, run.Fields.Sketch),
            ["slice"] = run.Fields.Sketch.Slice is [] ? null : Slice(run.Problem, run.Fields.Sketch),
            ["surface"] = run.Problem.Mesh.ElementCount > MostElements ? null : Surface(run.Solution),
        };
    }

    private static JsonObject Table(IEnumerable<(string Label, string Text)> rows) =>
        new(rows.Select(row => KeyValuePair.Create<string, JsonNode?>(row.Label, row.Text)));

    private static JsonObject Pattern(ScatteringProblem problem, Sketch sketch)
    {
        Point3[] ways = sketch.Cut.Directions(Sketch.Directions);
        int count = sketch.Pattern.Length / ways.Length;
        return new()
        {
            ["start"] = CaseWords.Vector(sketch.Cut.Start),
            ["quarter"] = CaseWords.Vector(sketch.Cut.Quarter),
            ["moduli"] = Summary.Texts(Enumerable.Range(0, count).Select(Moduli)),
        };

        string Moduli(int excitation)
        {
            Complex[] scattered = [.. sketch.Pattern.Chunk(count).Select(ofWay => ofWay[excitation])];
            return Floats(TotalField.Far(problem, excitation, ways, scattered).Select(value => value.Magnitude));
        }
    }

    private static JsonObject Slice(ScatteringProblem problem, Sketch sketch)
    {
        var (plane, points) = (sketch.Plane, sketch.Plane.Points());
        bool[] hidden = Hiding.Of(problem, points);
        Complex[] scattered = [.. sketch.Slice.Select((value, point) => hidden[point] ? Complex.NaN : value)],
            total = TotalField.Near(problem, excitation: 0, points, scattered);
        int along = new Box(default, Magnitudes(plane.First)).LongestAxis,
            up = new Box(default, Magnitudes(plane.Second)).LongestAxis,
            normal = 3 - along - up;
        return new()
        {
            ["place"] = $"{"xyz"[normal]} = {plane.Corner[normal]:G4} m",
            ["columns"] = Axis(along, plane.First, plane.Columns),
            ["rows"] = Axis(up, plane.Second, plane.Rows),
            ["pointsPerWavelength"] = Math.Min(
                1e6,
                problem.Wavelength / Math.Max(plane.First.Length / plane.Columns, plane.Second.Length / plane.Rows)
            ),
            ["level"] = Floats(total.Select(problem.Fluid.Level)),
            ["total"] = Floats(total.Select(value => value.Real)),
            ["scattered"] = Floats(scattered.Select(value => value.Real)),
        };

        JsonObject Axis(int axis, Point3 side, int count) =>
            new()
            {
                ["name"] = $"{"xyz"[axis]}",
                ["from"] = plane.Corner[axis],
                ["step"] = side[axis] / (count - 1),
                ["count"] = count,
            };

        static Point3 Magnitudes(Point3 side) => new(Math.Abs(side.X), Math.Abs(side.Y), Math.Abs(side.Z));
    }

    /// <summary>Coordinates count from the middle, where single precision keeps the most of them.</summary>
    private static JsonObject Surface(Solution solution)
    {
        var mesh = solution.Mesh;
        Point3 middle = Box.Around(mesh.Positions).Centre;
        return new()
        {
            ["dimension"] = mesh.Dimension,
            ["middle"] = new JsonArray(middle.X, middle.Y, middle.Z),
            ["coordinates"] = Summary.Texts(
                Enumerable
                    .Range(0, 3)
                    .Select(axis => Floats(mesh.Vertices.Select(vertex => vertex[axis] - middle[axis])))
            ),
            ["corners"] = Convert.ToBase64String(MemoryMarshal.AsBytes(mesh.AllCorners)),
            ["indicator"] = Floats(solution.Indicators),
            ["size"] = Floats(mesh.Elements.Select(element => element.LongestEdge)),
            ["pressure"] = solution.Last.Problem.ConditionsInUse.All(condition => condition.Kind == ConditionKind.Soft)
                ? null
                : Floats(solution.SurfacePressure().Select(value => value.Magnitude)),
            ["density"] = Floats(MeanDensity(solution).Select(value => value.Magnitude)),
        };
    }

    private static Complex[] MeanDensity(Solution solution)
    {
        var (problem, mesh) = (solution.Last.Problem, solution.Mesh);
        Complex[] shown = SurfaceVtu.Density(Formulation.For(problem), solution.Last.Densities[0]);
        return problem.Condition == BoundaryCondition.Hard
            ?
            [
                .. mesh
                    .AllCorners.ToArray()
                    .Chunk(mesh.Dimension)
                    .Select(corners => corners.Select(corner => shown[corner]).Aggregate(Complex.Add) / corners.Length),
            ]
            : shown;
    }

    private static string Floats(IEnumerable<double> values) =>
        Convert.ToBase64String(MemoryMarshal.AsBytes<float>([.. values.Select(value => (float)value)]));
}
