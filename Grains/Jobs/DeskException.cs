namespace AbemCluster.Grains.Jobs;

/// <summary>The cluster cannot serve a client at the moment. The call may be repeated.</summary>
[GenerateSerializer]
internal sealed class DeskException(string message) : OrleansException(message);
