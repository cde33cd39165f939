using AbemCluster.Adaptivity;
using AbemCluster.Formats.Results;
using AbemCluster.Formats.Text;
using AbemCluster.Problems;

namespace AbemCluster.Formats.Pages;

/// <summary>A run in words, for a reader who did not set it up.</summary>
internal static class CaseWords
{
    private const int MostExcitationsNamed = 4;

    /// <summary>What a legend calls an excitation.</summary>
    public static string Label(ScatteringProblem problem, int excitation) =>
        (problem.Excitations[excitation] as LoadCase)?.Name ?? $"excitation {excitation}";

    public static IEnumerable<(string Label, string Text)> Facts(RunRecord run)
    {
        var (problem, mesh, last) = (run.Whole, run.Whole.Mesh, run.Solution.LastReport);
        int closed = mesh.Bodies.Count(body => body.IsClosed),
            open = mesh.Bodies.Count - closed;
        string[] bodies =
        [
            .. closed > 0 ? [Count(closed, "closed body", "closed bodies")] : (string[])[],
            .. open > 0 ? [Count(open, "thin screen", "thin screens")] : (string[])[],
        ];
        yield return (
            "Body",
            $"{string.Join(" and ", bodies)} in {mesh.Dimension}D, {mesh.Span:G4} m across; the field is sought "
                + $"{(problem.Side == Side.Exterior ? "outside" : "inside")}."
        );
        yield return (
            "Wave",
            problem.Wavenumber == 0
                ? "k = 0, which is Laplace's equation."
                : $"{problem.Frequency:G7} Hz, k = {problem.Wavenumber:G6} rad/m; the body is "
                    + $"{mesh.Span / problem.Wavelength:G3} wavelengths across."
        );
        yield return (
            "Medium",
            $"{ConditionText.Describe(problem.Fluid).Replace("^3", "³", StringComparison.Ordinal)}."
        );
        if (problem.Planes.Count > 0)
        {
            yield return ("Planes", string.Join('\n', ConditionText.OfPlanes(problem).Select(line => line.Trim())));
        }

        yield return (
            "Surface",
            problem.Conditions.Count == 0
                ? $"Sound-{Spelling.Of(problem.Condition)} all over."
                : string.Join('\n', ConditionText.Of(problem).Select(line => line.Trim()))
        );
        int more = problem.Excitations.Count - MostExcitationsNamed;
        yield return (
            "Excitations",
            string.Join(
                '\n',
                problem
                    .Excitations.Take(MostExcitationsNamed)
                    .Select((incident, number) => $"{number}: {ExcitationText.Describe(incident)}")
            ) + (more > 0 ? $"\nand {more} more" : "")
        );
        yield return (
            "Method",
            $"The {Spelling.Of(problem.Equation)} formulation at degree {problem.Degree}, with "
                + $"{Spelling.Of(run.Job.Options.ChosenMarking)} marking."
        );
        yield return (
            "Result",
            $"{last.Elements:N0} {(mesh.IsCurved ? "curved " : "")}elements and {last.Unknowns:N0} unknowns on level "
                + $"{last.Level}. {Accuracy(run)} {Why(run.Solution.StopReason)}"
        );
    }

    public static IEnumerable<(string Label, string Text)> Conventions(ScatteringProblem problem) =>
        [
            ("Time factor", "exp(−iωt). Data from a source with exp(+iωt) must be conjugated."),
            ("Amplitudes", "Peak values in SI units. A plane wave is exp(ik a·x) Pa, and travels along a."),
            (
                "Far field",
                $"The scattered field tends to F exp(ikr) / {(problem.Mesh.Dimension == 3 ? "r" : "√r")}. Target "
                    + "strength is 20 log₁₀ |F|."
            ),
            (
                "Levels",
                $"Of the r.m.s. pressure, in dB re {problem.Fluid.ReferencePressure * 1e6:G4} µPa. Powers are in dB "
                    + "re 1 pW."
            ),
            (
                "Errors",
                "The estimated error is relative, in L² over the whole far field and over any points; a deep null is "
                    + "less accurate. η² is the paper's squared residual estimator."
            ),
        ];

    private static string Count(int count, string one, string many) => count == 1 ? $"1 {one}" : $"{count} {many}";

    private static string Accuracy(RunRecord run) =>
        (
            run.Solution.EstimatedError is { } error
                ? $"The estimated error is {100 * error:G3}%"
                : "The error could not be estimated"
        )
        + (
            run.Job.Options.Decibels is { } decibels
                ? $" in the worst value, for a tolerance of {decibels.Tolerance:G3} dB down to {decibels.Floor:G3} dB "
                    + "below the loudest."
            : run.Job.Options.Target is { } target ? $", for a tolerance of {100 * target:G3}%."
            : "."
        )
        + (
            run.Solution.GeometryError is { } share
                ? $" If the mesh stands for a smooth body, its facets add about {100 * share:G2}%."
                : ""
        );

    private static string Why(StopReason reason) =>
        reason switch
        {
            StopReason.Tolerance => "The tolerance is met.",
            StopReason.Stalled => "The error stopped falling.",
            StopReason.Interrupted => "The run was interrupted.",
            StopReason.Failed => "The next level failed.",
            StopReason.Memory => "The next level would not fit in memory.",
            StopReason.SmallestElement => "The next mesh would have an element too small for its coordinates.",
            _ => $"The run ended at its limit, --{Spelling.Of(reason)}.",
        };
}
