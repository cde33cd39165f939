using AbemCluster.Estimation;
using AbemCluster.Geometry;
using AbemCluster.Problems;

namespace AbemCluster.Adaptivity;

/// <summary>Names the cause of a run that cannot converge, and what the user can do about it.</summary>
internal static class Diagnosis
{
    /// <summary>
    /// The amplification above which a resonance is suspected. Only that, or a narrow gap or duct, gives more.
    /// </summary>
    private const double Resonant = 1e3;

    private const string TrueResonance =
        "Without loss the field there has no finite limit. Change k a little, or give a wall an impedance.";

    private const string Unchecked =
        "The field could not be checked, and may be far off: GMRES stagnates on the dual problem, so the system is "
        + "next to singular. Is k at a resonance?";

    /// <summary>The message for a linear system on which GMRES stagnates.</summary>
    public static string NoSolution(ScatteringProblem problem) =>
        "The linear system has no unique solution: GMRES stagnates. "
        + (
            SpuriousResonance(problem)
            ?? (
                IsLosslessRoom(problem)
                    ? $"Most likely k is at a resonance of the room. {TrueResonance}"
                    : "No resonance inside a body can cause that here. Most likely parts of the surface lie on each "
                        + "other, or a gap between them is too narrow for its elements."
            )
        );

    /// <summary>The message for a run whose estimated error has stopped falling.</summary>
    public static string Stalled(LoopState state, SolverOptions options)
    {
        var (problem, last) = (state.Last.Problem, state.LastReport);
        bool inner = Stall.IsDueToInnerError(last, options.Target);
        string cause =
            inner && CadDeviation(problem, last) is { } deviation ? deviation
            : inner && Given(options) != "" ? InnerError(last, options)
            : SpuriousResonance(problem) is { } spurious && last.Amplification > Resonant ? spurious
            : inner ? InnerError(last, options)
            : last.Amplification > Resonant
                ? $"The problem amplifies errors {last.Amplification:G2} times, so k is most likely at a resonance of "
                    + $"{(problem.Side == Side.Interior ? "the room" : "a cavity or gap")}, or the field is next to "
                    + $"zero at the points. {TrueResonance}"
            : SpuriousResonance(problem) ?? Place(state, options);
        return $"The error does not fall as the mesh is refined, so the run ends here. {cause}";
    }

    /// <summary>A warning if the inner tolerances spoil a run's last level; otherwise null.</summary>
    public static string? InnerWarning(LevelReport level, SolverOptions options) =>
        level.InnerError > (options.Target ?? SolverOptions.DefaultTolerance)
        && !(level.EstimatedError > 2 * level.InnerError)
            ? level.Amplification is null
                ? Unchecked
                : InnerError(level, options)
            : null;

    /// <summary>
    /// The message for a level whose inner error is too large, and whose inner tolerances cannot be tightened.
    /// </summary>
    private static string InnerError(LevelReport level, SolverOptions options) =>
        $"Quadrature, compression and GMRES may leave an error of {level.InnerError:0.0e0} in the field. The problem "
        + $"amplifies the matrix's errors {level.Amplification:G2} times. "
        + (
            Given(options) is var given and not ""
                ? $"Tighten {given}, or leave the choice to the solver."
                : "Rounding allows no tighter tolerances. Is k at a resonance, the wave very long for a hard body, or "
                    + "the field next to zero at the points?"
        );

    /// <summary>The message for charts whose distance from the CAD surface may explain the inner error.</summary>
    private static string? CadDeviation(ScatteringProblem problem, LevelReport level) =>
        ChartDeviation.Mean(problem.Mesh) is var distance
        && distance
            * double.Hypot(problem.Wavenumber, 4 / problem.Mesh.Diameter)
            * Math.Max(1, level.Amplification ?? 1)
            > level.InnerError / 10
            ? $"The elements miss the CAD surface by {distance:G2} m on average, which may leave an error of "
                + $"{level.InnerError:0.0e0} in the field. Ask for less accuracy, or mesh the model finely yourself."
            : null;

    /// <summary>The inner tolerances that the user gave, in words.</summary>
    private static string Given(SolverOptions options)
    {
        (string Name, double? Value)[] tolerances =
        [
            ("quadrature", options.QuadratureTolerance),
            ("compression", options.CompressionTolerance),
            ("GMRES", options.GmresTolerance),
        ];
        return string.Join(
            " and ",
            from one in tolerances
            where one.Value is not null
            select $"the {one.Name} tolerance of {one.Value:0.#e0}"
        );
    }

    private static string? SpuriousResonance(ScatteringProblem problem) =>
        problem.Equation is Equation.FirstKind or Equation.Direct
        && problem.Wavenumber != 0
        && EquationChoice.Resonating(problem) is not null
            ? "Most likely k is at an interior resonance of the body, where this formulation fails. Use the "
                + "formulation auto, or a slightly different k."
            : null;

    private static bool IsLosslessRoom(ScatteringProblem problem) =>
        problem is { Side: Side.Interior, Wavenumber: not 0 }
        && !problem.Wave.IsLossy
        && !problem.ConditionsInUse.Any(condition => condition.Absorbs);

    private static string Place(LoopState state, SolverOptions options)
    {
        if (state.Goal is not var (mesh, errors, _))
        {
            return options.ChosenMarking == MarkingStrategy.Goal
                ? "GMRES stagnates on the problems that the estimate needs."
                : "This marking follows eta^2, which does not show the error here. The marking auto follows the error.";
        }

        int worst = errors.Index().MaxBy(error => error.Item).Index;
        string place = mesh.Problem.Mesh.Place(mesh.Run(worst..(worst + 1)).Mesh.Elements[0].Centroid);
        return $"It is largest at {place}. Does a point or a source lie on an edge there, or do "
            + "parts of the surface touch?";
    }
}
