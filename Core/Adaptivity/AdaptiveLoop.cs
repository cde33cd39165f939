using AbemCluster.Fields;
using AbemCluster.Geometry;
using AbemCluster.Levels;
using AbemCluster.Patches;
using AbemCluster.Planning;
using AbemCluster.Problems;
using AbemCluster.Spooling;
using AbemCluster.Telemetry;

namespace AbemCluster.Adaptivity;

/// <summary>The algorithm of Bespalov, Betcke, Haberl and Praetorius: solve, estimate, mark, refine.</summary>
internal sealed class AdaptiveLoop(
    ScatteringProblem problem,
    SolverOptions options,
    IPatchSet patches,
    Action<LevelReport>? onLevel
)
{
    public IMachines Machines
    {
        get => field ??= new OwnMachines(Machine.Here(options));
        init;
    }

    /// <summary>The stored level to go on from. The problem must be on its base mesh.</summary>
    public LoopState? From { get; init; }

    /// <summary>The points at which the user wants the field. The tolerance holds there too.</summary>
    public Point3[] Points { get; init; } = [];

    /// <summary>With a tolerance in dB, the values that it holds for.</summary>
    public AskedValues? Asked { get; init; }

    /// <summary>A guess for each excitation on the given mesh, or none.</summary>
    public SpooledArray<Complex>[] Start { get; init; } = [];

    /// <summary>Called with each solved level before it is marked, since refining may exhaust the memory.</summary>
    public Func<LoopState, Task> Save { get; init; } = _ => Task.CompletedTask;

    /// <summary>Called with all levels so far, once the last has been marked and refined.</summary>
    public Func<IReadOnlyList<LevelReport>, Task> Refined { get; init; } = _ => Task.CompletedTask;

    public RunWatch? Watch { get; init; }

    public IterateStore? Iterates { get; init; }

    /// <exception cref="OperationCanceledException">Cancelled before any level was solved.</exception>
    public async Task<Solution> RunAsync(CancellationToken cancellation)
    {
        problem = From is null ? DegreeChoice.Settle(problem.AtItsFrequencyOnly(), options) : problem.Settled();
        using var run = new LevelHistory(
            problem,
            options,
            From,
            new(Save, Refined, onLevel, Watch, Iterates),
            cancellation
        );
        var work = new MeshWork(patches, elements => run.Clock.StopForAsync(ReserveAsync(elements)));
        var marking = new Marking(patches, Watch);
        var (refiner, shortener) = (
            new Refiner(options, run, marking, work),
            new StepShortener(options, Machines, run, work)
        );
        bool keepsHierarchy = options.Preconditioner == Preconditioner.Bisection;
        try
        {
            var mesh = await (From is null ? FirstAsync() : ResumeAsync(From));
            StopReason? reason;
            while ((reason = StopRule.Before(mesh.Mesh, run, options)) is null)
            {
                var step = new LevelStep(options, patches, Machines, (Points, Asked), run, work);
                var solved = await step.SolveAsync(mesh);
                var estimated = await step.EstimateAsync(mesh, solved);
                await run.AddAsync(estimated?.LastReport ?? solved.Report, estimated);

                (int marked, mesh) = await MarkAndRefineAsync(mesh, estimated);
                await run.EndLevelAsync(marked);
            }

            return run.Finish(StopRule.Ending(reason.Value, run, options));
        }
        catch (Exception error) when (run.EndingAfter(error) is { } ending)
        {
            return run.Finish(ending, error);
        }

        // A mesh that does not fit is refined all the same, so that its level can say what it needs.
        async Task ReserveAsync(double elements)
        {
            var (need, present) = (MemoryNeed.ToRefine(elements), await Machines.SurveyAsync(cancellation));
            await Machines.ReserveAsync(need.Spare(present) >= 0 ? need : MemoryNeed.None, cancellation);
        }

        Task<LevelMesh> FirstAsync() =>
            shortener.FitAsync(
                most => refiner.FirstAsync(new(SpooledMesh.Of(problem), keepsHierarchy) { Start = Start }, most),
                refiner.PlannedAfterAsync
            );

        // A stored level is marked and refined again.
        async Task<LevelMesh> ResumeAsync(LoopState stored)
        {
            if (StopRule.After(run.Levels, options) is null)
            {
                await work.PatchesAsync(stored.Last.Mesh.ElementCount);
            }

            var (marked, next) = await MarkAndRefineAsync(
                new(stored.Last.Mesh, keepsHierarchy) { Hierarchy = stored.Hierarchy },
                stored
            );
            run.SetMarked(marked);
            return next;
        }

        Task<(int Marked, LevelMesh Next)> MarkAndRefineAsync(LevelMesh level, LoopState? state) =>
            shortener.FitAsync(
                async most =>
                {
                    var marked = await new Marker(options, run, marking, most).MarkAsync(level, state);
                    return (marked.Count, Next: await refiner.RefineAsync(marked, state?.Last));
                },
                step => Task.FromResult(step.Next.Mesh)
            );
    }
}
