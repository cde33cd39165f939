using System.Runtime.InteropServices;

namespace AbemCluster.CommandLine;

/// <summary>
/// The first Ctrl-C, SIGTERM or hang-up asks the command to stop in good order. A later one ends the process.
/// </summary>
internal sealed class Interruption : IDisposable
{
    public const string TooEarly = "Interrupted before the first level was finished. Nothing was written.";

    /// <summary>One key press may arrive twice, from the terminal and from a parent such as dotnet run.</summary>
    private const int EchoMilliseconds = 500;

    private readonly CancellationTokenSource source = new();
    private readonly PosixSignalRegistration[] registrations;
    private readonly Action onFirst;
    private long firstAt;
    private bool raised;

    public Interruption(Action onFirst)
    {
        this.onFirst = onFirst;
        registrations =
        [
            PosixSignalRegistration.Create(PosixSignal.SIGINT, Handle),
            PosixSignalRegistration.Create(PosixSignal.SIGTERM, Handle),
            PosixSignalRegistration.Create(PosixSignal.SIGHUP, Handle),
        ];

        void Handle(PosixSignalContext signal)
        {
            long now = Environment.TickCount64,
                first = Interlocked.CompareExchange(ref firstAt, now, 0);
            signal.Cancel = first == 0 || now - first < EchoMilliseconds;
            Raise();
        }
    }

    public CancellationToken Token => source.Token;

    /// <summary>Asks for the stop, as when another process of the run has had the signal.</summary>
    public void Raise()
    {
        if (!Interlocked.Exchange(ref raised, true))
        {
            onFirst();
            source.Cancel();
        }
    }

    public void Dispose()
    {
        Array.ForEach(registrations, registration => registration.Dispose());
        source.Dispose();
    }
}
