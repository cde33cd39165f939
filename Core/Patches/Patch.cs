using System.Diagnostics;
using AbemCluster.Division;
using AbemCluster.Fields;
using AbemCluster.Hardware;
using AbemCluster.Parallel;
using AbemCluster.Solvers;
using AbemCluster.Spaces;
using AbemCluster.Spooling;
using AbemCluster.Summation;

namespace AbemCluster.Patches;

/// <summary>
/// One part of the surface: its elements and their halo, its blocks of the operator, and its slices of the vectors.
/// Every patch runs this same code, on any back end, and meets the others only through the communicator.
/// </summary>
/// <param name="communicator">The other patches.</param>
/// <param name="wrapProduct">Puts another map in the place of each operator that is assembled.</param>
internal sealed class Patch(ICommunicator communicator, Func<SliceMap, PatchSpace, SliceMap>? wrapProduct = null)
    : IDisposable
{
    private readonly Collectives patches = new(communicator);
    private readonly Arena arena = new();
    private PatchLevel? level;
    private PatchRefinement? refinement;
    private (ProblemPiece Piece, Complex[][] Densities)? evaluated;
    private Part? assembled;

    private PatchLevel Current => level ?? throw new InvalidOperationException("The patch holds no matrix.");

    /// <summary>Runs the work on each request.</summary>
    public Func<Func<Task<PatchAnswer>>, Task<PatchAnswer>> Run { get; init; } = WorkerPool.StayOnWorkersAsync;

    /// <param name="request">This patch's request. All patches serve theirs at the same time.</param>
    /// <param name="parts">Each patch's part of the work.</param>
    /// <param name="onIteration">Is told of each GMRES iteration, if this is the first patch.</param>
    /// <param name="cancellation">Stops the work, and any wait for other patches.</param>
    public Task<PatchAnswer> ServeAsync(
        PatchRequest request,
        Part[] parts,
        Action<IterationReport>? onIteration,
        CancellationToken cancellation
    )
    {
        (patches.Parts, patches.Cancellation) = (parts, cancellation);
        return Run(() => AnswerAsync(request, onIteration));
    }

    public void Dispose()
    {
        level = null;
        arena.Dispose();
    }

    private async Task<PatchAnswer> AnswerAsync(PatchRequest request, Action<IterationReport>? onIteration)
    {
        using var span = StartSpan(request);
        double before = PatchCost.Of(patches).Busy;
        if (request is EstimateRequest or EvaluateRequest)
        {
            arena.MakeRoomForOtherSums();
        }
        else if (request is SolveRequest)
        {
            Garbage.CollectIfLarge();
        }

        PatchAnswer answer = request switch
        {
            AssembleRequest assemble => await AssembleAsync(assemble),
            SolveRequest solve => await Current.SolveAsync(solve, onIteration),
            ContinueRequest => await Current.ContinueAsync(onIteration),
            EstimateRequest => await Current.EstimateAsync(),
            ErrorRequest error => await Current.EstimateErrorAsync(error),
            DisplaceRequest displace => await Current.DisplaceAsync(displace),
            EvaluateRequest evaluate => await EvaluateAsync(evaluate),
            PredictRequest predict => new()
            {
                Figures = await SampledSize.PredictAsync(predict, patches) is { } bytes ? [bytes] : [],
            },
            StepRequest step => await PatchRefinement.StepAsync(step, patches),
            ElementsRequest elements => await (
                refinement = await PatchRefinement.OfAsync(elements, patches)
            ).ServeAsync(elements),
            RefineRequest step when refinement is not null => await refinement.ServeAsync(step),
            ReleaseRequest => Release(keepMemory: false),
            _ => throw new UnreachableException(),
        };
        return answer with { BusySeconds = PatchCost.Of(patches).Busy - before };
    }

    private Activity? StartSpan(PatchRequest request) =>
        request switch
        {
            AssembleRequest => PatchSpan.Start("patch assemble", request.Caller, patches.Part),
            EstimateRequest => PatchSpan.Start("patch estimate", request.Caller, patches.Part),
            EvaluateRequest => PatchSpan.Start("patch evaluate", request.Caller, patches.Part),
            _ => null,
        };

    private async Task<PatchAnswer> AssembleAsync(AssembleRequest request)
    {
        var (slice, accuracy, needsWholeMesh) = request;
        Release(keepMemory: assembled == patches.Part);
        Garbage.CollectIfLarge();
        try
        {
            var run = await slice.ToRunAsync(patches);
            var cells = await RunCells.OfAsync(run, together: request.HasCoarse ? run.Mesh.Sons : 1);
            var piece = cells.Piece;
            var problem = needsWholeMesh
                ? await piece.OnWholeMeshAsync(patches)
                : await piece.WithHaloAsync(
                    patches,
                    NearZone.Of(piece.Outline.Sample, accuracy, accuracy.OfEstimator ?? accuracy)
                );
            (level, assembled) = (
                await PatchLevel.AssembleAsync(cells, problem, accuracy, arena, wrapProduct),
                patches.Part
            );
            return new() { Matrix = new(level.Unknowns, level.MatrixBytes) };
        }
        catch (WholeMeshNeededException)
        {
            return await AssembleAsync(request with { NeedsWholeMesh = true });
        }
        catch
        {
            // If the memory ran out, here or on another patch, the run needs some to write its last level.
            Release(keepMemory: false);
            throw;
        }
    }

    private async Task<PatchAnswer> EvaluateAsync(EvaluateRequest request)
    {
        if (request.Solution is { } slice)
        {
            var cells = await RunCells.OfAsync(await slice.ToRunAsync(patches));
            evaluated = (cells.Piece, await cells.OnCellsAsync(slice.Solutions));
        }

        var (piece, densities) = evaluated ?? throw new InvalidOperationException("The patch holds no solution.");
        var sum = new FieldSum(
            request.Sum.Kind,
            await patches.ConcatenateAsync(request.Sum.Targets),
            request.Sum.Accuracy
        )
        {
            Regions = request.Sum.Regions,
        };
        return new() { Vectors = SpooledArray.Each(await sum.RunAsync(piece, densities, patches)) };
    }

    /// <summary>Memory that has been touched is cheaper than new, so a level of the same share keeps it.</summary>
    private PatchAnswer Release(bool keepMemory)
    {
        (level, assembled, refinement, evaluated) = (null, null, null, null);
        if (keepMemory)
        {
            arena.Reset();
        }
        else
        {
            arena.Free();
        }

        return new();
    }
}
