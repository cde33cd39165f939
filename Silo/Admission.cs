using System.Net;
using System.Net.Sockets;
using AbemCluster.Grains.Hosting;

namespace AbemCluster.Silo;

/// <summary>Checks that a silo makes before it writes itself into the cluster's membership.</summary>
internal static class Admission
{
    public const string Refused =
        "The cluster's silos do not let this one in. They cannot be reached, or do not accept its certificate.";

    private static readonly TimeSpan Patience = TimeSpan.FromSeconds(3),
        Recently = TimeSpan.FromSeconds(10);

    /// <summary>Orleans would take a running silo on the same port for its own dead self, and end it.</summary>
    public static void RequirePorts(SiloSettings settings)
    {
        (string Flag, int Port)[] ports =
        [
            ("--silo-port", settings.SiloPort),
            ("--gateway-port", settings.GatewayPort),
            ("--http-port", settings.HttpPort),
        ];
        foreach (var (flag, port) in ports.Where(one => one.Port > 0))
        {
            InputException.Unless(ports.Count(one => one.Port == port) == 1, $"Port {port} is given twice.");
            var address = flag == "--http-port" ? settings.HttpIp : settings.Ip;
            try
            {
                using var trial = new TcpListener(address, port);
                trial.Start();
            }
            catch (SocketException error)
            {
                throw new IOException(
                    $"{flag}: {new IPEndPoint(address, port)} cannot be used. {error.Message}.",
                    error
                );
            }
        }
    }

    /// <summary>Orleans would try for minutes, and would not say why it fails.</summary>
    public static async Task RequireWelcomeAsync(IMembershipTable table, Trust trust)
    {
        await table.InitializeMembershipTableAsync(tryInitTableVersion: true);
        var living = (await table.ReadAllAsync())
            .Members.Select(member => member.Item1)
            .Where(silo => silo.Status == SiloStatus.Active && DateTime.UtcNow - silo.IAmAliveTime < Recently);
        bool?[] welcome = await Task.WhenAll(
            living.Select(silo => trust.KnockAsync(silo.SiloAddress.Endpoint, Patience))
        );
        if (welcome.Contains(false) && !welcome.Contains(true))
        {
            throw new IOException(Refused);
        }
    }
}
