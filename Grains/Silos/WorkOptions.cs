using AbemCluster.Adaptivity;
using AbemCluster.Spooling;

namespace AbemCluster.Grains.Silos;

/// <summary>What a silo gives to jobs, and how patient it is with others.</summary>
/// <param name="Capacity">Its memory for jobs, in bytes.</param>
internal sealed record WorkOptions(double Capacity)
{
    public const int DefaultFailureSeconds = 20;

    /// <summary>A silo that is silent for so long counts as lost.</summary>
    public int FailureSeconds { get; init; } = DefaultFailureSeconds;

    /// <summary>How long a job that no longer fits waits for lost silos to come back.</summary>
    public TimeSpan Rejoin { get; init; }

    /// <summary>The time that a solve runs between two savings of its iterate.</summary>
    public double SaveSeconds { get; init; } = IterateStore.UsualSeconds;

    /// <summary>The silo shares a machine with the others, and holds patches only when none of them is left.</summary>
    public bool Standby { get; init; }

    /// <summary>The most that one message to or from a patch carries.</summary>
    public int MessageBytes { get; init; } = 16 << 20;

    /// <summary>The same between a patch and its coordinator, which may hold a chunk for every patch at once.</summary>
    public int ChunkBytes => Math.Min(MessageBytes, Parcel.PieceBytes);
}
