using System.Net;
using System.Net.Sockets;
using AbemCluster.Grains.Hosting;
using AbemCluster.Grains.Jobs;
using AbemCluster.Jobs;
using AbemCluster.Patches;
using StackExchange.Redis;

namespace AbemCluster.Tests.Support;

/// <summary>An abem-silo process.</summary>
internal sealed record SiloProcess(Child Process, int Port, int GatewayPort, int HttpPort)
{
    public string Name => $"127.0.0.1:{Port}";

    public Task ReadyAsync() => Process.WhenAsync("is ready");
}

/// <summary>A real Redis and real silo processes on loopback, with a client in this process.</summary>
internal sealed class RealCluster : IAsyncDisposable
{
    private static int lastPort = Random.Shared.Next(12000, 30000);

    private readonly DirectoryInfo folder = Directory.CreateTempSubdirectory("abem-cluster-");
    private readonly List<SiloProcess> started = [];
    private Child? redis;
    private ClusterConnection? connection;

    public int RedisPort { get; } = FreePort();

    public string Folder => folder.FullName;

    /// <summary>Further settings, by default the port.</summary>
    public string[] RedisFlags
    {
        get => field ?? ["--port", $"{RedisPort}"];
        set;
    }

    /// <summary>The words before each silo's executable.</summary>
    public string[] Launcher { get; set; } = [];

    /// <summary>For every silo.</summary>
    public string[] SiloFlags { get; set; } = [];

    /// <summary>Whether the silos that are started from now on serve clients.</summary>
    public bool OpensGateways { get; set; } = true;

    public ClusterAccess Access
    {
        get => field ??= new() { Cluster = $"redis://127.0.0.1:{RedisPort}" };
        set;
    }

    public SiloProcess[] Silos => [.. started.Where(silo => !silo.Process.HasExited)];

    public string Logs => string.Join("\n\n", started.Select(silo => $"{silo.Name}\n{silo.Process.Log}"));

    /// <summary>Below the range from which Linux picks ports by itself.</summary>
    public static int FreePort()
    {
        while (true)
        {
            try
            {
                using var trial = new TcpListener(IPAddress.Loopback, Interlocked.Increment(ref lastPort));
                trial.Start();
                return ((IPEndPoint)trial.LocalEndpoint).Port;
            }
            catch (SocketException)
            {
                // Taken.
            }
        }
    }

    public Task StartRedisAsync()
    {
        redis = new(
            Folder,
            ["redis-server", "--bind", "127.0.0.1", "--appendonly", "yes", "--save", "", .. RedisFlags]
        );
        return redis.WhenAsync("Ready to accept connections");
    }

    public void KillRedis() => redis?.Dispose();

    public void SendRedis(Signal signal) => redis?.Send(signal);

    public Task<ConnectionMultiplexer> AdministerAsync() =>
        ConnectionMultiplexer.ConnectAsync($"127.0.0.1:{RedisPort},allowAdmin=true");

    /// <summary>A client in a process of its own.</summary>
    public Child Abem(params string[] arguments) =>
        new(Folder, [Path.Combine(AppContext.BaseDirectory, "abem"), .. arguments, "--cluster", Access.Cluster!]);

    public SiloProcess StartSilo(params string[] flags) => StartSiloOn(Access.Cluster!, flags);

    public SiloProcess StartSiloOn(string url, params string[] flags)
    {
        var (port, gateway, http) = (FreePort(), OpensGateways ? FreePort() : 0, FreePort());
        var process = new Child(
            Folder,
            [
                .. Launcher,
                Path.Combine(AppContext.BaseDirectory, "abem-silo"),
                .. $"--cluster {url} --silo-port {port} --gateway-port {gateway} --http-port {http}".Split(' '),
                .. SiloFlags,
                .. flags,
            ]
        );
        started.Add(new(process, port, gateway, http));
        return started[^1];
    }

    /// <summary>Starts silos until so many run, and returns them all.</summary>
    public async Task<SiloProcess[]> GrowAsync(int count)
    {
        await (redis is null ? StartRedisAsync() : Task.CompletedTask);
        while (Silos.Length < count)
        {
            StartSilo();
        }

        await Task.WhenAll(Silos.Select(silo => silo.ReadyAsync()));
        return Silos;
    }

    public async Task StopSilosAsync()
    {
        await DetachAsync();
        Array.ForEach(Silos, silo => silo.Process.Send(Signal.Terminate));
        await Child.UntilAsync(() => Silos.Length == 0);
    }

    public async Task UntilLoggedAsync(string text)
    {
        try
        {
            await Child.UntilAsync(() => Logs.Contains(text, StringComparison.Ordinal));
        }
        catch (OperationCanceledException error)
        {
            throw new TimeoutException($"No silo logged '{text}':\n{Logs}", error);
        }
    }

    public async Task<JobClient> ClientAsync() =>
        new(await ConnectionAsync(), new CancellationTokenSource(Child.Patience).Token);

    public async Task<ClusterConnection> ConnectionAsync() =>
        connection ??= await ClusterConnection.OpenAsync(Access, _ => { });

    /// <summary>From here on no client is attached, until one is asked for.</summary>
    public async Task DetachAsync()
    {
        await (connection?.DisposeAsync() ?? default);
        connection = null;
    }

    public async Task<string> SubmitAsync(Job job, string? id = null)
    {
        id ??= JobRecord.NewId();
        await (await ClientAsync()).SubmitAsync(id, job, same => same);
        return id;
    }

    /// <summary>The running silo that has taken a job, by its log.</summary>
    public async Task<SiloProcess> CoordinatorAsync(string id)
    {
        await UntilLoggedAsync($"{id} is coordinated");
        return Silos.First(silo => silo.Process.Log.Contains($"{id} is coordinated", StringComparison.Ordinal));
    }

    public async Task<(JobRecord Record, Job Result)> ResultAsync(string id)
    {
        var client = await ClientAsync();
        var record = await client.FollowAsync(id, _ => { });
        var result = (await client.FetchAsync(record, damage => throw new InvalidDataException(damage)))!;
        using var patches = new LocalPatches(1);
        return result is { State: not null, Fields: null }
            ? (record, result with { Fields = await result.EvaluateAsync(patches) })
            : (record, result);
    }

    public async ValueTask DisposeAsync()
    {
        await DetachAsync();
        started.ForEach(silo => silo.Process.Dispose());
        KillRedis();
        folder.Delete(recursive: true);
    }
}
