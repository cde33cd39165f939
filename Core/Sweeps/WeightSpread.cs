namespace AbemCluster.Sweeps;

/// <summary>
/// The weights at one wavenumber, and how they change in trials that show the error of the interpolation.
/// </summary>
/// <param name="Weights">One for each sample.</param>
/// <param name="LeftOut">Their changes when each of the nearest samples is left out.</param>
/// <param name="Disturbed">Their changes when the samples are disturbed by their own estimated errors.</param>
internal sealed record WeightSpread(Complex[] Weights, Complex[][] LeftOut, Complex[][] Disturbed)
{
    /// <summary>
    /// The factor on the change from leaving a sample out. It is fitted on series and modal sums with noise.
    /// </summary>
    private const double Safety = 1.3;

    /// <summary>The estimated error, given what a change of the weights does to the result.</summary>
    public double Error(Func<Complex[], double> size) =>
        double.Hypot(Safety * LeftOut.Max(size), Math.Sqrt(Disturbed.Average(change => Math.Pow(size(change), 2))));
}
