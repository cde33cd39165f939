namespace AbemCluster.Tests.Support;

internal static class Near
{
    public static void Relative(Complex expected, Complex actual, double tolerance) =>
        Absolute(expected, actual, tolerance * expected.Magnitude);

    public static void Absolute(Complex expected, Complex actual, double tolerance) =>
        Assert.True(
            (actual - expected).Magnitude <= tolerance,
            $"Expected {expected} within {tolerance:G3}, but got {actual}, off by {(actual - expected).Magnitude:G3}."
        );

    /// <summary>In the Euclidean norm.</summary>
    public static void Relative(IEnumerable<Complex> expected, IEnumerable<Complex> actual, double tolerance) =>
        Assert.InRange(SphereSeries.RelativeError(actual, expected), 0, tolerance);
}
