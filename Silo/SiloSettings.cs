using System.Net;
using AbemCluster.Adaptivity;
using AbemCluster.CommandLine;
using AbemCluster.Grains.Hosting;
using AbemCluster.Grains.Silos;
using AbemCluster.Monitoring;
using AbemCluster.Planning;
using Microsoft.Extensions.Configuration;

namespace AbemCluster.Silo;

/// <summary>The Abem section of a silo's configuration. <see cref="Describe"/> says what each key means.</summary>
internal sealed class SiloSettings : ClusterAccess
{
    public string Address { get; set; } = "127.0.0.1";

    public int SiloPort { get; set; } = 11111;

    public int GatewayPort { get; set; } = 30000;

    public int HttpPort { get; set; } = 8080;

    public string? HttpAddress { get; set; }

    public string? DashboardToken { get; set; }

    public double? Memory { get; set; }

    public double MaxJobSize { get; set; } = 512;

    public double KeepDays { get; set; } = 7;

    public int FailureSeconds { get; set; } = WorkOptions.DefaultFailureSeconds;

    public int HandOverSeconds { get; set; } = 20;

    public int RejoinSeconds { get; set; } = 600;

    public double SaveSeconds { get; set; } = IterateStore.UsualSeconds;

    public string? PieceFolder { get; set; }

    internal IPAddress Ip =>
        IPAddress.TryParse(Address, out var ip) && !ip.Equals(IPAddress.Any) && !ip.Equals(IPAddress.IPv6Any)
            ? ip
            : throw new InputException("--address must be the one IP address under which other silos reach this one.");

    /// <summary><see cref="IPAddress.Any"/> stands for all addresses of both IPv4 and IPv6.</summary>
    internal IPAddress HttpIp =>
        HttpAddress is null ? Ip
        : IPAddress.TryParse(HttpAddress, out var ip) ? (ip.Equals(IPAddress.IPv6Any) ? IPAddress.Any : ip)
        : throw new InputException("--http-address must be an IP address, or 0.0.0.0 for all.");

    internal long MaxJobBytes => (long)(MaxJobSize * (1 << 20));

    internal DashboardAuth DashboardAuth => new(HttpIp, DashboardAuth.Check(DashboardToken));

    public static void Describe(SettingFlags flags)
    {
        var usual = new SiloSettings();
        flags.Add(
            "address",
            "IP",
            $"Where to listen. Off loopback it needs TLS or --insecure. Default {usual.Address}."
        );
        flags.Add("silo-port", "N", $"For other silos. Default {usual.SiloPort}.");
        flags.Add("gateway-port", "N", $"For clients; 0 for none. Default {usual.GatewayPort}.");
        flags.Add("http-port", "N", $"For the dashboard, /metrics and probes; 0 for any. Default {usual.HttpPort}.");
        flags.Add(
            "http-address",
            "IP",
            $"Where that listens; by default --address. Off loopback the dashboard needs {DashboardAuth.Variable}."
        );
        flags.Add("memory", "GIB", "The memory for jobs. Default: 90% of what is free at the start.");
        flags.Add("max-job-size", "MIB", $"The largest mesh and point lists accepted. Default {usual.MaxJobSize}.");
        flags.Add("keep-days", "D", $"How long a job is stored after its end. Default {usual.KeepDays}.");
        flags.Add("failure-seconds", "S", $"A silo silent for so long is lost. Default {usual.FailureSeconds}.");
        flags.Add(
            "hand-over-seconds",
            "S",
            $"The time for levels to finish after SIGTERM. Default {usual.HandOverSeconds}."
        );
        flags.Add(
            "rejoin-seconds",
            "S",
            $"How long a job waits for lost silos whose memory it needs. Default {usual.RejoinSeconds}."
        );
        flags.Add("save-seconds", "S", $"A long solve saves its iterate this often. Default {usual.SaveSeconds}.");
        flags.Add("piece-folder", "DIR", "A folder that all silos share, for jobs that are too large for Redis.");
    }

    /// <exception cref="InputException">A key is unknown, a value is out of range, or the whole is unsafe.</exception>
    public static SiloSettings Read(IConfiguration configuration)
    {
        var settings = Read<SiloSettings>(configuration, refuseUnknownKeys: true);
        settings.Validate();
        return settings;
    }

    public WorkOptions ToWorkOptions() =>
        new(Memory * (1L << 30) ?? Machine.CapacityHere())
        {
            FailureSeconds = FailureSeconds,
            Rejoin = TimeSpan.FromSeconds(RejoinSeconds),
            SaveSeconds = SaveSeconds,
        };

    private static void Require(string flag, double value, double least, double most) =>
        InputException.Unless(
            value >= least && value <= most,
            $"--{flag} must lie between {least} and {most}, but is {value}."
        );

    private void Validate()
    {
        const int Day = 86400;
        Require("silo-port", SiloPort, 1, IPEndPoint.MaxPort);
        Require("gateway-port", GatewayPort, 0, IPEndPoint.MaxPort);
        Require("http-port", HttpPort, 0, IPEndPoint.MaxPort);
        Require("memory", Memory ?? 1, 0.001, 1e6);
        Require("max-job-size", MaxJobSize, 0.001, 1e6);
        Require("keep-days", KeepDays, 0.00001, 36500);
        Require("failure-seconds", FailureSeconds, 2, Day);
        Require("hand-over-seconds", HandOverSeconds, 0, Day);
        Require("rejoin-seconds", RejoinSeconds, 0, 365 * Day);
        Require("save-seconds", SaveSeconds, 0, 365 * Day);
        _ = DashboardAuth;
        InputException.Unless(
            IPAddress.IsLoopback(Ip) || Trust is not null || Insecure,
            $"{Ip} is not on loopback, so anyone who reaches it could join the cluster. Give --tls-certificate, "
                + "--tls-key and --tls-authority for mutual TLS, or accept that with --insecure."
        );
    }
}
