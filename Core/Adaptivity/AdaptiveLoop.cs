using AbemCluster.Geometry;
using AbemCluster.Patches;
using AbemCluster.Problems;
using AbemCluster.Solvers;
using AbemCluster.Spaces;

namespace AbemCluster.Adaptivity;

/// <summary>
/// The algorithm of Bespalov, Betcke, Haberl and Praetorius: solve, estimate, mark, refine. An instance runs once.
/// </summary>
internal sealed class AdaptiveLoop(
    ScatteringProblem problem,
    SolverOptions options,
    IPatchSet patches,
    Action<LevelReport>? onLevel
)
{
    /// <summary>How often in a row step (i) may refine uniformly.</summary>
    public const int MostFallBacks = 2;

    /// <summary>Relative to the coordinates. A smaller element would lose its shape in their rounding.</summary>
    private const double SmallestElement = 1e-12;

    private const string NoSolution =
        "The linear system has no unique solution: GMRES stagnates. Most likely k is at an interior resonance "
        + "of the body, or parts of the surface lie on each other. Try a slightly different k.";

    private readonly List<LevelReport> levels = [];
    private readonly List<SparseRows> hierarchy = [];
    private Mesh mesh = problem.Mesh;

    /// <summary>The last solution, carried over to the present mesh.</summary>
    private Complex[][]? start;
    private LoopState? solved;
    private bool singleAllowed = true;
    private FieldHistory? history;
    private readonly double givenElements = options.FirstElements(problem);

    public IMachines Machines
    {
        get => field ??= new OwnMachines(Machine.Here(options));
        init;
    }

    /// <summary>Where to go on from. The problem must be on its mesh.</summary>
    public LoopState? From { get; init; }

    /// <summary>Where the error is judged if there is no far field.</summary>
    public Point3[] Points { get; init; } = [];

    /// <summary>Is called after each solved level. The loop waits for it.</summary>
    public Func<LoopState, Task> Save { get; init; } = _ => Task.CompletedTask;

    public RunWatch? Watch { get; init; }

    private Refiner Refiner => new(problem, options, options.ElementLimit(problem, From));

    private int FallBacks => levels.Count - 1 - levels.FindLastIndex(level => level.EtaSquared is not null);

    /// <exception cref="OperationCanceledException">Cancelled before any level was solved.</exception>
    public async Task<Solution> RunAsync(CancellationToken cancellation)
    {
        using var clock = new RunClock(options.MaxTime, From?.Spent ?? default);
        using var either = CancellationTokenSource.CreateLinkedTokenSource(cancellation, clock.TimeIsUp);
        try
        {
            problem = problem.Settled();
            Begin();
            StopReason? reason;
            while ((reason = ReasonToStop()) is null)
            {
                var report = await RunLevelAsync(clock, solved is null ? cancellation : either.Token)
                    .ConfigureAwait(false);
                if (solved is not null && report.EtaSquared is not null)
                {
                    await Save(solved).ConfigureAwait(false);
                }

                onLevel?.Invoke(report);
            }

            return FallBacks > 0 ? Finish(StopReason.Failed, NoSolution) : Finish(reason.Value, null);
        }
        catch (OperationCanceledException) when (solved is not null && either.IsCancellationRequested)
        {
            return Finish(cancellation.IsCancellationRequested ? StopReason.Interrupted : StopReason.MaxTime, null);
        }
        catch (SolverException failure) when (solved is not null)
        {
            return Finish(StopReason.Failed, failure.Message);
        }
        catch (InsufficientMemoryException shortage)
        {
            return solved is null
                ? throw new InputException($"{shortage.Message} Use a coarser mesh or fewer refinements.", shortage)
                : Finish(StopReason.Memory, shortage.Message);
        }
        catch (OutOfMemoryException) when (solved is not null)
        {
            return Finish(StopReason.Memory, $"The memory ran out on the next level, of {mesh.ElementCount} elements.");
        }
    }

    /// <summary>
    /// Makes the mesh that is solved first. After a stored level, that is to mark and refine it again.
    /// </summary>
    private void Begin()
    {
        if (From is null)
        {
            foreach (var refinement in Refiner.First(mesh))
            {
                Refine(refinement);
            }

            return;
        }

        var last = From.LastReport;
        (solved, start, singleAllowed, history) = (From, From.Last.Densities, From.SingleAllowed, From.History);
        hierarchy.AddRange(From.Hierarchy);
        levels.AddRange(From.Levels.Take(last.Level + 1));
        levels[^1] = last with { Marked = MarkAndRefine(Formulation.For(problem), last, From.Last.Indicators) };
    }

    private async Task<LevelReport> RunLevelAsync(RunClock clock, CancellationToken cancellation)
    {
        Watch?.BeginLevel(levels.Count);
        var formulation = Formulation.For(problem.On(mesh));
        var (densities, report) = await AssembleAndSolveAsync(formulation, clock, cancellation).ConfigureAwait(false);
        Watch?.Enter(Phase.Estimate);
        SolvedLevel? level = densities is null
            ? null
            : new(formulation.Problem, densities, await EstimateAsync(densities, cancellation).ConfigureAwait(false));
        double? error = level is null
            ? null
            : await EstimateErrorAsync(level, report, cancellation).ConfigureAwait(false);
        report = report with
        {
            EtaSquared = level?.Indicators.Sum(),
            EstimatedError = error,
            EstimateTime = clock.Lap(),
        };

        Watch?.Enter(Phase.Refine);
        SparseRows[] ledHere = [.. hierarchy];
        start = densities ?? start;
        int marked = MarkAndRefine(formulation, report, level?.Indicators);
        levels.Add(report with { Marked = marked, RefineTime = clock.Lap() });
        Watch?.Finished(levels);
        if (level is not null)
        {
            solved = new(level, [.. levels])
            {
                SingleAllowed = singleAllowed,
                Hierarchy = ledHere,
                History = history,
                GivenElements = From?.GivenElements ?? givenElements,
                Spent = clock.Spent,
            };
        }

        return levels[^1];
    }

    private async Task<(Complex[][]? Densities, LevelReport Report)> AssembleAndSolveAsync(
        Formulation formulation,
        RunClock clock,
        CancellationToken cancellation
    )
    {
        cancellation.ThrowIfCancellationRequested();
        var tolerances = Tolerances.For(formulation, options, solved?.Last, singleAllowed, history?.Strength(mesh));
        var machines = await clock.StopForAsync(Machines.SurveyAsync(cancellation)).ConfigureAwait(false);
        var (need, basisLength) = await new MemoryBudget(formulation, options, machines)
            .PlanAsync(tolerances.Operators, levels.LastOrDefault(), cancellation)
            .ConfigureAwait(false);
        await clock.StopForAsync(Machines.ReserveAsync(need, cancellation)).ConfigureAwait(false);
        Watch?.Enter(Phase.Assemble);
        var matrix = await patches
            .AssembleAsync(formulation.Problem, tolerances.Operators, cancellation)
            .ConfigureAwait(false);
        Watch?.Assembled(matrix);
        KnownImages? images =
            formulation.KnownImageCount == 0
                ? null
                : new(
                    formulation,
                    0..mesh.ElementCount,
                    await patches.KnownImagesAsync(cancellation).ConfigureAwait(false)
                );
        var system = formulation.CreateSystem(images);
        await system.PrepareAsync(problem.Excitations.Count, cancellation).ConfigureAwait(false);
        var assembleTime = clock.Lap();
        Watch?.Enter(Phase.Solve);
        var precondition = CreatePreconditioner(formulation);
        Gmres CreateGmres(double tolerance) =>
            new(patches, tolerance, cancellation)
            {
                Precondition = precondition,
                Amend = system.Amend,
                Restart = basisLength,
                OnIteration = cost => Watch?.Iterated(cost),
            };
        var (densities, iterations) = await SolveAsync(system, CreateGmres(tolerances.Gmres), tolerances.Gmres)
            .ConfigureAwait(false);
        double? condition =
            options.EstimateCondition && densities is not null
                ? await ConditionNumber
                    .EstimateAsync(CreateGmres(ConditionNumber.SolveTolerance), formulation.Space.Scales)
                    .ConfigureAwait(false)
                : null;
        var report = new LevelReport
        {
            Level = levels.Count,
            Elements = mesh.ElementCount,
            Unknowns = formulation.Space.Count,
            Iterations = iterations,
            Condition = condition,
            QuadratureTolerance = tolerances.Operators.Quadrature,
            CompressionTolerance = tolerances.Operators.Compression,
            GmresTolerance = tolerances.Gmres,
            AssembleTime = assembleTime,
            SolveTime = clock.Lap(),
            MatrixBytes = matrix.Bytes,
        };
        if (densities is not null || !tolerances.Operators.SinglePrecision)
        {
            return (densities, report);
        }

        // Rounding in the product may be all that stopped GMRES.
        singleAllowed = false;
        (densities, var again) = await AssembleAndSolveAsync(formulation, clock, cancellation).ConfigureAwait(false);
        return (
            densities,
            again with
            {
                Iterations = report.Iterations + again.Iterations,
                AssembleTime = report.AssembleTime + again.AssembleTime,
                SolveTime = report.SolveTime + again.SolveTime,
            }
        );
    }

    private Func<Complex[], Complex[]> CreatePreconditioner(Formulation formulation) =>
        options.ChosenPreconditioner == Preconditioner.Diagonal
            ? vector => vector
            : formulation.CreatePreconditioner(hierarchy);

    /// <summary>Steps (i) and (ii). There are no densities if the system has no unique solution.</summary>
    private async Task<(Complex[][]? Densities, int Iterations)> SolveAsync(
        LinearSystem system,
        Gmres gmres,
        double tolerance
    )
    {
        int iterations = 0;
        var densities = await new RelatedSystems(system.RightSides, tolerance)
            .SolveAsync(start, (excitation, guess) => system.SolveAsync(excitation, guess, Solve))
            .ConfigureAwait(false);
        return (densities, iterations);

        async Task<Complex[]?> Solve(Complex[] rightSide, Complex[] guess)
        {
            var result = await gmres.SolveAsync(rightSide, guess).ConfigureAwait(false);
            iterations += result.Iterations;
            return
                result.Solution is not null || gmres.Restart == Gmres.LongestBasis || result.Iterations < gmres.Restart
                ? result.Solution
                : throw new InsufficientMemoryException(
                    $"On level {levels.Count}, GMRES stagnates with the {gmres.Restart} basis "
                        + $"vectors that fit in memory. Each further one needs {16L * guess.Length:N0} bytes."
                );
        }
    }

    /// <summary>Step (iii).</summary>
    private async Task<double[]> EstimateAsync(Complex[][] densities, CancellationToken cancellation)
    {
        double[] indicators = await patches.IndicatorsAsync(densities, cancellation).ConfigureAwait(false);
        return double.IsFinite(indicators.Sum())
            ? indicators
            : throw new SolverException(
                "The error estimate is not finite. The mesh may have overlapping or collapsed elements."
            );
    }

    private async Task<double?> EstimateErrorAsync(
        SolvedLevel level,
        LevelReport report,
        CancellationToken cancellation
    )
    {
        if (Resolution.TooLong(problem, mesh).Length > 0 || report.Unknowns == 0)
        {
            return null;
        }

        var known = history ?? new(Probes.For(level.Problem, Points), []);
        var request = new FieldEvaluation(level.Problem, level.Densities, known.Probes.Kind, known.Probes.Targets)
        {
            Rough = report.QuadratureTolerance,
        };
        history = known.With(
            FieldSample.Of(level, await patches.EvaluateAsync(request, cancellation).ConfigureAwait(false))
        );
        return history.EstimateError(level.Problem);
    }

    /// <summary>Returns the number of elements marked.</summary>
    private int MarkAndRefine(Formulation formulation, LevelReport level, double[]? indicators)
    {
        var (marked, steps) = Refiner.After(mesh, level, indicators, history?.GuessError(formulation.Problem));
        steps.ForEach(step => Refine(step, mesh == formulation.Problem.Mesh ? formulation : null));
        return marked;
    }

    private void Refine(Refinement refinement, Formulation? formulation = null)
    {
        Basis Coarse() => (formulation ??= Formulation.For(problem.On(mesh))).Space;
        if (options.ChosenPreconditioner == Preconditioner.Bisection && Coarse() is Space space)
        {
            hierarchy.Add(space.OfLowestOrder.Prolongation(refinement));
        }

        start = start?.Select(Coarse().Prolongation(refinement).Times).ToArray();
        mesh = refinement.Mesh;
    }

    private StopReason? ReasonToStop() =>
        FallBacks > MostFallBacks ? StopReason.Failed
        : levels.LastOrDefault()?.EstimatedError < options.Target ? StopReason.Tolerance
        : levels.Count > options.MaxLevels ? StopReason.MaxLevels
        : mesh.ElementCount > options.ElementLimit(problem, From) ? StopReason.MaxElements
        : solved is not null
        && mesh.Elements.Any(element =>
            2 * element.Radius < SmallestElement * Math.Max(mesh.Diameter, element.A.Length)
        )
            ? StopReason.SmallestElement
        : null;

    private Solution Finish(StopReason reason, string? detail) =>
        new((solved ?? throw new SolverException(NoSolution)) with { Levels = levels }, new(reason, detail));
}
