using AbemCluster.Compression;
using AbemCluster.Hardware;
using AbemCluster.Problems;

namespace AbemCluster.Patches;

/// <summary>One patch, here or elsewhere. Calls come one at a time, and mirror <see cref="IPatchSet"/>.</summary>
internal interface IPatch
{
    Task<MatrixShare> AssembleAsync(ScatteringProblem problem, Accuracy accuracy, CancellationToken cancellation);

    /// <summary>From the whole of x to this patch's part of every row of the product.</summary>
    Task<Complex[]> ApplyAsync(Complex[] x, SummationGrid grid, CancellationToken cancellation);

    /// <summary>From slices to this patch's part of V^H w.</summary>
    Task<Complex[]> ProjectAsync(int index, Complex[] vector, Complex[] w, SummationGrid grid);

    Task<Complex[]> ReprojectAsync(Complex[] h, SummationGrid grid);

    /// <summary>Returns a slice.</summary>
    Task<Complex[]> CombineAsync(Complex[] y, bool addWorkingVector);

    /// <summary>The indicators of this patch's elements, in spatial order.</summary>
    Task<double[]> IndicatorsAsync(Complex[][] densities, CancellationToken cancellation);

    /// <summary>The values for this patch's part of the targets, in spatial order.</summary>
    Task<Complex[]> EvaluateAsync(FieldEvaluation request, CancellationToken cancellation);
}
