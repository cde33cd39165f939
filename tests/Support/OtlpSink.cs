using System.Collections.Concurrent;
using System.Net;
using Microsoft.AspNetCore.Builder;
using Microsoft.AspNetCore.Hosting;
using Microsoft.AspNetCore.Http;
using Microsoft.AspNetCore.Server.Kestrel.Core;
using Microsoft.Extensions.Hosting;

namespace AbemCluster.Tests.Support;

/// <summary>
/// An OTLP server on loopback that keeps what it is sent. It speaks gRPC on one port and HTTP on another.
/// </summary>
internal sealed class OtlpSink : IAsyncDisposable
{
    private const int GrpcHeaderBytes = 5;

    private readonly WebApplication app;

    public OtlpSink()
    {
        var builder = WebApplication.CreateEmptyBuilder(new());
        builder
            .WebHost.UseKestrelCore()
            .ConfigureKestrel(server =>
            {
                server.Listen(IPAddress.Loopback, 0, port => port.Protocols = HttpProtocols.Http2);
                server.Listen(IPAddress.Loopback, 0);
            });
        app = builder.Build();
        app.Run(TakeAsync);
        app.Start();
    }

    public string Grpc => app.Urls.First();

    public string Http => app.Urls.Last();

    public ConcurrentQueue<(string Path, byte[] Message)> Received { get; } = [];

    public ValueTask DisposeAsync() => app.DisposeAsync();

    private async Task TakeAsync(HttpContext call)
    {
        using var body = new MemoryStream();
        await call.Request.Body.CopyToAsync(body);
        bool grpc = call.Request.ContentType == "application/grpc";
        Received.Enqueue((call.Request.Path, body.ToArray()[(grpc ? GrpcHeaderBytes : 0)..]));
        call.Response.ContentType = call.Request.ContentType;
        if (grpc)
        {
            await call.Response.Body.WriteAsync(new byte[GrpcHeaderBytes]);
            call.Response.AppendTrailer("grpc-status", "0");
        }
    }
}
