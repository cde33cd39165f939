using System.Text.Json.Serialization;
using AbemCluster.Adaptivity;
using AbemCluster.Fields;
using AbemCluster.Geometry;
using AbemCluster.Patches;
using AbemCluster.Problems;
using AbemCluster.Spooling;

namespace AbemCluster.Jobs;

/// <summary>Where a run stands among those of its sweep. The index counts from 0.</summary>
internal sealed record SweepPlace(int Index, int Count)
{
    /// <summary>If it is to be solved whole by one silo, which of them, counted round and round.</summary>
    [JsonIgnore(Condition = JsonIgnoreCondition.WhenWritingNull)]
    public int? Lane { get; init; }
}

/// <summary>
/// A whole run on any back end, as far as it has come: the adaptive loop, then the fields in unit directions and at
/// points. This is what a client submits, what a checkpoint holds, and what comes back.
/// </summary>
/// <param name="Problem">The problem on the given mesh, or on the base mesh of the last level solved.</param>
/// <param name="Options">How to adapt and when to stop.</param>
/// <param name="Directions">The unit directions in which the far field is wanted.</param>
/// <param name="Points">The points at which the scattered field is wanted.</param>
internal sealed record Job(ScatteringProblem Problem, SolverOptions Options, Point3[] Directions, Point3[] Points)
{
    /// <summary>The mesh file or shape, as the user named it. It is a label, and is never opened.</summary>
    public string Name { get; init; } = "";

    /// <summary>The length unit of the mesh file. The mesh itself is always in metres.</summary>
    public LengthUnit Unit { get; init; }

    /// <summary>How the input was taken. Like the next two, it only records what was asked.</summary>
    public SurfaceTreatment Surface { get; init; } = SurfaceTreatment.Flat;

    /// <summary>In degrees, for a smoothed surface.</summary>
    public double? CreaseAngle { get; init; }

    /// <summary>For a sweep and its parts: whether the user gave frequencies, and not wavenumbers.</summary>
    public bool InHertz { get; init; }

    /// <summary>The repairs and warnings that the user was shown at the start.</summary>
    public IReadOnlyList<string> Notes { get; init; } = [];

    public Views Views { get; init; } = new();

    /// <summary>For a sweep, all its wavenumbers. Its <see cref="Part"/>s are run as jobs of their own.</summary>
    public IReadOnlyList<double> Sweep { get; init; } = [];

    public SweepMode SweepMode { get; init; }

    /// <summary>Null unless it is a run of a compact sweep.</summary>
    public Sampling? Sampling { get; init; }

    /// <summary>For such a run, a guess for each excitation on the given mesh, or none.</summary>
    public SpooledArray<Complex>[] Start { get; init; } = [];

    /// <summary>The job's position in its sweep; null if it is not part of one.</summary>
    public SweepPlace? Place { get; init; }

    /// <summary>The job's name in a list: "cube", or for a part of a sweep "250 Hz, 2 of 8: cube".</summary>
    public string Title =>
        Place is var (index, count) ? $"{Wave(Problem.Wavenumber)}, {index + 1} of {count}: {Name}" : Name;

    public LoopState? State { get; private init; }

    /// <summary>How far the next level had come. It is stored beside the checkpoint, and not in it.</summary>
    public SavedIterate? Iterate { get; init; }

    public Ending? Ending { get; init; }

    public FieldValues? Fields { get; init; }

    /// <summary>The last level solved. A run that has not ended counts as interrupted there.</summary>
    public Solution Solution =>
        new(State ?? throw new InvalidOperationException("No level is solved."), Ending ?? new(StopReason.Interrupted));

    /// <summary>The limit on elements, with the default filled in.</summary>
    public int? MaxElements => Options.ElementLimit(Problem, State?.GivenElements);

    /// <summary>Whether a limit ended the run before its tolerance was met.</summary>
    public bool MissedTolerance =>
        Options.Target is not null
        && Ending is { Reason: not (StopReason.Tolerance or StopReason.Interrupted or StopReason.Failed) };

    /// <summary>What a finished job did not achieve, such as "tolerance missed"; otherwise null.</summary>
    public string? Shortfall => Adaptivity.Shortfall.Of(Ending?.Reason, MissedTolerance);

    /// <summary>The job, or a sweep's part with the shortest wave.</summary>
    public Job Hardest => Sweep.Count == 0 ? this : Part(Sweep.Index().MaxBy(k => Math.Abs(k.Item)).Index);

    /// <summary>Whether the job stands for a whole sweep.</summary>
    public bool IsPlan => Sweep.Count > 0;

    /// <summary>Whether it stands for a sweep that writes one result.</summary>
    public bool IsCompact => IsPlan && SweepMode != SweepMode.Folders;

    /// <summary>
    /// A sweep's run at one of its wavenumbers. The first keeps the whole list until it has solved a level, since a
    /// cluster stores the sweep nowhere else.
    /// </summary>
    public Job Part(int index) =>
        this with
        {
            Problem = index == 0 ? Problem.At(Sweep[0]) : Problem.At(Sweep[index]).AtItsFrequencyOnly(),
            Place = new(index, Sweep.Count),
            SweepMode = SweepMode.Folders,
            Sweep = index == 0 ? Sweep : [],
        };

    /// <summary>The same part of a sweep, for one silo to solve whole; with null, for all to divide.</summary>
    public Job InLane(int? lane) => this with { Place = Place is null ? null : Place with { Lane = lane } };

    /// <summary>A wavenumber as the user gave it: "250 Hz" or "k = 4.5".</summary>
    public string Wave(double wavenumber) =>
        InHertz
            ? FormattableString.Invariant($"{Problem.Fluid.Frequency(wavenumber):G7} Hz")
            : FormattableString.Invariant($"k = {wavenumber:G7}");

    public Job At(LoopState state) =>
        this with
        {
            Problem = state.Last.Problem,
            Sweep = [],
            State = state,
            Start = [],
            Iterate = null,
            Ending = null,
            Fields = null,
        };

    /// <summary>Null unless the tolerance is in dB.</summary>
    public AskedValues? AskedValues() =>
        Options.Decibels is { } tolerance
            ? new(
                Problem,
                tolerance,
                [.. tolerance.OfDirections ? Directions : [], .. Views.Cuts.SelectMany(cut => cut.Directions())],
                Points
            )
            : null;

    public Job EndedWith(Solution solution) =>
        At(solution.State) with
        {
            Ending = new(solution.StopReason, solution.StopDetail),
        };

    /// <exception cref="InsufficientMemoryException">This process cannot hold the fields.</exception>
    public async Task<FieldValues> EvaluateAsync(IPatchSet patches)
    {
        if (Solution.LastReport.IsMultipole)
        {
            // The fields' own patterns take about as much room as the operator did.
            await patches.RunAsync((_, _) => new ReleaseRequest(), null, CancellationToken.None);
        }

        if (OutputSize.Of(this).Shortage is { } shortage)
        {
            throw new InsufficientMemoryException(shortage);
        }

        // Pictures and decibels need fewer digits than the values that a user asks for.
        double rough = Math.Min(1e-4, Solution.LastReport.QuadratureTolerance);
        var calls = new FieldCalls(patches);
        var rule = new EmissionRule(Problem, Sampling is null ? EmissionRule.OrderFor(Problem) : Sampling.Order);
        Complex[] emitted = await Evaluate(FieldKind.Far, rule.Targets, rough);
        var sampled = Sampling is null
            ? null
            : new SampledFields(
                emitted,
                await Evaluate(FieldKind.Far, Sampling.FarDirections(Problem.Mesh), rough),
                await Evaluate(FieldKind.Near, Sampling.CavityPoints, rough)
            );
        return new(
            await Evaluate(FieldKind.Far, Directions),
            await Evaluate(FieldKind.Near, Points),
            rule.Emissions(Problem, emitted),
            await Each(FieldKind.Far, Views.Cuts.Select(cut => cut.Directions())),
            await Each(FieldKind.Near, Views.Planes.Select(plane => plane.Points())),
            await ReportFields.OfAsync(this, calls)
        )
        {
            Sampled = sampled,
        };

        Task<Complex[]> Evaluate(FieldKind kind, Point3[] targets, double? tolerance = null) =>
            calls.EvaluateAsync(Solution.Request(kind, targets, .., tolerance), CancellationToken.None);

        async Task<Complex[][]> Each(FieldKind kind, IEnumerable<Point3[]> lists)
        {
            List<Complex[]> values = [];
            foreach (var targets in lists)
            {
                values.Add(await Evaluate(kind, targets, rough));
            }

            return [.. values];
        }
    }
}
