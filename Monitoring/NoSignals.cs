using Microsoft.Extensions.Hosting;

namespace AbemCluster.Monitoring;

/// <summary>A host's lifetime that leaves signals to the host's owner.</summary>
internal sealed class NoSignals : IHostLifetime
{
    public Task WaitForStartAsync(CancellationToken cancellationToken) => Task.CompletedTask;

    public Task StopAsync(CancellationToken cancellationToken) => Task.CompletedTask;
}
