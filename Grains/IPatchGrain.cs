using AbemCluster.Grains.Messages;
using AbemCluster.Patches;

namespace AbemCluster.Grains;

/// <summary>
/// <see cref="IPatch"/> over the wire. The key is the job's id and the patch's number; grids travel as their shift.
/// </summary>
internal interface IPatchGrain : IGrainWithGuidCompoundKey
{
    [ResponseTimeout(Timeouts.Unhurried)]
    Task OpenAsync(int number, int patchCount);

    [ResponseTimeout(Timeouts.Unhurried)]
    Task<Packed> AssembleAsync(ProblemMessage problem, Json accuracy, CancellationToken cancellation);

    [ResponseTimeout(Timeouts.Unhurried)]
    Task<Packed> ApplyAsync(Packed x, double grid, CancellationToken cancellation);

    [ResponseTimeout(Timeouts.Unhurried)]
    Task<Packed> ProjectAsync(int index, Packed vector, Packed w, double grid);

    [ResponseTimeout(Timeouts.Unhurried)]
    Task<Packed> ReprojectAsync(Packed h, double grid);

    [ResponseTimeout(Timeouts.Unhurried)]
    Task<Packed> CombineAsync(Packed y, bool addWorkingVector);

    [ResponseTimeout(Timeouts.Unhurried)]
    Task<Packed> IndicatorsAsync(Packed[] densities, CancellationToken cancellation);

    [ResponseTimeout(Timeouts.Unhurried)]
    Task<Packed> EvaluateAsync(FieldMessage request, CancellationToken cancellation);

    /// <summary>Frees the patch's memory.</summary>
    [ResponseTimeout(Timeouts.Unhurried)]
    Task CloseAsync();
}
