using AbemCluster.Patches;
using AbemCluster.Solvers;

namespace AbemCluster.Grains.Patches;

/// <summary>
/// A <see cref="Patch"/> on a silo. Requests are numbered from 1, and a patch serves only the next one, so one that has
/// missed any cannot answer. Every call returns within seconds, and may be repeated.
/// </summary>
internal interface IPatchGrain : IGrainWithStringKey
{
    /// <summary>Delivers a chunk of a request. The last one starts the work, and waits for its answer.</summary>
    Task<PatchReply> PutAsync(MessageChunk chunk);

    /// <summary>A chunk of the answer, if the work ends soon, and the GMRES iterations after those seen.</summary>
    Task<PatchReply> TakeAsync(long request, int chunk, int iterationsSeen);

    /// <summary>Delivers bytes from another patch of the same epoch. False if they had arrived before.</summary>
    Task<bool> DeliverAsync(PeerMessage message);
}

internal enum ReplyKind
{
    Working,
    Done,

    /// <summary>The numerics failed, and would fail anywhere.</summary>
    Unsolvable,

    /// <summary>The patch is of no more use.</summary>
    Broken,

    /// <summary>Its process could not get the memory, and a second try would fare no better.</summary>
    OutOfMemory,

    /// <summary>It cannot reach the patch <see cref="PatchReply.Peer"/>.</summary>
    CutOff,
}

/// <summary>As much of a request or of its answer as one message carries.</summary>
[GenerateSerializer]
[Immutable]
internal sealed record MessageChunk(long Request, int Index, int Count, ReadOnlyMemory<byte> Bytes);

/// <summary>Where some bytes belong among all that patches send each other.</summary>
[GenerateSerializer]
[Immutable]
internal readonly record struct PeerAddress(long Request, int Exchange, int Sender, int Offset);

/// <summary>Within a silo, Orleans does not copy the bytes.</summary>
[GenerateSerializer]
[Immutable]
internal sealed record PeerMessage(PeerAddress Address, ReadOnlyMemory<byte> Bytes)
{
    /// <summary>Gives the bytes' buffer back to its connection. Such a message stays within its silo.</summary>
    [field: NonSerialized]
    public Action? Release { get; init; }
}

/// <summary>Bytes that patches sent to other silos, and the exchanges that they took part in.</summary>
[GenerateSerializer]
[Immutable]
internal readonly record struct Traffic(long Bytes, long RoundTrips);

/// <summary>A chunk of an answer, or the reason that there is none.</summary>
/// <param name="Kind">How the work stands.</param>
/// <param name="Answer">The chunk that was asked for, once the work is done.</param>
/// <param name="Iterations">A list of the new <see cref="IterationReport"/>s; empty if the work has not begun.</param>
/// <param name="Traffic">What the patch sent to others for this request.</param>
/// <param name="Error">What went wrong.</param>
/// <param name="Peer">The number of the patch that it cannot reach.</param>
[GenerateSerializer]
[Immutable]
internal sealed record PatchReply(
    ReplyKind Kind,
    MessageChunk? Answer = null,
    ReadOnlyMemory<byte> Iterations = default,
    Traffic Traffic = default,
    string Error = "",
    int Peer = 0
);
