using System.Net;
using System.Security.Cryptography;
using System.Security.Cryptography.X509Certificates;

namespace AbemCluster.Tests.Support;

/// <summary>A private certificate authority and one certificate from it, as PEM files.</summary>
internal sealed class Authority
{
    public Authority(string folder, string name, string address = "127.0.0.1")
    {
        using ECDsa rootKey = ECDsa.Create(ECCurve.NamedCurves.nistP256),
            key = ECDsa.Create(ECCurve.NamedCurves.nistP256);
        var (from, to) = (DateTimeOffset.UtcNow.AddDays(-1), DateTimeOffset.UtcNow.AddDays(1));
        var rootRequest = new CertificateRequest($"CN={name} authority", rootKey, HashAlgorithmName.SHA256);
        rootRequest.CertificateExtensions.Add(X509BasicConstraintsExtension.CreateForCertificateAuthority());
        using var root = rootRequest.CreateSelfSigned(from, to);
        var (request, names) = (
            new CertificateRequest($"CN={name}", key, HashAlgorithmName.SHA256),
            new SubjectAlternativeNameBuilder()
        );
        names.AddIpAddress(IPAddress.Parse(address));
        request.CertificateExtensions.Add(names.Build());
        using var certificate = request.Create(root, from, to, [1]);
        (Root, Certificate, Key) = (
            Write("root", root.ExportCertificatePem()),
            Write("certificate", certificate.ExportCertificatePem()),
            Write("key", key.ExportPkcs8PrivateKeyPem())
        );

        string Write(string part, string text)
        {
            string path = Path.Combine(folder, $"{name}-{part}.pem");
            File.WriteAllText(path, $"{text}\n");
            return path;
        }
    }

    public string Root { get; }

    public string Certificate { get; }

    public string Key { get; }

    public string[] Flags => ["--tls-certificate", Certificate, "--tls-key", Key, "--tls-authority", Root];
}
