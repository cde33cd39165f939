using System.Numerics;
using AbemCluster.Parallel;
using CommunityToolkit.HighPerformance;

namespace AbemCluster.Summation.Multipole;

/// <summary>Sends one level's outgoing patterns to the patches that need them.</summary>
internal sealed class PatternExchange<T>(MultipoleLevel level, Patterns<T> outgoing, Collectives patches)
    where T : unmanaged, IFloatingPointIeee754<T>
{
    private readonly T[][] received = Array.ConvertAll(level.Receives, link => Room(level, link.Slots));

    /// <summary>All patches call this. What is sent may be read later, so it is a new copy each time.</summary>
    public async Task RunAsync(CancellationToken cancellation)
    {
        if (patches.Size == 1)
        {
            return;
        }

        T[][] sent = Array.ConvertAll(level.Sends, link => Room(level, link.Slots));
        Copy(level.Sends, sent, toPatterns: false);
        await patches.ExchangeAsync(Transfers(level.Sends, sent), Transfers(level.Receives, received), cancellation);
        Copy(level.Receives, received, toPatterns: true);
    }

    private static T[] Room(MultipoleLevel level, int[] slots) =>
        GC.AllocateUninitializedArray<T>(checked((int)(2 * level.Grid.Count * slots.Length)));

    private static Transfer[] Transfers((int Rank, int[] Slots)[] links, T[][] messages) =>
        [.. links.Zip(messages, (link, values) => new Transfer(link.Rank, values.AsMemory().AsBytes()))];

    private unsafe void Copy((int Rank, int[] Slots)[] links, T[][] messages, bool toPatterns)
    {
        int length = level.Grid.RowLength;
        foreach (var ((_, slots), values) in links.Zip(messages))
        {
            for (int place = 0; place < level.Grid.Rings * slots.Length; place++)
            {
                Span<T> row = new(outgoing.Row(place / slots.Length, slots[place % slots.Length]), length),
                    packed = values.AsSpan(place * length, length);
                (toPatterns ? packed : row).CopyTo(toPatterns ? row : packed);
            }
        }
    }
}
