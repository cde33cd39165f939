using System.Diagnostics;
using AbemCluster.Hardware;
using CommunityToolkit.HighPerformance;

namespace AbemCluster.Parallel;

/// <summary>
/// Gathers and sums across all patches, by Bruck's algorithm. A patch lists the slices cyclically, from its own on. In
/// each round it fetches the lists of the patches that follow the slices it has, so P patches take log P rounds.
/// </summary>
internal sealed class Collectives(ICommunicator communicator)
{
    /// <summary>The factor by which a round lengthens the lists. Up to so many patches need one round.</summary>
    private const int Radix = 4;

    public int Rank => communicator.Rank;

    /// <summary>The time so far in exchanges, which includes the wait for slower patches.</summary>
    public double Seconds { get; private set; }

    public int Size => communicator.Size;

    /// <summary>For work that a patch does by itself.</summary>
    public static Collectives Alone => new(new ThreadCommunicators(1)[0]);

    /// <summary>Each patch's value.</summary>
    public Task<T[]> AllGatherAsync<T>(T own, CancellationToken cancellation)
        where T : unmanaged => AllGatherAsync([own], [.. Enumerable.Repeat(1, Size)], cancellation);

    /// <summary>The slices of all patches, one after another, given the length of each.</summary>
    public async Task<T[]> AllGatherAsync<T>(T[] own, int[] lengths, CancellationToken cancellation)
        where T : unmanaged
    {
        if (Size == 1)
        {
            return own;
        }

        T[] list = GC.AllocateUninitializedArray<T>(lengths.Sum());
        own.CopyTo(list, 0);
        foreach (var links in Rounds(lengths))
        {
            await ExchangeAsync(
                [.. links.Select(link => Bytes(link.Before, list.AsMemory(0, link.HeadLength)))],
                [.. links.Select(link => Bytes(link.After, list.AsMemory(link.Tail)))],
                cancellation
            );
        }

        return Rotated(list, lengths[Rank..].Sum());
    }

    /// <summary>
    /// Adds up all patches' vectors, and gives each patch its slice of the sum. It is a gather run backwards. The order
    /// of the additions depends on the patches, so the terms should lie on a <see cref="SummationGrid"/>.
    /// </summary>
    public async Task<Complex[]> ReduceScatterAsync(Complex[] terms, int[] lengths, CancellationToken cancellation)
    {
        if (Size == 1)
        {
            return terms;
        }

        Complex[] list = Rotated(terms, lengths[..Rank].Sum());
        foreach (var links in Rounds(lengths).Reverse())
        {
            var heads = Array.ConvertAll(links, link => GC.AllocateUninitializedArray<Complex>(link.HeadLength));
            await ExchangeAsync(
                [.. links.Select(link => Bytes(link.After, list.AsMemory(link.Tail)))],
                [.. links.Zip(heads, (link, head) => Bytes(link.Before, head.AsMemory()))],
                cancellation
            );
            Array.ForEach(heads, head => ComplexVectors.Add(list.AsSpan(0, head.Length), head));
        }

        return list[..lengths[Rank]];
    }

    /// <summary>Each patch's list, of any length.</summary>
    public async Task<T[][]> GatherListsAsync<T>(T[] own, CancellationToken cancellation)
        where T : unmanaged
    {
        int[] lengths = await AllGatherAsync(own.Length, cancellation);
        var (all, end) = (await AllGatherAsync(own, lengths, cancellation), 0);
        return Array.ConvertAll(lengths, length => all[end..(end += length)]);
    }

    /// <inheritdoc cref="ICommunicator.ExchangeAsync"/>
    public async Task ExchangeAsync(Transfer[] sends, Transfer[] receives, CancellationToken cancellation)
    {
        long start = Stopwatch.GetTimestamp();
        await communicator.ExchangeAsync(sends, receives, cancellation);
        Seconds += Stopwatch.GetElapsedTime(start).TotalSeconds;
    }

    private static Transfer Bytes<T>(int rank, Memory<T> values)
        where T : unmanaged => new(rank, values.AsBytes());

    private static T[] Rotated<T>(T[] values, int first) =>
        Indexing.Concatenated<T>([values.AsMemory(first), values.AsMemory(0, first)]);

    private IEnumerable<Link[]> Rounds(int[] lengths)
    {
        var starts = new int[Size + 1];
        for (int place = 0; place < Size; place++)
        {
            starts[place + 1] = starts[place] + lengths[(Rank + place) % Size];
        }

        for (int known = 1; known < Size; known *= Radix)
        {
            List<Link> links = [];
            for (int step = known; step < Math.Min(Size, Radix * known); step += known)
            {
                int count = Math.Min(known, Size - step);
                Range tail = starts[step]..starts[step + count];
                links.Add(new((Rank + Size - step) % Size, starts[count], (Rank + step) % Size, tail));
            }

            yield return [.. links];
        }
    }

    /// <summary>
    /// Two patches at the same distance before and after this one. The head of this patch's list is a tail of the list
    /// before it, and its own tail is the head of the list after it.
    /// </summary>
    private readonly record struct Link(int Before, int HeadLength, int After, Range Tail);
}
