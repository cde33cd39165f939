namespace AbemCluster.CommandLine;

internal static class ExitCode
{
    public const int Finished = 0,
        Failed = 1,
        BadInput = 2;

    /// <summary>What shells report for Ctrl-C.</summary>
    public const int Interrupted = 130;
}
