using System.Text.Json.Nodes;

namespace AbemCluster.Tests.Deploy;

public sealed class ComposeTests : IDisposable
{
    private readonly Scratch scratch = new();

    [Fact]
    public async Task PromtoolAcceptsTheConfigurationAndEachRuleFiresWhenItShould()
    {
        File.Copy(Scratch.Built("deploy/monitoring/alerts.yml"), scratch["alerts.yml"]);
        File.Copy(Scratch.Built("Documents/alert-cases.yml"), scratch["cases.yml"]);

        var (output, _) = await scratch.RunAsync(
            "promtool",
            "check",
            "config",
            Scratch.Built("deploy/monitoring/prometheus.yml")
        );

        Assert.Contains("6 rules found", output);
        await scratch.RunAsync("promtool", "test", "rules", "cases.yml");
    }

    [FactWith("docker-compose")]
    public async Task ComposeAcceptsItsFileWhoseFilesExistAndWhosePortsStayOnLoopback()
    {
        var (output, _) = await scratch.RunAsync(
            "env",
            "ABEM_PASSWORD=0123456789abcdef",
            "docker-compose",
            "-f",
            Scratch.Built("deploy/compose.yaml"),
            "--profile=client",
            "config",
            "--format=json"
        );

        var services = JsonNode.Parse(output)!["services"]!.AsObject();
        Assert.Equal(["client", "grafana", "prometheus", "redis", "silo"], services.Select(service => service.Key));
        Assert.Equal(["127.0.0.1"], All("ports").Select(port => (string?)port["host_ip"]).Distinct());
        Assert.All(All("volumes").Where(volume => (string?)volume["type"] == "bind"), volume =>
            Assert.True(File.Exists((string?)volume["source"]))
        );
        Assert.All((string[])["client", "silo"], name =>
            Assert.True(
                File.Exists(
                    Path.Combine(
                        (string)services[name]!["build"]!["context"]!,
                        (string)services[name]!["build"]!["dockerfile"]!
                    )
                )
            )
        );

        IEnumerable<JsonNode> All(string key) =>
            services.SelectMany(service => service.Value![key]?.AsArray() ?? []).OfType<JsonNode>();
    }

    public void Dispose() => scratch.Dispose();
}
