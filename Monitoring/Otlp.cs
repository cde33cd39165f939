using OpenTelemetry.Exporter;

namespace AbemCluster.Monitoring;

/// <summary>What the standard variables of the environment ask for. With none set, nothing is sent.</summary>
internal sealed record Otlp(bool Traces, bool Metrics, bool Logs)
{
    private const string Prefix = "OTEL_EXPORTER_OTLP_";

    public bool Any => Traces || Metrics || Logs;

    /// <exception cref="InputException">
    /// A value is one that the exporter would silently replace by its default.
    /// </exception>
    public static Otlp Read(Func<string, string?> variable)
    {
        bool disabled = "true".Equals(Get("OTEL_SDK_DISABLED"), StringComparison.OrdinalIgnoreCase);
        return disabled ? new(false, false, false) : new(IsOn("TRACES"), IsOn("METRICS"), IsOn("LOGS"));

        string? Get(string name) => Trimmed(variable(name));

        bool IsOn(string signal)
        {
            string[]? exporters = Get($"OTEL_{signal}_EXPORTER")
                ?.ToLowerInvariant()
                .Split(',', StringSplitOptions.TrimEntries);
            string[] prefixes = [$"{Prefix}{signal}_", Prefix];
            bool on = exporters?.Contains("otlp") ?? prefixes.Any(prefix => Get($"{prefix}ENDPOINT") is not null);
            foreach (string prefix in on ? prefixes : [])
            {
                InputException.Unless(
                    Get($"{prefix}ENDPOINT") is not { } address
                        || (Uri.TryCreate(address, UriKind.Absolute, out var url) && url.Scheme is "http" or "https"),
                    $"{prefix}ENDPOINT must be like http://HOST:4317 or https://HOST:4317."
                );
                InputException.Unless(
                    Get($"{prefix}PROTOCOL") is null or "grpc" or "http/protobuf",
                    $"{prefix}PROTOCOL must be grpc or http/protobuf."
                );
            }

            return on;
        }
    }

    /// <summary>An exporter that is added by itself reads only the variables that all signals share.</summary>
    public static void Direct(OtlpExporterOptions exporter, string signal)
    {
        exporter.Protocol = Own("PROTOCOL") switch
        {
            null => exporter.Protocol,
            "grpc" => OtlpExportProtocol.Grpc,
            _ => OtlpExportProtocol.HttpProtobuf,
        };
        exporter.Headers = Own("HEADERS") ?? exporter.Headers;
        exporter.TimeoutMilliseconds = int.TryParse(Own("TIMEOUT"), out int timeout)
            ? timeout
            : exporter.TimeoutMilliseconds;
        if (Own("ENDPOINT") is { } address)
        {
            exporter.Endpoint = new(address);
        }

        string? Own(string name) => Trimmed(Environment.GetEnvironmentVariable($"{Prefix}{signal}_{name}"));
    }

    private static string? Trimmed(string? value) => string.IsNullOrWhiteSpace(value) ? null : value.Trim();
}
