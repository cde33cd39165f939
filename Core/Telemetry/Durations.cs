namespace AbemCluster.Telemetry;

internal static class Durations
{
    /// <summary>A time that is only roughly known, in the unit that suits it.</summary>
    public static string Rough(double seconds) =>
        seconds switch
        {
            < 100 => $"{Math.Ceiling(seconds)} s",
            < 6000 => $"{seconds / 60:N0} min",
            < 48 * 3600 => $"{seconds / 3600:N0} h",
            _ => $"{seconds / (24 * 3600):N0} days",
        };
}
