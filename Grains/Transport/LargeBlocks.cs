using System.Buffers;

namespace AbemCluster.Grains.Transport;

/// <summary>
/// Gives out large blocks however little is asked for, so that every layer of a connection works in them.
/// </summary>
internal sealed class LargeBlocks : MemoryPool<byte>
{
    public const int Size = 64 << 10;

    public static LargeBlocks Instance { get; } = new();

    public override int MaxBufferSize => Shared.MaxBufferSize;

    public override IMemoryOwner<byte> Rent(int minBufferSize = -1) => Shared.Rent(Math.Max(minBufferSize, Size));

    protected override void Dispose(bool disposing) { }
}
