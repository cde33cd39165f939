using AbemCluster.Formats.Pages;
using AbemCluster.Telemetry;
using Microsoft.AspNetCore.Builder;
using Microsoft.AspNetCore.Http;
using Microsoft.AspNetCore.Routing;
using Microsoft.Extensions.DependencyInjection;
using OpenTelemetry.Metrics;

namespace AbemCluster.Monitoring;

/// <summary>The routes of the dashboard and of Prometheus. None changes anything.</summary>
internal static class Dashboard
{
    /// <summary>The plots set styles of their own.</summary>
    private const string Policy =
        "default-src 'self'; style-src 'self' 'unsafe-inline'; img-src data:; frame-ancestors 'none'";

    public static IServiceCollection AddDashboard(this IServiceCollection services, string program)
    {
        services.AddOpenTelemetry().WithMetrics(metrics => Export.Measure(metrics.AddPrometheusExporter(), program));
        return services.AddRoutingCore();
    }

    public static void MapDashboard(this WebApplication app, IDashboardSource source, DashboardAuth auth)
    {
        app.MapMetrics();
        Instruments.StartAtZero();
        Page("/", typeof(Dashboard), "dashboard.html", "text/html");
        Page("/dashboard.js", typeof(Dashboard), "dashboard.js", "text/javascript");
        Page("/charts.js", typeof(Assets), "charts.js", "text/javascript");
        Page("/page.css", typeof(Assets), "page.css", "text/css");
        Page("/plotly.js", typeof(Assets), "plotly-basic.js.gz", "text/javascript");
        Data("/api/jobs", async _ =>
            (await source.JobsAsync()).Select(job =>
                job with
                {
                    Levels = [.. job.Levels.TakeLast(1)],
                    Iterations = [],
                    Patches = [],
                }
            )
        );
        Data("/api/jobs/{id}", async request => await source.JobAsync($"{request.GetRouteValue("id")}"));
        Data("/api/silos", async _ => await source.LoadsAsync());

        void Page(string path, Type owner, string name, string type) => Guarded(path, request =>
            {
                request.Response.Headers.ContentEncoding = Path.GetExtension(name) == ".gz" ? "gzip" : null;
                return Task.FromResult(Results.Bytes(Assets.Bytes(owner.Assembly, name), $"{type}; charset=utf-8"));
            });

        void Data(string path, Func<HttpContext, Task<object?>> read) => Guarded(path, async request =>
            {
                try
                {
                    return await read(request) is { } value ? Results.Json(value, Assets.Json) : Results.NotFound();
                }
                catch (IOException outage)
                {
                    return Results.Text(outage.Message, statusCode: StatusCodes.Status503ServiceUnavailable);
                }
            });

        void Guarded(string path, Func<HttpContext, Task<IResult>> answer) => app.MapGet(path, async request =>
            {
                var headers = request.Response.Headers;
                (headers.ContentSecurityPolicy, headers.XContentTypeOptions, headers.CacheControl) = (
                    Policy,
                    "nosniff",
                    "no-store"
                );
                await (auth.Refusal(request) ?? await answer(request)).ExecuteAsync(request);
            });
    }
}
