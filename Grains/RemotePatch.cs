using AbemCluster.Compression;
using AbemCluster.Grains.Messages;
using AbemCluster.Hardware;
using AbemCluster.Patches;
using AbemCluster.Problems;

namespace AbemCluster.Grains;

/// <summary>A patch grain, as the coordinator's <see cref="PatchSet"/> sees it.</summary>
internal sealed class RemotePatch(IPatchGrain grain) : IPatch
{
    public async Task<MatrixShare> AssembleAsync(
        ScatteringProblem problem,
        Accuracy accuracy,
        CancellationToken cancellation
    ) =>
        (
            await Unpack<MatrixShare>(grain.AssembleAsync(ProblemMessage.Of(problem), Json.Of(accuracy), cancellation))
        ).Single();

    public Task<Complex[]> ApplyAsync(Complex[] x, SummationGrid grid, CancellationToken cancellation) =>
        Unpack<Complex>(grain.ApplyAsync(Packed.Of(x), grid.Shift, cancellation));

    public Task<Complex[]> ProjectAsync(int index, Complex[] vector, Complex[] w, SummationGrid grid) =>
        Unpack<Complex>(grain.ProjectAsync(index, Packed.Of(vector), Packed.Of(w), grid.Shift));

    public Task<Complex[]> ReprojectAsync(Complex[] h, SummationGrid grid) =>
        Unpack<Complex>(grain.ReprojectAsync(Packed.Of(h), grid.Shift));

    public Task<Complex[]> CombineAsync(Complex[] y, bool addWorkingVector) =>
        Unpack<Complex>(grain.CombineAsync(Packed.Of(y), addWorkingVector));

    public Task<double[]> IndicatorsAsync(Complex[][] densities, CancellationToken cancellation) =>
        Unpack<double>(grain.IndicatorsAsync(Packed.OfEach(densities), cancellation));

    public Task<Complex[]> EvaluateAsync(FieldEvaluation request, CancellationToken cancellation) =>
        Unpack<Complex>(grain.EvaluateAsync(FieldMessage.Of(request), cancellation));

    private static async Task<T[]> Unpack<T>(Task<Packed> reply)
        where T : unmanaged => (await reply).To<T>();
}
