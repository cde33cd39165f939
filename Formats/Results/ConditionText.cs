using AbemCluster.Formats.Text;
using AbemCluster.Problems;

namespace AbemCluster.Formats.Results;

/// <summary>
/// Echoes where each condition holds, so that a wrong name or a forgotten group shows before the work starts.
/// </summary>
internal static class ConditionText
{
    private const int MostOthersNamed = 10;

    public static IEnumerable<string> Of(ScatteringProblem problem)
    {
        var (mesh, parts) = (problem.Mesh, problem.Parts);
        if (problem.Conditions.Count == 0 && mesh.Groups.Count < 2)
        {
            yield break;
        }

        var areas = parts.Areas(mesh);
        foreach (var (condition, area) in areas[..^1])
        {
            yield return Line($"group {SafeText.Quote(condition.Group!)}", condition, area);
        }

        // The groups that have no condition of their own.
        (string Name, double Area)[] others =
        [
            .. from one in mesh.Groups
            let area = one
                .Elements.Where(element => parts.OfElement[element] == areas.Length - 1)
                .Sum(element => mesh.TrueAreas[element])
            where area > 0
            select (one.Name, area),
        ];
        foreach (var (name, area) in others.Length <= MostOthersNamed ? others : [])
        {
            yield return Line($"group {SafeText.Quote(name)}", areas[^1].Condition, area) + ", by default";
        }

        if (
            areas[^1].Area
            > 1e-9 * mesh.Area + (others.Length <= MostOthersNamed ? others.Sum(other => other.Area) : 0)
        )
        {
            yield return Line(
                areas.Length == 1 ? "the whole surface" : "all by default",
                areas[^1].Condition,
                areas[^1].Area
            );
        }

        string Line(string place, SurfaceCondition condition, double area) =>
            $"  {place}: {Describe(condition)} on {area:G4} {(mesh.Dimension == 2 ? "m" : "m^2")}";
    }

    /// <summary>Without loss, only conditions other than soft and hard depend on it.</summary>
    public static IEnumerable<string> OfMedium(ScatteringProblem problem) =>
        problem.Wave.IsLossy
        || problem.Conditions.Any(condition => condition.Kind is not (ConditionKind.Soft or ConditionKind.Hard))
            ? [$"  medium: {Describe(problem.Fluid)}; peak amplitudes, time factor exp(-iwt)"]
            : [];

    public static IEnumerable<string> OfPlanes(ScatteringProblem problem) =>
        problem.Planes.Select(plane =>
            plane.IsGround
                ? $"  {Spelling.Of(plane.Kind)} ground {plane.Equation}, with the medium where {plane.Front}"
                : $"  plane of symmetry {plane.Equation}"
        );

    public static string Describe(Fluid fluid) =>
        $"{fluid.Density:G6} kg/m^3 and {fluid.SoundSpeed:G6} m/s"
        + (fluid.Attenuation == 0 ? "" : $", with a loss of {fluid.Attenuation:G6} dB/m");

    public static string Describe(Complex value) =>
        value.Imaginary == 0
            ? $"{value.Real:G6}"
            : $"{value.Real:G6} {(value.Imaginary < 0 ? '-' : '+')} {Math.Abs(value.Imaginary):G6}i";

    private static string Describe(SurfaceCondition condition)
    {
        string value = Describe(condition.Value),
            unit = condition.Kind == ConditionKind.Pressure ? "Pa" : "m/s",
            loads = condition.Drives
                ? string.Join(" and ", condition.AllLoads.Select(load => ExcitationText.Describe(load, unit)))
                : $"0 {unit}",
            moving =
                (condition.Table is { } table ? $" from {table.Name}" : "")
                + (condition.Drives ? $" and velocity {loads}" : "");
        return condition.Kind switch
        {
            ConditionKind.Impedance => $"impedance {value} Pa s/m{moving}",
            ConditionKind.Admittance => $"admittance {value} m/(Pa s){moving}",
            ConditionKind.TransferImpedance => $"transfer impedance {value} Pa s/m{moving}",
            ConditionKind.Velocity => $"velocity {loads}",
            ConditionKind.Pressure => $"pressure {loads}",
            ConditionKind.Fluid => $"a fluid inside of {Describe(condition.Inside!)}",
            _ => Spelling.Of(condition.Kind),
        };
    }
}
