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
}
