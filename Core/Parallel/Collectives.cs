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

    public int Size => communicator.Size;

    /// <summary>Each patch's part of the work. They are equal unless a back end says otherwise.</summary>
    public Part[] Parts
    {
        get => field ??= [.. Enumerable.Range(0, Size).Select(rank => new Part(rank, Size))];
        set;
    }

    public Part Part => Parts[Rank];

    /// <summary>Stops the patch's present work, and any wait for other patches.</summary>
    public CancellationToken Cancellation { get; set; }

    public WorkClock Clock { get; } = new();

    /// <summary>The bytes that this patch has sent to others so far.</summary>
    public long BytesSent { get; private set; }

    /// <summary>For work that a patch does by itself.</summary>
    public static Collectives Alone => new(new ThreadCommunicators(1)[0]);

    /// <summary>Each patch's value.</summary>
    public Task<T[]> AllGatherAsync<T>(T own)
        where T : unmanaged => AllGatherAsync([own], [.. Enumerable.Repeat(1, Size)]);

    /// <summary>The slices of all patches, one after another, given the length of each.</summary>
    public async Task<T[]> AllGatherAsync<T>(T[] own, int[] lengths)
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
                [.. links.Select(link => Bytes(link.After, list.AsMemory(link.Tail)))]
            );
        }

        return Rotated(list, lengths[Rank..].Sum());
    }

    /// <summary>The lists of all patches, which may have any lengths, one after another.</summary>
    public async Task<T[]> ConcatenateAsync<T>(T[] own)
        where T : unmanaged => await AllGatherAsync(own, await AllGatherAsync(own.Length));

    /// <summary>Each patch's list, if all have one length.</summary>
    public async Task<T[][]> GatherListsAsync<T>(T[] own)
        where T : unmanaged =>
        [.. (await AllGatherAsync(own, [.. Enumerable.Repeat(own.Length, Size)])).Chunk(own.Length)];

    /// <summary>The largest of all patches' values; NaN if one is.</summary>
    public async Task<double> MaxAsync(double own) => (await AllGatherAsync(own)).Aggregate(Math.Max);

    /// <summary>Whether something holds on every patch.</summary>
    public async Task<bool> AllAsync(bool own) => !(await AllGatherAsync(own)).Contains(false);

    /// <summary>Sends each patch its list, of any length, and returns the list from each.</summary>
    public async Task<T[][]> AllToAllAsync<T>(T[][] toEach)
        where T : unmanaged
    {
        int[][] lengths = await GatherListsAsync(Array.ConvertAll(toEach, list => list.Length));
        T[][] fromEach =
        [
            .. lengths.Select((own, rank) => rank == Rank ? toEach[Rank] : GC.AllocateUninitializedArray<T>(own[Rank])),
        ];
        await ExchangeAsync(Transfers(toEach), Transfers(fromEach));
        return fromEach;

        Transfer[] Transfers(T[][] lists) =>
            [
                .. from list in lists.Index()
                where list.Index != Rank && list.Item.Length > 0
                select Bytes(list.Index, list.Item.AsMemory()),
            ];
    }

    /// <summary>The same for items that each name their patch.</summary>
    public Task<T[][]> AllToAllAsync<T>(IEnumerable<T> items, Func<T, int> rankOf)
        where T : unmanaged
    {
        var byRank = items.ToLookup(rankOf);
        return AllToAllAsync<T>([.. Enumerable.Range(0, Size).Select(rank => byRank[rank].ToArray())]);
    }

    /// <summary>
    /// Adds up all patches' vectors, and gives each patch its <see cref="Part"/> of the sum. It is a gather run
    /// backwards. The order of the additions depends on the patches, so the terms should lie on a
    /// <see cref="SummationGrid"/>.
    /// </summary>
    public async Task<Complex[]> ReduceScatterAsync(Complex[] terms)
    {
        if (Size == 1)
        {
            return terms;
        }

        int[] lengths = Array.ConvertAll(Parts, part => part.Of(terms.Length).Length);
        Complex[] list = Rotated(terms, lengths[..Rank].Sum());
        foreach (var links in Rounds(lengths).Reverse())
        {
            var heads = Array.ConvertAll(links, link => GC.AllocateUninitializedArray<Complex>(link.HeadLength));
            await ExchangeAsync(
                [.. links.Select(link => Bytes(link.After, list.AsMemory(link.Tail)))],
                [.. links.Zip(heads, (link, head) => Bytes(link.Before, head.AsMemory()))]
            );
            Array.ForEach(heads, head => ComplexVectors.Add(list.AsSpan(0, head.Length), head));
        }

        return list[..lengths[Rank]];
    }

    /// <inheritdoc cref="ICommunicator.ExchangeAsync"/>
    public Task ExchangeAsync(Transfer[] sends, Transfer[] receives) => WaitAsync(Start(sends, receives));

    /// <summary>
    /// Starts an exchange, so that the patch can work meanwhile. <see cref="WaitAsync"/> must follow.
    /// </summary>
    public Task Start(Transfer[] sends, Transfer[] receives)
    {
        using var _ = Clock.In(Work.Exchange);
        BytesSent += sends.Sum(send => (long)send.Bytes.Length);
        return Size == 1
            ? Task.CompletedTask
            : WorkerPool.BesideWorkersAsync(() => communicator.ExchangeAsync(sends, receives, Cancellation));
    }

    /// <summary>Waits for an exchange, and meanwhile works off any backlog.</summary>
    public async Task WaitAsync(Task exchange, Backlog? backlog = null)
    {
        await (backlog?.WorkUntilAsync(exchange) ?? Task.CompletedTask);
        using var _ = Clock.In(Work.Waiting);
        await exchange;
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
