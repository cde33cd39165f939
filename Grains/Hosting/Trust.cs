using System.Net;
using System.Net.Security;
using System.Net.Sockets;
using System.Security.Authentication;
using System.Security.Cryptography;
using System.Security.Cryptography.X509Certificates;
using Orleans.Connections.Security;

namespace AbemCluster.Grains.Hosting;

/// <summary>
/// Mutual TLS. A peer is let in if the authority signed its certificate. Its name is not checked, since silos come and
/// go under changing addresses.
/// </summary>
/// <param name="Own">This process's certificate, with its key.</param>
/// <param name="Authority">The roots that peers' certificates must lead to.</param>
internal sealed record Trust(X509Certificate2 Own, X509Certificate2Collection Authority)
{
    private const string AnyHost = "abem";

    /// <summary>The key and certificate, as PEM, of a cluster that lives as long as one command.</summary>
    public static string NewSecret()
    {
        using var key = ECDsa.Create(ECCurve.NamedCurves.nistP256);
        var now = TimeProvider.System.GetUtcNow();
        using var certificate = new CertificateRequest("CN=abem", key, HashAlgorithmName.SHA256).CreateSelfSigned(
            now.AddDays(-1),
            now.AddYears(10)
        );
        return $"{key.ExportPkcs8PrivateKeyPem()}\n{certificate.ExportCertificatePem()}";
    }

    /// <summary>Lets in those who know the secret, and nobody else.</summary>
    public static Trust InSecret(string secret) =>
        new(ForTls(X509Certificate2.CreateFromPem(secret, secret)), [X509Certificate2.CreateFromPem(secret)]);

    /// <summary>Windows cannot use a key from PEM for TLS, but can use the same key from PKCS #12.</summary>
    public static X509Certificate2 ForTls(X509Certificate2 fromPem)
    {
        using (fromPem)
        {
            return X509CertificateLoader.LoadPkcs12(fromPem.Export(X509ContentType.Pkcs12), password: null);
        }
    }

    public static bool IsSigned(X509Certificate? certificate, X509Chain? presented, X509Certificate2Collection roots)
    {
        using var chain = new X509Chain();
        chain.ChainPolicy.TrustMode = X509ChainTrustMode.CustomRootTrust;
        chain.ChainPolicy.CustomTrustStore.AddRange(roots);
        chain.ChainPolicy.ExtraStore.AddRange(presented?.ChainPolicy.ExtraStore ?? []);
        chain.ChainPolicy.RevocationMode = X509RevocationMode.NoCheck;
        chain.ChainPolicy.DisableCertificateDownloads = true;
        return certificate is X509Certificate2 full && chain.Build(full);
    }

    /// <summary>Whether a silo and this process accept each other; null if it does not answer.</summary>
    public async Task<bool?> KnockAsync(IPEndPoint silo, TimeSpan patience)
    {
        using var timer = new CancellationTokenSource(patience);
        using var socket = new TcpClient(silo.AddressFamily);
        try
        {
            await socket.ConnectAsync(silo, timer.Token);
            await using var tls = await AsClientAsync(socket.GetStream(), timer.Token);

            // A silo greets those that it lets in.
            return await tls.ReadAsync(new byte[1], timer.Token) > 0;
        }
        catch (Exception error) when (error is IOException or AuthenticationException)
        {
            return false;
        }
        catch (Exception error) when (error is SocketException or OperationCanceledException)
        {
            return null;
        }
    }

    /// <exception cref="AuthenticationException">This process does not accept the other.</exception>
    public async Task<Stream> AsClientAsync(Stream plain, CancellationToken cancellation)
    {
        var tls = Over(plain);
        await tls.AuthenticateAsClientAsync(new() { TargetHost = AnyHost, ClientCertificates = [Own] }, cancellation);
        return tls;
    }

    /// <inheritdoc cref="AsClientAsync"/>
    public async Task<Stream> AsServerAsync(Stream plain, CancellationToken cancellation)
    {
        var tls = Over(plain);
        await tls.AuthenticateAsServerAsync(
            new() { ServerCertificate = Own, ClientCertificateRequired = true },
            cancellation
        );
        return tls;
    }

    public void Configure(TlsOptions tls)
    {
        tls.LocalCertificate = Own;

        // The system chooses, since .NET on macOS cannot serve TLS 1.3.
        tls.SslProtocols = SslProtocols.None;
        tls.ClientCertificateMode = RemoteCertificateMode.RequireCertificate;
        tls.RemoteCertificateMode = RemoteCertificateMode.RequireCertificate;
        tls.RemoteCertificateValidation = (certificate, chain, _) => IsSigned(certificate, chain, Authority);
        tls.OnAuthenticateAsClient = (_, client) => client.TargetHost = AnyHost;
    }

    private SslStream Over(Stream plain) =>
        new(plain, leaveInnerStreamOpen: false, (_, certificate, chain, _) => IsSigned(certificate, chain, Authority));
}
