namespace AbemCluster.Grains;

internal static class Timeouts
{
    /// <summary>
    /// For every call: its work takes as long as it takes, and a user or a scheduler may suspend the process meanwhile.
    /// </summary>
    public const string Unhurried = "20.00:00:00";
}
