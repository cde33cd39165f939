using System.Net;
using System.Net.Security;
using System.Security.Cryptography;
using System.Security.Cryptography.X509Certificates;
using Microsoft.Extensions.Configuration;
using Orleans.Clustering.Redis;
using Orleans.Configuration;
using StackExchange.Redis;

namespace AbemCluster.Grains.Hosting;

/// <summary>
/// How silos and clients reach a cluster. No message repeats <see cref="Cluster"/>, which may hold a password.
/// </summary>
internal class ClusterAccess
{
    /// <summary>The section of the configuration: Abem__Cluster is a variable of the environment.</summary>
    public const string Section = "Abem";

    private const int RedisPort = 6379;
    private static readonly TimeSpan RedisPatience = TimeSpan.FromSeconds(3);

    /// <summary>redis://[[USER]:PASSWORD@]HOST[:PORT][/DATABASE], or rediss:// for TLS.</summary>
    public string? Cluster { get; set; }

    public string? RedisPassword { get; set; }

    /// <summary>A PEM file, like the next two.</summary>
    public string? TlsCertificate { get; set; }

    public string? TlsKey { get; set; }

    public string? TlsAuthority { get; set; }

    /// <summary>Allows plain connections off loopback.</summary>
    public bool Insecure { get; set; }

    /// <summary>The cluster's address without any password.</summary>
    internal string Name =>
        Url.GetComponents(UriComponents.SchemeAndServer | UriComponents.Path, UriFormat.UriEscaped).TrimEnd('/');

    private Uri Url =>
        Cluster is null ? throw new InputException("Name the cluster with --cluster redis://HOST:PORT.")
        : Uri.TryCreate(Cluster, UriKind.Absolute, out var url)
        && url is { Scheme: "redis" or "rediss", Host: not "", Query: "", Fragment: "" }
        && url.AbsolutePath.Trim('/') is { Length: < 6 } database
        && database.All(char.IsAsciiDigit)
            ? url
        : throw new InputException(
            "--cluster must be redis://HOST:PORT, or rediss://HOST:PORT for TLS. Signs in a password need %-escapes."
        );

    /// <exception cref="InputException">A value is not of its key's type, or a key is unknown.</exception>
    public static T Read<T>(IConfiguration configuration, bool refuseUnknownKeys)
        where T : ClusterAccess, new()
    {
        try
        {
            var section = configuration.GetSection(Section);
            return section.Get<T>(binder => binder.ErrorOnUnknownConfiguration = refuseUnknownKeys) ?? new();
        }
        catch (InvalidOperationException error)
        {
            throw new InputException($"The settings are not valid. {error.Message}", error);
        }
    }

    public static void Configure(ClusterOptions cluster) => (cluster.ServiceId, cluster.ClusterId) = ("abem", "abem");

    public static Action<RedisClusteringOptions> Through(IConnectionMultiplexer redis) =>
        options =>
        {
            options.ConfigurationOptions = new();
            options.CreateMultiplexer = _ => Task.FromResult((redis, IsShared: true));
        };

    /// <summary>Null if no certificate is given.</summary>
    public Trust? LoadTrust()
    {
        if (TlsCertificate is null && TlsKey is null)
        {
            return null;
        }

        InputException.Unless(
            TlsCertificate is not null && TlsKey is not null && TlsAuthority is not null,
            "Mutual TLS needs all of --tls-certificate, --tls-key and --tls-authority."
        );
        var own = Load($"{TlsCertificate} with the key {TlsKey}", () =>
            X509Certificate2.CreateFromPemFile(TlsCertificate, TlsKey)
        );
        var trust = new Trust(own, LoadAuthority());
        InputException.Unless(
            Trust.IsSigned(own, null, trust.Authority),
            $"{TlsCertificate} is not valid today, or is not signed by {TlsAuthority}."
        );
        return trust;
    }

    /// <summary>The connection mends itself if Redis goes away later.</summary>
    /// <exception cref="IOException">Redis cannot be reached, or refuses.</exception>
    public async Task<IConnectionMultiplexer> ConnectAsync()
    {
        using var patience = new CancellationTokenSource(RedisPatience);
        var redis = await ConnectionMultiplexer.ConnectAsync(RedisOptions());
        while (true)
        {
            try
            {
                await redis.GetDatabase().KeyExistsAsync(Section).WaitAsync(RedisPatience / 2);
                return redis;
            }
            catch (Exception error) when (error is RedisException or TimeoutException)
            {
                // Redis may have been started at the same moment.
                if (patience.IsCancellationRequested || Refusal(error) is not null)
                {
                    await redis.DisposeAsync();
                    string cause = Refusal(error)
                        ?? "does not answer. Check that it runs, and whether it wants rediss:// or a certificate.";
                    throw new IOException($"The cluster cannot be reached: Redis at {Name} {cause}", error);
                }

                await Task.Delay(RedisPatience / 20);
            }
        }
    }

    /// <exception cref="InputException">The address is none, or is unsafe.</exception>
    public ConfigurationOptions RedisOptions()
    {
        var (url, trust, roots) = (Url, LoadTrust(), LoadAuthority());
        bool tls = url.Scheme == "rediss";
        InputException.Unless(
            tls || url.IsLoopback || Insecure,
            $"{Name} is not on loopback. Use rediss:// for TLS, or allow plain connections with --insecure."
        );
        string[] credentials = [.. url.UserInfo.Split(':', 2).Select(Uri.UnescapeDataString)];
        int port = url.Port < 0 ? RedisPort : url.Port;
        return new()
        {
            EndPoints =
            {
                IPAddress.TryParse(url.IdnHost, out var ip)
                    ? new IPEndPoint(ip, port)
                    : new DnsEndPoint(url.IdnHost, port),
            },
            DefaultDatabase = int.TryParse(url.AbsolutePath.Trim('/'), out int database) ? database : 0,
            User = credentials is [not "" and var user, _] ? user : null,
            Password = credentials[^1] is not "" and var password ? password : RedisPassword,
            AbortOnConnectFail = false,
            ConnectRetry = 1,
            ConnectTimeout = (int)RedisPatience.TotalMilliseconds,
            ReconnectRetryPolicy = new LinearRetry(500),
            BacklogPolicy = BacklogPolicy.FailFast,
            Ssl = tls,
            SslClientAuthenticationOptions = _ =>
                new()
                {
                    TargetHost = url.IdnHost,
                    ClientCertificates = trust is null ? null : [trust.Own],
                    RemoteCertificateValidationCallback = (_, certificate, chain, errors) =>
                        errors == SslPolicyErrors.None
                        || (
                            errors == SslPolicyErrors.RemoteCertificateChainErrors
                            && Trust.IsSigned(certificate, chain, roots)
                        ),
                },
        };
    }

    private static string? Refusal(Exception error)
    {
        string said = error.ToString();
        return Says("NOAUTH", "WRONGPASS", "ERR AUTH") ? "refuses the password, or wants one."
            : Says("AuthenticationException", "SSL") ? "and this process do not accept each other's certificates."
            : Says("DB index", "database does not exist") ? "has no such database."
            : null;

        bool Says(params string[] words) => words.Any(word => said.Contains(word, StringComparison.Ordinal));
    }

    private static T Load<T>(string what, Func<T> load)
    {
        try
        {
            return load();
        }
        catch (Exception error)
            when (error is IOException or UnauthorizedAccessException or CryptographicException or ArgumentException)
        {
            throw new InputException($"{what} cannot be read as PEM. {error.Message}", error);
        }
    }

    private X509Certificate2Collection LoadAuthority()
    {
        X509Certificate2Collection roots = [];
        return TlsAuthority is null ? roots : Load(TlsAuthority, () =>
            {
                roots.ImportFromPemFile(TlsAuthority);
                return roots.Count > 0 ? roots : throw new CryptographicException("It holds no certificate.");
            });
    }
}
