using AbemCluster.Equations;
using AbemCluster.Levels;
using AbemCluster.Operators;
using AbemCluster.Patches;
using AbemCluster.Summation;

namespace AbemCluster.Planning;

/// <summary>Predicts the size of a level's matrix on all patches together.</summary>
internal static class MatrixSize
{
    /// <summary>Only a matrix for which every patch would hold the whole mesh has it put together here too.</summary>
    public static async Task<double> PredictAsync(
        SpooledMesh mesh,
        Accuracy accuracy,
        MeshWork work,
        CancellationToken cancellation
    ) =>
        accuracy.IsLocal
        && !mesh.Problem.IsIndivisible
        && await work.RunAsync(
            mesh.ElementCount,
            part => new PredictRequest(mesh.SliceOf(part), accuracy),
            cancellation
        )
            is [{ Figures: [var bytes] }, ..]
            ? bytes
            : await StoredOperator.PredictBytesAsync(Formulation.For(mesh.Whole).Layers, accuracy, cancellation);
}
