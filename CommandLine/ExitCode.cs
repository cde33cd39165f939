namespace AbemCluster.CommandLine;

internal static class ExitCode
{
    public const int Finished = 0,
        Failed = 1,
        BadInput = 2;

    /// <summary>A limit ended the run before its tolerance was met.</summary>
    public const int MissedTolerance = 3;

    /// <summary>What shells report for Ctrl-C.</summary>
    public const int Interrupted = 130;

    /// <summary>That of a sweep, given those of its parts.</summary>
    public static int Worst(IEnumerable<int> codes) =>
        codes.MaxBy(code => Array.IndexOf([Finished, MissedTolerance, BadInput, Failed, Interrupted], code));
}
