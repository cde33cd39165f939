using System.Numerics;
using System.Runtime.CompilerServices;
using AbemCluster.Hardware;
using AbemCluster.Parallel;
using CommunityToolkit.HighPerformance;

namespace AbemCluster.Summation.Multipole;

/// <summary>
/// Sends patterns along a tree's <see cref="PatternRoute"/>s, one route at a time. All patches call its methods.
/// </summary>
internal sealed class PatternExchange<T>
    where T : unmanaged, IFloatingPointIeee754<T>
{
    private readonly Collectives patches;

    /// <summary>Room for the longest messages of any route, one after another.</summary>
    private readonly T[] sent,
        received;

    public PatternExchange(MultipoleLevel[] levels, Collectives patches)
    {
        (this.patches, sent, received) = (patches, Room(route => route.Sends), Room(route => route.Receives));

        T[] Room(Func<PatternRoute, PatternLink[]> links) =>
            GC.AllocateUninitializedArray<T>(
                checked(
                    (int)
                        levels.Max(level =>
                            new[] { level.Outward, level.Back, level.Downward }.Max(route =>
                                route is null ? 0 : links(route).Sum(link => link.Rows) * level.Grid.RowLength
                            )
                        )
                )
            );
    }

    /// <summary>
    /// Sends the patterns off. The patch may work on others until it calls the function that it gets.
    /// </summary>
    public async Task<Func<Backlog?, Task>> StartAsync(PatternRoute? route, LevelPatterns<T> patterns)
    {
        if (route is null)
        {
            return _ => Task.CompletedTask;
        }

        var (sends, receives) = (Messages(route.Sends, sent, patterns), Messages(route.Receives, received, patterns));

        // What a patch sends to itself is packed where it is read.
        sends = Array.ConvertAll(sends, send =>
            IsOwn(send) ? send with { Values = Array.Find(receives, IsOwn).Values } : send
        );
        await CopyAsync(sends, patterns, route.IsIncoming, packs: true);
        var exchange = patches.Start(Transfers(sends), Transfers(receives));
        return async backlog =>
        {
            await patches.WaitAsync(exchange, backlog);
            await CopyAsync(receives, patterns, route.IsIncoming, packs: false);
        };
    }

    public async Task RunAsync(PatternRoute? route, LevelPatterns<T> patterns, Backlog? backlog) =>
        await (await StartAsync(route, patterns))(backlog);

    private static Message[] Messages(PatternLink[] links, T[] room, LevelPatterns<T> patterns) =>
        [
            .. links.Zip(
                Indexing.Consecutive(links.Select(link => (int)link.Rows * patterns.Level.Grid.RowLength)),
                (link, run) => new Message(link, room.AsMemory(run))
            ),
        ];

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static unsafe void Copy(Message message, LevelPatterns<T> patterns, bool incoming, bool packs)
    {
        var grid = patterns.Level.Grid;
        var values = message.Values.Span;
        foreach (var (store, slots, pairs) in message.Link.Pieces)
        {
            var held = patterns.In(store, incoming);
            for (int place = 2 * pairs.Start.Value; place < 2 * pairs.End.Value; place++)
            {
                int ring = place % 2 == 0 ? place / 2 : grid.Mirrored(place / 2);
                foreach (var run in slots)
                {
                    Span<T> rows = new(held.Row(ring, run.Start.Value), run.Length * grid.RowLength),
                        packed = values[..rows.Length];
                    (packs ? rows : packed).CopyTo(packs ? packed : rows);
                    values = values[rows.Length..];
                }
            }
        }
    }

    private bool IsOwn(Message message) => message.Link.Rank == patches.Rank;

    private Transfer[] Transfers(Message[] messages) =>
        [
            .. messages
                .Where(message => !IsOwn(message))
                .Select(message => new Transfer(message.Link.Rank, message.Values.AsBytes())),
        ];

    private async Task CopyAsync(Message[] messages, LevelPatterns<T> patterns, bool incoming, bool packs)
    {
        using var _ = patches.Clock.In(Work.Exchange);
        await WorkerPool.ForAsync(
            messages.Length,
            (message, _) => Copy(messages[message], patterns, incoming, packs),
            patches.Cancellation
        );
    }

    private readonly record struct Message(PatternLink Link, Memory<T> Values);
}
