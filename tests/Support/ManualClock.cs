namespace AbemCluster.Tests.Support;

/// <summary>Timestamps that move only when a test moves them.</summary>
internal sealed class ManualClock : TimeProvider
{
    public long Seconds { get; set; }

    public override long TimestampFrequency => 1;

    public override long GetTimestamp() => Seconds;
}
