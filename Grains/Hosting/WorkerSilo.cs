using System.Runtime.InteropServices;
using System.Text;
using System.Text.Json;
using AbemCluster.Monitoring;
using AbemCluster.Storage;

namespace AbemCluster.Grains.Hosting;

/// <summary>What a worker is told on its standard input, where no other user can read it.</summary>
internal sealed record WorkerOrders(int Port, int PrimaryPort, double Capacity, string Secret)
{
    public string ToLine() => JsonSerializer.Serialize(this, StoredJson.Style);
}

/// <summary>A process that a <see cref="LocalCluster"/> starts.</summary>
internal static class WorkerSilo
{
    /// <summary>The first argument that makes the executable a worker.</summary>
    public const string Command = "--worker-silo";

    /// <summary>Serves until standard input closes, which it does however the parent ends.</summary>
    public static async Task RunAsync()
    {
        // Ctrl-C and a hang-up go to the whole process group, but the parent decides when its workers stop.
        using var interrupt = PosixSignalRegistration.Create(PosixSignal.SIGINT, signal => signal.Cancel = true);
        using var hangUp = PosixSignalRegistration.Create(PosixSignal.SIGHUP, signal => signal.Cancel = true);
        using var export = new Export("abem");
        using var parent = new StreamReader(Console.OpenStandardInput());
        var orders = StoredJson.Read<WorkerOrders>(Encoding.UTF8.GetBytes(await parent.ReadLineAsync() ?? ""));
        var orphaned = Task.Factory.StartNew(parent.ReadToEnd, TaskCreationOptions.LongRunning);
        var joining = Task.Run(() =>
            LocalSilo.Among(new(orders.Capacity), orders.Port, orders.PrimaryPort, orders.Secret).StartAsync()
        );
        await await Task.WhenAny(joining, orphaned);
        await orphaned;
    }
}
