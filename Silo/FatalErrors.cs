using AbemCluster.CommandLine;

namespace AbemCluster.Silo;

/// <summary>
/// Ends a silo that the others have voted out, as one that thaws finds. Orleans would dump its core instead.
/// </summary>
internal sealed class FatalErrors : IFatalErrorHandler
{
    public bool IsUnexpected(Exception exception) => true;

    public void OnFatalException(object? sender = null, string? context = null, Exception? exception = null)
    {
        Console.Error.WriteLine(
            $"abem-silo: This silo is no longer part of the cluster, and ends. Start it again. {context} {exception}"
        );
        Environment.Exit(ExitCode.Failed);
    }
}
