using AbemCluster.Estimation;
using AbemCluster.Summation;

namespace AbemCluster.Adaptivity;

/// <summary>
/// The error that the inner tolerances leave in a solved mesh's outputs. The amplification predicts it. Two
/// measurements check and correct that: how far two meshes' matrices disagree, and how far the outputs have moved since
/// a looser solve.
/// </summary>
internal sealed class InnerCheck
{
    /// <summary>
    /// The factor on a measured error. A measurement is the difference of two errors, which often partly cancel.
    /// </summary>
    private const double Safety = 2;

    /// <summary>
    /// The largest factor by which a measurement may lower the prediction, since it can be small by chance.
    /// </summary>
    private const double MostRelief = 30;

    /// <summary>The prediction is of first order. Above this it can be a fifth of the true error.</summary>
    private const double LargestTrusted = 0.1;

    private readonly Output[] outputs;
    private readonly Accuracy accuracy;
    private readonly double residual;

    /// <param name="estimate">The mesh's outputs and their amplification.</param>
    /// <param name="result">The solve's tolerances and residual.</param>
    /// <param name="looser">The check of an earlier solve on the same mesh, if there was one.</param>
    public InnerCheck(ErrorEstimate estimate, SolveResult result, InnerCheck? looser)
    {
        (outputs, accuracy, residual) = (estimate.Outputs, result.Tolerances.Operators, result.Residual);
        double predicted = estimate.Amplification.Error(accuracy, residual);
        double?[] measured =
        [
            estimate.Inconsistency,
            looser is not null && estimate.Amplification.Error(looser.accuracy, looser.residual) is > 0 and var before
                ? Output.Distance(outputs, looser.outputs) * predicted / before
                : null,
        ];
        double corrected = measured.Max() is { } most ? Math.Max(Safety * most, predicted / MostRelief) : predicted;
        Amplification = estimate.Amplification.Times(predicted > 0 ? corrected / predicted : 1);
        Error = Math.Max(corrected, Amplification.PlaneWaveError(accuracy));
    }

    /// <summary>The relative inner error of the worst output.</summary>
    public double Error { get; }

    /// <summary>The same, or at least 1 if it is too large to be trusted.</summary>
    public double WorstError => Error > LargestTrusted ? Math.Max(1, Error) : Error;

    /// <summary>The estimate's amplification, scaled to the measurements.</summary>
    public Amplification Amplification { get; }
}
