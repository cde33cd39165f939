using System.Security.Cryptography;
using AbemCluster.Tests.Support;

namespace AbemCluster.Benchmarks.Scaling;

/// <summary>
/// Redis, some silos and a client, each on its own host of a <see cref="Scaling.Network"/>. Redis is host 0 and the
/// client the last. Redis has TLS and a password.
/// </summary>
internal sealed class HostedCluster : IDisposable
{
    public const int Redis = 0;

    private readonly DirectoryInfo folder;
    private readonly Authority authority;
    private readonly string password = RandomNumberGenerator.GetHexString(32);
    private readonly Child?[] servers;
    private readonly List<Child> ended = [];

    private HostedCluster(DirectoryInfo folder, Network network, int silos) =>
        (this.folder, Network, authority, servers) = (
            folder,
            network,
            new(folder.FullName, "abem", Network.AddressOf(Redis)),
            new Child?[silos + 1]
        );

    public Network Network { get; }

    public int Client => servers.Length;

    public string Folder => folder.FullName;

    public string[] SiloFlags { get; set; } = [];

    /// <summary>The words before the executable of the silo on a host.</summary>
    public Func<int, string[]> Launcher { get; set; } = _ => [];

    /// <summary>The logs of the present servers, and of those that were last replaced.</summary>
    public string Logs =>
        string.Join("\n\n", ended.TakeLast(servers.Length).Concat(servers).Select(server => server?.Log));

    public Child this[int host] =>
        servers[host] ?? throw new InvalidOperationException("The server has not been started.");

    private string[] Access => ["--cluster", $"rediss://{Network.AddressOf(Redis)}:6379", .. authority.Flags];

    public static async Task<HostedCluster> CreateAsync(int silos)
    {
        var folder = Directory.CreateTempSubdirectory("abem-hosts-");
        return new(folder, await Network.CreateAsync(folder.FullName, silos + 2), silos);
    }

    /// <summary>Waits until a client has submitted its job, and returns the id.</summary>
    public static async Task<string> SubmittedAsync(Child client)
    {
        await client.WhenAsync("is on the cluster");
        return client.Log.Split("Job ")[1].Split(' ')[0];
    }

    public bool HasEnded(string id) => Logs.Contains($"{id} has ended", StringComparison.Ordinal);

    /// <summary>Starts each server that does not run, as a supervisor would.</summary>
    public void Supervise()
    {
        for (int host = 0; host < servers.Length; host++)
        {
            if (servers[host] is not { HasExited: false })
            {
                ended.AddRange(servers[host] is { } before ? [before] : []);
                servers[host] = Start(host, host == Redis ? RedisCommand() : SiloCommand(host));
            }
        }
    }

    /// <summary>Supervises until every server has said that it is ready.</summary>
    public Task ReadyAsync() =>
        Child.UntilAsync(() =>
        {
            Supervise();
            return servers
                .Index()
                .All(server =>
                    server.Item!.Log.Contains(
                        server.Index == Redis ? "Ready to accept" : "is ready",
                        StringComparison.Ordinal
                    )
                );
        });

    public Child Abem(params string[] arguments) => Start(Client, [WholeRun.Abem, .. arguments, .. Access]);

    public void Dispose()
    {
        Array.ForEach(servers, server => server?.Dispose());
        Network.Dispose();
        folder.Delete(recursive: true);
    }

    private Child Start(int host, string[] command) =>
        new(Folder, [.. Network.On(host), "env", $"Abem__RedisPassword={password}", .. command]);

    private string[] RedisCommand() =>
        [
            .. $"redis-server --bind {Network.AddressOf(Redis)} --port 0 --tls-port 6379 --appendonly yes".Split(' '),
            .. (string[])["--save", "", "--requirepass", password, "--tls-ca-cert-file", authority.Root],
            .. (string[])["--tls-cert-file", authority.Certificate, "--tls-key-file", authority.Key],
        ];

    private string[] SiloCommand(int host) =>
        [
            .. Launcher(host),
            Path.Combine(AppContext.BaseDirectory, "abem-silo"),
            .. Access,
            "--address",
            Network.AddressOf(host),
            .. SiloFlags,
        ];
}
