using System.Text.Json.Nodes;

namespace AbemCluster.Tests.Support;

/// <summary>A real Prometheus on loopback that scrapes some ports, with the project's rules.</summary>
internal sealed class Prometheus : IDisposable
{
    private readonly Scratch scratch = new();
    private readonly HttpClient http = new();
    private readonly Child server;

    public Prometheus(IEnumerable<int> ports)
    {
        string own = $"127.0.0.1:{RealCluster.FreePort()}";
        string settings = scratch.Write(
            "prometheus.yml",
            $$"""
            global: { scrape_interval: 500ms, evaluation_interval: 1s }
            rule_files: ["{{Scratch.Built("deploy/monitoring/alerts.yml")}}"]
            scrape_configs:
              - job_name: abem
                static_configs: [{ targets: [{{string.Join(", ", ports.Select(port => $"'127.0.0.1:{port}'"))}}] }]
            """
        );
        server = new(
            scratch["."],
            "prometheus",
            $"--config.file={settings}",
            "--storage.tsdb.path=data",
            $"--web.listen-address={own}"
        );
        http.BaseAddress = new($"http://{own}/");
    }

    /// <summary>The series that have a finite value now.</summary>
    public async Task<JsonNode[]> QueryAsync(string query) =>
        [
            .. (await AskAsync($"query?query={Uri.EscapeDataString(query)}"))["result"]!
                .AsArray()
                .OfType<JsonNode>()
                .Where(series => double.IsFinite(Value(series))),
        ];

    public async Task<JsonNode> AskAsync(string path)
    {
        await Child.UntilServedAsync(http, "-/ready");
        return JsonNode.Parse(await http.GetStringAsync($"api/v1/{path}"))!["data"]!;
    }

    public static double Value(JsonNode series) =>
        double.TryParse((string)series["value"]![1]!, out double value) ? value : double.NaN;

    public void Dispose()
    {
        server.Dispose();
        http.Dispose();
        scratch.Dispose();
    }
}
