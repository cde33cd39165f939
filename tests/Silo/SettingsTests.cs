using AbemCluster.Grains.Hosting;
using AbemCluster.Silo;
using Microsoft.Extensions.Configuration;

namespace AbemCluster.Tests.Silo;

/// <summary>Settings are only read here. Nothing is bound or connected to.</summary>
public sealed class SettingsTests : IDisposable
{
    private readonly Scratch scratch = new();

    [Theory]
    [InlineData("Address=192.0.2.1", "is not on loopback")]
    [InlineData("Address=0.0.0.0 Insecure=true", "the one IP address")]
    [InlineData("Address=somewhere", "the one IP address")]
    [InlineData("Address=192.0.2.1 TlsKey=key.pem", "needs all of")]
    [InlineData("SiloPort=70000", "--silo-port must lie between")]
    [InlineData("SiloPort=many", "'many' at 'Abem:SiloPort'")]
    [InlineData("Memory=NaN", "--memory must lie between")]
    [InlineData("Adress=127.0.0.1", "'Adress'")]
    public void AreRefusedWithTheCause(string keys, string cause) =>
        Assert.Contains(cause, Assert.Throws<InputException>(() => Read(keys)).Message);

    [Fact]
    public void AnotherAddressIsAllowedWithMutualTlsOrWhenInsecureIsAskedFor()
    {
        var own = new Authority(scratch["."], "own");
        string tls = $"TlsCertificate={own.Certificate} TlsKey={own.Key} TlsAuthority=";

        Assert.NotNull(Read($"Address=192.0.2.1 {tls}{own.Root}").Trust);
        Assert.Null(Read("Address=192.0.2.1 Insecure=true").Trust);
        var foreign = Assert.Throws<InputException>(() =>
            Read($"Address=192.0.2.1 {tls}{new Authority(scratch["."], "other").Root}")
        );
        Assert.Contains("is not signed by", foreign.Message);
    }

    [Fact]
    public void APlainRedisOffLoopbackNeedsInsecureAndItsPasswordIsNotRepeated()
    {
        var access = new ClusterAccess { Cluster = "redis://user:p%40ss@192.0.2.1:7000/2" };

        string refusal = Assert.Throws<InputException>(access.RedisOptions).Message;
        access.Insecure = true;
        var options = access.RedisOptions();

        Assert.StartsWith("redis://192.0.2.1:7000/2 is not on loopback", refusal);
        Assert.Equal(
            ("user", "p@ss", 2, false),
            (options.User, options.Password, options.DefaultDatabase, options.Ssl)
        );
    }

    public void Dispose() => scratch.Dispose();

    private static SiloSettings Read(string keys) =>
        SiloSettings.Read(
            new ConfigurationBuilder().AddCommandLine([.. keys.Split(' ').Select(key => $"Abem:{key}")]).Build()
        );
}
