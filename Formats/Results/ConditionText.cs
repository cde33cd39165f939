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

    /// <summary>Only conditions other than soft and hard depend on it.</summary>
    public static IEnumerable<string> OfMedium(ScatteringProblem problem) =>
        problem.Conditions.Any(condition => condition.Kind is not (ConditionKind.Soft or ConditionKind.Hard))
            ?
            [
                $"  medium: {problem.Fluid.Density:G6} kg/m^3 and {problem.Fluid.SoundSpeed:G6} m/s; peak "
                    + "amplitudes, time factor exp(-iwt)",
            ]
            : [];

    private static string Describe(SurfaceCondition condition)
    {
        var (real, imaginary) = (condition.Value.Real, condition.Value.Imaginary);
        string value =
            imaginary == 0 ? $"{real:G6}" : $"{real:G6} {(imaginary < 0 ? '-' : '+')} {Math.Abs(imaginary):G6}i";
        return condition.Kind switch
        {
            ConditionKind.Impedance => $"impedance {value} Pa s/m",
            ConditionKind.Velocity => $"velocity {value} m/s",
            ConditionKind.Pressure => $"pressure {value} Pa",
            _ => Spelling.Of(condition.Kind),
        };
    }
}
