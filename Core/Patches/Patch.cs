using System.Diagnostics;
using AbemCluster.Equations;
using AbemCluster.Hardware;
using AbemCluster.Operators;
using AbemCluster.Parallel;
using AbemCluster.Preconditioners;
using AbemCluster.Problems;
using AbemCluster.Solvers;
using AbemCluster.Spaces;
using AbemCluster.Summation;
using AbemCluster.Telemetry;

namespace AbemCluster.Patches;

/// <summary>
/// One part of the surface: its blocks of the operator, its slices of the vectors, and its elements' indicators. Every
/// patch runs this same code, on any back end, and meets the others only through the communicator.
/// </summary>
internal sealed class Patch(ICommunicator communicator) : IDisposable
{
    private readonly Collectives collectives = new(communicator);
    private readonly Arena arena = new();
    private Level? level;

    private Level Current => level ?? throw new InvalidOperationException("The patch holds no matrix.");

    /// <param name="request">The request, which all patches serve at the same time.</param>
    /// <param name="part">This patch's part of an assembly or an evaluation. Other requests ignore it.</param>
    /// <param name="onIteration">Is told of each GMRES iteration, if this is the first patch.</param>
    /// <param name="cancellation">Stops the work, and any wait for other patches.</param>
    public async Task<PatchAnswer> ServeAsync(
        PatchRequest request,
        Part part,
        Action<IterationCost>? onIteration,
        CancellationToken cancellation
    )
    {
        using var span = StartSpan(request, part);
        if (request is EstimateRequest or EvaluateRequest)
        {
            // Their sums need patterns of their own, and the operator's are idle meanwhile.
            arena.DiscardScratch();
        }

        if (request is PreconditionRequest or EstimateRequest or EvaluateRequest)
        {
            Garbage.CollectIfLarge();
        }

        var answer = request switch
        {
            AssembleRequest(var problem, var accuracy) => AssembleAsync(problem, accuracy, part, cancellation),
            PreconditionRequest precondition => PreconditionAsync(precondition, cancellation),
            SolveRequest solve => SolveAsync(solve, communicator.Rank == 0 ? onIteration : null, cancellation),
            ApplyRequest(var x) => AnswerAsync(
                Current.Matrix.ApplyAsync([DistributedVector.Replicated(x)], cancellation)
            ),
            EstimateRequest(var solutions) => EstimateAsync(solutions, cancellation),
            EvaluateRequest(var fields) => AnswerAsync(fields.RunAsync(part, cancellation)),
            ReleaseRequest => ReleaseAsync(),
            _ => throw new UnreachableException(),
        };
        return await answer;
    }

    public void Dispose()
    {
        level = null;
        arena.Dispose();
    }

    private static async Task<PatchAnswer> AnswerAsync(Task<Complex[][]> slices) => new(await slices);

    /// <summary>Solves and products are too many for a span each.</summary>
    private static Activity? StartSpan(PatchRequest request, Part part) =>
        request switch
        {
            AssembleRequest => StartSpan("patch assemble", request.Caller, part),
            EstimateRequest => StartSpan("patch estimate", request.Caller, part),
            EvaluateRequest => StartSpan("patch evaluate", request.Caller, part),
            _ => null,
        };

    private static Activity? StartSpan(string name, TraceLink caller, Part part) =>
        Instruments
            .Traces.StartActivity(name, ActivityKind.Internal, caller.ToContext())
            ?.SetTag("abem.patch.start", (double)part.From / part.Steps)
            .SetTag("abem.patch.share", (double)(part.To - part.From) / part.Steps);

    private async Task<PatchAnswer> AssembleAsync(
        ScatteringProblem problem,
        Accuracy accuracy,
        Part part,
        CancellationToken cancellation
    )
    {
        var (start, exchanged) = (Stopwatch.GetTimestamp(), collectives.Seconds);
        ReleaseLevel(keepMemory: level?.Partition.Part == part);
        Garbage.CollectIfLarge();
        try
        {
            var (formulation, runs) = await WorkerPool.RunAsync(() => Formulate(problem));
            var partition = await Partition.CreateAsync(collectives, runs, part, cancellation);
            var (own, known) = await KnownDataAsync(formulation, accuracy, partition, cancellation);
            var terms = await WorkerPool.RunAsync(() => formulation.Terms(known));
            var matrix = await StoredOperator.AssembleAsync(terms, accuracy, partition, arena, cancellation);
            level = new(
                formulation,
                known,
                accuracy,
                partition,
                matrix,
                new(matrix, partition, arena, accuracy.HasSingleBasis)
            );
            double seconds = Stopwatch.GetElapsedTime(start).TotalSeconds - (collectives.Seconds - exchanged);
            return new(own) { Matrix = new(partition.Slice.Length, matrix.Bytes, seconds) };
        }
        catch
        {
            // If the memory ran out, here or on another patch, the run needs some to write its last level.
            ReleaseLevel(keepMemory: false);
            throw;
        }

        static (Formulation, Range[]) Formulate(ScatteringProblem problem)
        {
            var formulation = Formulation.For(problem);
            return (formulation, EqualRuns.Of(formulation.Space));
        }
    }

    /// <summary>The means on this patch's elements, and the known data on all.</summary>
    private static async Task<(Complex[][] Own, KnownData All)> KnownDataAsync(
        Formulation formulation,
        Accuracy accuracy,
        Partition partition,
        CancellationToken cancellation
    )
    {
        using var span = StartSpan("patch known-data", default, partition.Part);
        var (count, tests) = (formulation.Problem.Mesh.ElementCount, formulation.Tests);
        var (elements, inDouble) = (partition.Part.Of(count), accuracy with { SinglePrecision = false });
        var own = await formulation.KnownMeansAsync(
            elements,
            terms => UnstoredOperator.OnElements([terms], tests, elements, inDouble),
            cancellation
        );
        List<Complex[]> all = [];
        foreach (var means in own)
        {
            all.Add(await partition.GatherAsync(means, count, tests.Count, cancellation));
        }

        return (own, new(formulation, [.. all]));
    }

    private async Task<PatchAnswer> PreconditionAsync(PreconditionRequest request, CancellationToken cancellation)
    {
        var (formulation, _, _, partition, matrix, gmres) = Current;
        if (request.BySchwarz && matrix.Near is { } near)
        {
            var schwarz = await RestrictedSchwarz.CreateAsync(
                near,
                formulation.Space,
                partition.Collectives,
                arena,
                cancellation
            );
            gmres.Precondition = schwarz.ApplyAsync;
            Garbage.CollectIfLarge();
        }
        else
        {
            var multilevel = await WorkerPool.RunAsync(() => formulation.CreatePreconditioner(request.Hierarchy));
            gmres.Precondition = (residual, _) => Task.FromResult(multilevel(residual));
        }

        return new();
    }

    private async Task<PatchAnswer> SolveAsync(
        SolveRequest request,
        Action<IterationCost>? onIteration,
        CancellationToken cancellation
    )
    {
        var (gmres, slice) = (Current.Gmres, Current.Partition.Slice);
        var (solution, iterations, residual) = await gmres.SolveAsync(
            request.RightSide[slice],
            request.Start[slice],
            request.Settings,
            onIteration,
            cancellation
        );
        return new(solution is null ? [] : [solution]) { Convergence = (iterations, residual) };
    }

    private async Task<PatchAnswer> EstimateAsync(Complex[][] solutions, CancellationToken cancellation)
    {
        var (formulation, known, accuracy, partition, _, _) = Current;
        var elements = partition.Part.Of(formulation.Problem.Mesh.ElementCount);
        var layers = UnstoredOperator.OnElements(
            formulation.ResidualLayers,
            formulation.Tests,
            elements,
            accuracy.OfEstimator ?? accuracy
        );
        return new()
        {
            Indicators = await ResidualEstimator.IndicatorsAsync(
                formulation,
                known,
                solutions,
                elements,
                layers,
                cancellation
            ),
        };
    }

    private Task<PatchAnswer> ReleaseAsync()
    {
        ReleaseLevel(keepMemory: false);
        return Task.FromResult(new PatchAnswer());
    }

    /// <summary>Memory that has been touched is cheaper than new, so a level of the same share keeps it.</summary>
    private void ReleaseLevel(bool keepMemory)
    {
        level = null;
        if (keepMemory)
        {
            arena.Reset();
        }
        else
        {
            arena.Free();
        }
    }

    /// <summary>What the patch holds for one mesh.</summary>
    private sealed record Level(
        Formulation Formulation,
        KnownData Known,
        Accuracy Accuracy,
        Partition Partition,
        StoredOperator Matrix,
        Gmres Gmres
    );
}
