using AbemCluster.Tests.Support;

namespace AbemCluster.Benchmarks.Scaling;

/// <summary>
/// Hosts that are network namespaces on one bridge. They lie in a user namespace of their own, so they need no
/// privileges and cannot reach the machine's network.
/// </summary>
internal sealed class Network : IDisposable
{
    private readonly string folder;
    private readonly Child bridge;
    private readonly List<Child> hosts = [];

    private Network(string folder) =>
        (this.folder, bridge) = (folder, Hold(folder, ["unshare", "--map-root-user", "--net"]));

    public static string AddressOf(int host) => $"10.77.0.{10 + host}";

    public static async Task<Network> CreateAsync(string folder, int count)
    {
        var network = new Network(folder);
        await network.bridge.WhenAsync("^held$");
        await network.RunAsync(network.bridge, "ip link add name br0 type bridge && ip link set br0 up");
        for (int host = 0; host < count; host++)
        {
            var holder = Hold(folder, [.. Enter(network.bridge), "unshare", "--net"]);
            network.hosts.Add(holder);
            await holder.WhenAsync("^held$");
            await network.RunAsync(
                network.bridge,
                $"ip link add name port{host} type veth peer name eth0 netns {holder.Id} "
                    + $"&& ip link set port{host} master br0 up"
            );
            await network.RunAsync(
                holder,
                $"ip link set lo up && ip address add {AddressOf(host)}/24 dev eth0 && ip link set eth0 up"
            );
        }

        return network;
    }

    /// <summary>The words before a command that is to run on a host.</summary>
    public string[] On(int host) => Enter(hosts[host]);

    /// <summary>Drops every packet between two hosts, and refuses none.</summary>
    public async Task CutAsync(int one, int other)
    {
        foreach (var (at, from) in ((int, int)[])[(one, other), (other, one)])
        {
            await RunAsync(
                hosts[at],
                "nft 'add table ip cuts; add chain ip cuts input { type filter hook input priority 0; }; "
                    + $"add rule ip cuts input ip saddr {AddressOf(from)} drop'"
            );
        }
    }

    public Task HealAsync() => Task.WhenAll(hosts.Select(host => RunAsync(host, "nft flush ruleset")));

    /// <summary>Limits what a host sends.</summary>
    public Task LimitAsync(int host, double bitsPerSecond) =>
        RunAsync(
            hosts[host],
            $"tc qdisc replace dev eth0 root tbf rate {bitsPerSecond:F0}bit burst 128kb latency 500ms"
        );

    public void Dispose()
    {
        hosts.ForEach(host => host.Dispose());
        bridge.Dispose();
    }

    /// <summary>A namespace lives as long as a process in it.</summary>
    private static Child Hold(string folder, string[] launcher) =>
        new(folder, [.. launcher, "sh", "-c", "echo held && exec sleep infinity"]);

    private static string[] Enter(Child holder) =>
        $"nsenter --target {holder.Id} --user --net --preserve-credentials".Split(' ');

    private async Task RunAsync(Child holder, string script)
    {
        using var shell = new Child(folder, [.. Enter(holder), "sh", "-c", $"PATH=$PATH:/usr/sbin; {script}"]);
        if (await shell.ExitCodeAsync() != 0)
        {
            throw new IOException($"{script}: {shell.Log}");
        }
    }
}
