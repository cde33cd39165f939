using AbemCluster.Grains.Messages;
using AbemCluster.Patches;

namespace AbemCluster.Grains;

/// <summary>
/// <see cref="IPatch"/> over the wire. The key is the job's id and the patch's number; grids travel as their shift.
/// </summary>
internal interface IPatchGrain : IGrainWithGuidCompoundKey
{
    /// <summary>A call takes as long as its share of the work, and may queue behind other patches' work.</summary>
    const string Unhurried = "20.00:00:00";

    Task OpenAsync(int number, int patchCount);

    [ResponseTimeout(Unhurried)]
    Task<Packed> AssembleAsync(ProblemMessage problem, double tolerance, CancellationToken cancellation);

    [ResponseTimeout(Unhurried)]
    Task<Packed> ApplyAsync(Packed x, double grid, CancellationToken cancellation);

    [ResponseTimeout(Unhurried)]
    Task<Packed> ProjectAsync(int index, Packed vector, Packed w, double grid);

    [ResponseTimeout(Unhurried)]
    Task<Packed> ReprojectAsync(Packed h, double grid);

    [ResponseTimeout(Unhurried)]
    Task<Packed> CombineAsync(Packed y, bool addWorkingVector);

    [ResponseTimeout(Unhurried)]
    Task<Packed> IndicatorsAsync(Packed[] densities, CancellationToken cancellation);

    [ResponseTimeout(Unhurried)]
    Task<Packed> EvaluateAsync(FieldMessage request, CancellationToken cancellation);

    /// <summary>Frees the patch's memory.</summary>
    [ResponseTimeout(Unhurried)]
    Task CloseAsync();
}
