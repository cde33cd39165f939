using System.Collections.Concurrent;
using AbemCluster.Grains.Silos;

namespace AbemCluster.Grains.Patches;

/// <summary>The patches of an epoch can no longer be used. The level has to start again.</summary>
/// <param name="message">The cause.</param>
/// <param name="orderly">It came from a stop that was asked for, and says nothing about the job.</param>
internal sealed class TeamLostException(string message, bool orderly) : Exception(message)
{
    public bool Orderly => orderly;
}

/// <summary>The first cause that made a team useless. Declaring it ends the calls to all of its patches.</summary>
internal sealed class Loss : IDisposable
{
    private readonly CancellationTokenSource source = new();
    private readonly ConcurrentDictionary<SiloAddress, bool> leaving = [];
    private Tuple<string, bool>? first;

    public CancellationToken Token => source.Token;

    public void ExpectOf(SiloAddress silo) => leaving[silo] = true;

    public TeamLostException Declare(SiloAddress silo, string cause) =>
        leaving.ContainsKey(silo)
            ? Declare($"Silo {Roster.Name(silo)} was stopped.", orderly: true)
            : Declare($"Silo {Roster.Name(silo)} failed. {cause}", orderly: false);

    public TeamLostException Declare(string cause, bool orderly)
    {
        if (Interlocked.CompareExchange(ref first, new(cause, orderly), null) is null)
        {
            source.CancelAsync().Ignore();
        }

        return new(first.Item1, first.Item2);
    }

    public void Dispose() => source.Dispose();
}
