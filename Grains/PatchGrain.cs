using AbemCluster.Compression;
using AbemCluster.Grains.Messages;
using AbemCluster.Patches;

namespace AbemCluster.Grains;

/// <summary>Holds one <see cref="Patch"/>. The work itself runs on the process's worker threads.</summary>
internal sealed class PatchGrain : Grain, IPatchGrain, IDisposable
{
    private Patch? patch;

    /// <summary>A lost grain comes back empty. It must then fail, and never add zeros to a product.</summary>
    private Patch Patch =>
        patch ?? throw new InvalidOperationException($"Patch {this.GetGrainId().Key} has lost its blocks.");

    public Task OpenAsync(int number, int patchCount)
    {
        Dispose();
        patch = new Patch(new(number, patchCount));
        DelayDeactivation(Timeout.InfiniteTimeSpan);
        return Task.CompletedTask;
    }

    public async Task<Packed> AssembleAsync(ProblemMessage problem, Json accuracy, CancellationToken cancellation)
    {
        var share = await Patch.AssembleAsync(problem.ToProblem(), accuracy.To<Accuracy>(), cancellation);
        return Packed.Of([share]);
    }

    public Task<Packed> ApplyAsync(Packed x, double grid, CancellationToken cancellation) =>
        Pack(Patch.ApplyAsync(x.To<Complex>(), new(grid), cancellation));

    public Task<Packed> ProjectAsync(int index, Packed vector, Packed w, double grid) =>
        Pack(Patch.ProjectAsync(index, vector.To<Complex>(), w.To<Complex>(), new(grid)));

    public Task<Packed> ReprojectAsync(Packed h, double grid) => Pack(Patch.ReprojectAsync(h.To<Complex>(), new(grid)));

    public Task<Packed> CombineAsync(Packed y, bool addWorkingVector) =>
        Pack(Patch.CombineAsync(y.To<Complex>(), addWorkingVector));

    public Task<Packed> IndicatorsAsync(Packed[] densities, CancellationToken cancellation) =>
        Pack(Patch.IndicatorsAsync(Packed.ToEach(densities), cancellation));

    public Task<Packed> EvaluateAsync(FieldMessage request, CancellationToken cancellation) =>
        Pack(Patch.EvaluateAsync(request.ToRequest(), cancellation));

    public Task CloseAsync()
    {
        Dispose();
        DeactivateOnIdle();
        return Task.CompletedTask;
    }

    public void Dispose()
    {
        patch?.Dispose();
        patch = null;
    }

    private static async Task<Packed> Pack<T>(Task<T[]> values)
        where T : unmanaged => Packed.Of(await values);
}
