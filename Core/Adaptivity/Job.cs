using AbemCluster.Geometry;
using AbemCluster.Patches;
using AbemCluster.Problems;

namespace AbemCluster.Adaptivity;

/// <summary>The far field and the scattered field, each in the layout of a <see cref="FieldEvaluation"/>.</summary>
internal sealed record Fields(Complex[] Far, Complex[] Near);

/// <summary>Why a run ended, and a message for the user if that was not a limit or a cancellation.</summary>
internal sealed record Ending(StopReason Reason, string? Detail = null);

/// <summary>
/// A whole run on any back end, as far as it has come: the adaptive loop, then the fields in unit directions and at
/// points. This is what a client submits, what a checkpoint holds, and what comes back.
/// </summary>
/// <param name="Problem">The problem on its first mesh, or on the last one solved if there is one.</param>
/// <param name="Options">How to adapt and when to stop.</param>
/// <param name="Directions">Those of the far field.</param>
/// <param name="Points">Those of the scattered field.</param>
internal sealed record Job(ScatteringProblem Problem, SolverOptions Options, Point3[] Directions, Point3[] Points)
{
    /// <summary>The mesh file or shape, as the user named it. It is a label, and is never opened.</summary>
    public string Name { get; init; } = "";

    /// <summary>The repairs and warnings that the user was shown at the start.</summary>
    public IReadOnlyList<string> Notes { get; init; } = [];

    public LoopState? State { get; private init; }

    public Ending? Ending { get; init; }

    public Fields? Fields { get; init; }

    /// <summary>The last level solved. A run that has not ended counts as interrupted there.</summary>
    public Solution Solution =>
        new(State ?? throw new InvalidOperationException("No level is solved."), Ending ?? new(StopReason.Interrupted));

    /// <summary>The limit on elements, with the default filled in.</summary>
    public int? MaxElements => Options.ElementLimit(Problem, State);

    public Job At(LoopState state) =>
        this with
        {
            Problem = state.Last.Problem,
            State = state,
            Ending = null,
            Fields = null,
        };

    public Job EndedWith(Solution solution) =>
        At(solution.State) with
        {
            Ending = new(solution.StopReason, solution.StopDetail),
        };

    public async Task<Fields> EvaluateAsync(IPatchSet patches)
    {
        var far = await Evaluate(FieldKind.Far, Directions).ConfigureAwait(false);
        return new(far, await Evaluate(FieldKind.Near, Points).ConfigureAwait(false));

        Task<Complex[]> Evaluate(FieldKind kind, Point3[] targets) =>
            patches.EvaluateAsync(Solution.Request(kind, targets, Solution.Last.Densities), CancellationToken.None);
    }
}
