using System.Diagnostics;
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

    private const string NoSolution =
        "The linear system has no unique solution: GMRES stagnates. Most likely k is at an interior resonance "
        + "of the body, or parts of the surface lie on each other. Try a slightly different k.";

    private readonly RunLimits limits = new(problem, options);
    private readonly List<LevelReport> levels = [];
    private readonly List<SparseRows> hierarchy = [];
    private readonly Stopwatch lap = new();
    private Mesh mesh = problem.Mesh;

    /// <summary>The last solution, carried over to the present mesh.</summary>
    private Complex[][]? start;
    private SolvedLevel? solved;
    private bool singleAllowed = true;

    private int FallBacks => levels.Count - 1 - levels.FindLastIndex(level => level.EtaSquared is not null);

    /// <exception cref="OperationCanceledException">Cancelled before any level was solved.</exception>
    public async Task<Solution> RunAsync(CancellationToken cancellation)
    {
        using var timer = new CancellationTokenSource(options.MaxTime ?? Timeout.InfiniteTimeSpan);
        using var either = CancellationTokenSource.CreateLinkedTokenSource(cancellation, timer.Token);
        lap.Start();
        for (int i = 0; i < options.InitialRefinements; i++)
        {
            Refine(Formulation.For(problem.On(mesh)), Bisection.RefineUniformly(mesh));
        }

        try
        {
            while (true)
            {
                levels.Add(await RunLevelAsync(solved is null ? cancellation : either.Token).ConfigureAwait(false));
                onLevel?.Invoke(levels[^1]);
                if (ReasonToStop() is { } reason)
                {
                    return FallBacks > 0 ? Finish(StopReason.Failed, NoSolution) : Finish(reason, null);
                }
            }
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
                ? throw new InputException($"{shortage.Message} Use a coarser mesh or fewer refinements.")
                : Finish(StopReason.Memory, shortage.Message);
        }
        catch (OutOfMemoryException) when (solved is not null)
        {
            return Finish(StopReason.Memory, $"The memory ran out on the next level, of {mesh.ElementCount} elements.");
        }
    }

    private async Task<LevelReport> RunLevelAsync(CancellationToken cancellation)
    {
        cancellation.ThrowIfCancellationRequested();
        var formulation = Formulation.For(problem.On(mesh));
        var tolerances = Tolerances.For(formulation, options, solved, singleAllowed);
        int basisLength = await limits
            .Memory.ClaimAsync(formulation, tolerances.Operators, levels.LastOrDefault(), cancellation)
            .ConfigureAwait(false);
        long matrixBytes = await patches
            .AssembleAsync(formulation.Problem, tolerances.Operators, cancellation)
            .ConfigureAwait(false);
        Complex[][] rightSides = [.. problem.Excitations.Select(formulation.RightSide)];
        var assembleTime = Lap();

        var gmres = new Gmres(patches, tolerances.Gmres, cancellation)
        {
            Precondition = CreatePreconditioner(formulation),
            Restart = basisLength,
        };
        var (densities, iterations) = await SolveAsync(formulation.Space, gmres, rightSides).ConfigureAwait(false);
        var solveTime = Lap();
        if (densities is null && tolerances.Operators.SinglePrecision)
        {
            // Rounding in the product may be all that stopped GMRES.
            singleAllowed = false;
            var again = await RunLevelAsync(cancellation).ConfigureAwait(false);
            return again with
            {
                Iterations = iterations + again.Iterations,
                AssembleTime = assembleTime + again.AssembleTime,
                SolveTime = solveTime + again.SolveTime,
            };
        }

        double[]? indicators = densities is null
            ? null
            : await EstimateAsync(formulation, densities, cancellation).ConfigureAwait(false);
        var estimateTime = Lap();

        int marked = levels.Count == options.MaxLevels ? 0 : MarkAndRefine(formulation, indicators);
        return new LevelReport
        {
            Level = levels.Count,
            Elements = formulation.Problem.Mesh.ElementCount,
            Unknowns = formulation.Space.Count,
            EtaSquared = indicators?.Sum(),
            Marked = marked,
            Iterations = iterations,
            QuadratureTolerance = tolerances.Operators.Quadrature,
            CompressionTolerance = tolerances.Operators.Compression,
            GmresTolerance = tolerances.Gmres,
            AssembleTime = assembleTime,
            SolveTime = solveTime,
            EstimateTime = estimateTime,
            RefineTime = Lap(),
            MatrixBytes = matrixBytes,
        };
    }

    private Func<Complex[], Complex[]> CreatePreconditioner(Formulation formulation) =>
        options.ChosenPreconditioner == Preconditioner.Diagonal
            ? vector => vector
            : formulation.CreateMultilevel().Build(hierarchy).Apply;

    /// <summary>Steps (i) and (ii). There are no densities if the system has no unique solution.</summary>
    private async Task<(Complex[][]? Densities, int Iterations)> SolveAsync(
        Space space,
        Gmres gmres,
        Complex[][] rightSides
    )
    {
        var densities = new Complex[rightSides.Length][];
        int iterations = 0;
        for (int excitation = 0; excitation < rightSides.Length; excitation++)
        {
            Complex[] guess = start is null ? new Complex[space.Count] : space.ToCoefficients(start[excitation]);
            var result = await gmres.SolveAsync(rightSides[excitation], guess).ConfigureAwait(false);
            iterations += result.Iterations;
            if (result.Solution is null)
            {
                return gmres.Restart == Gmres.LongestBasis || result.Iterations < gmres.Restart
                    ? (null, iterations)
                    : throw new InsufficientMemoryException(
                        $"On level {levels.Count}, GMRES stagnates with the {gmres.Restart} basis "
                            + $"vectors that fit in memory. Each further one needs {16L * space.Count:N0} bytes."
                    );
            }

            densities[excitation] = space.ToNodal(result.Solution);
        }

        return (densities, iterations);
    }

    /// <summary>Step (iii), which finishes a level as far as its results go.</summary>
    private async Task<double[]> EstimateAsync(
        Formulation formulation,
        Complex[][] densities,
        CancellationToken cancellation
    )
    {
        double[] indicators = await patches.IndicatorsAsync(densities, cancellation).ConfigureAwait(false);
        if (!double.IsFinite(indicators.Sum()))
        {
            throw new SolverException(
                "The error estimate is not finite. The mesh may have overlapping or collapsed elements."
            );
        }

        (solved, start) = (new(formulation.Problem, densities, indicators), densities);
        return indicators;
    }

    /// <summary>Steps (iv) to (vi), or without indicators the uniform refinement of step (i).</summary>
    private int MarkAndRefine(Formulation formulation, double[]? indicators)
    {
        int[]? marked =
            indicators is null || options.Marking == MarkingStrategy.Uniform
                ? null
                : Marking.Mark(
                    options.Theta,
                    indicators,
                    options.Marking == MarkingStrategy.Expanded ? mesh.Areas : null
                );
        int count = marked?.Length ?? mesh.ElementCount;
        Refine(formulation, marked is null ? Bisection.RefineUniformly(mesh) : Bisection.Refine(mesh, marked));
        return count;
    }

    private void Refine(Formulation formulation, Refinement refinement)
    {
        var prolongation = formulation.Space.Prolongation(refinement);
        (mesh, start) = (refinement.Mesh, start?.Select(prolongation.Times).ToArray());
        if (options.ChosenPreconditioner == Preconditioner.Bisection)
        {
            hierarchy.Add(prolongation);
        }
    }

    private StopReason? ReasonToStop() =>
        FallBacks > MostFallBacks ? StopReason.Failed
        : levels.Count > options.MaxLevels ? StopReason.MaxLevels
        : mesh.ElementCount > limits.MaxElements ? StopReason.MaxElements
        : null;

    private Solution Finish(StopReason reason, string? detail) =>
        new(solved ?? throw new SolverException(NoSolution), levels, reason, detail);

    private TimeSpan Lap()
    {
        var elapsed = lap.Elapsed;
        lap.Restart();
        return elapsed;
    }
}
