using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;

namespace AbemCluster.Parallel;

/// <summary>The places in an array of the items that go to one patch, or come from it.</summary>
internal readonly record struct HaloLink(int Rank, int[] Places);

/// <summary>
/// A fixed exchange of items, such as cells or unknowns, from the patches that own them to those that need them. All
/// patches call each method together.
/// </summary>
/// <param name="patches">The patches.</param>
/// <param name="sends">This patch's items that each patch needs. It may be among those patches itself.</param>
/// <param name="receives">Where the items of each patch go.</param>
internal sealed class Halo(Collectives patches, HaloLink[] sends, HaloLink[] receives)
{
    /// <summary>A message for each link, kept for the next exchange of the same size.</summary>
    private readonly byte[]?[] ofSends = new byte[]?[sends.Length],
        ofReceives = new byte[]?[receives.Length];

    /// <param name="patches">The patches.</param>
    /// <param name="needed">The items that this patch needs. Their owners know them by their keys.</param>
    /// <param name="placeOf">The place of an own item with some key.</param>
    public static async Task<Halo> CreateAsync(
        Collectives patches,
        IEnumerable<(int Owner, long Key, int Place)> needed,
        Func<long, int> placeOf
    )
    {
        var byOwner = needed.ToLookup(item => item.Owner);
        var ranks = Enumerable.Range(0, patches.Size);
        long[][] asked = await patches.AllToAllAsync<long>([
            .. ranks.Select(rank => byOwner[rank].Select(item => item.Key).ToArray()),
        ]);
        return new(
            patches,
            Links(asked.Select(keys => keys.Select(placeOf).ToArray())),
            Links(ranks.Select(rank => byOwner[rank].Select(item => item.Place).ToArray()))
        );
    }

    /// <summary>The links of a list for each patch, without the empty ones.</summary>
    public static HaloLink[] Links(IEnumerable<int[]> places) =>
        [.. places.Select((own, rank) => new HaloLink(rank, own)).Where(link => link.Places.Length > 0)];

    /// <summary>Gives the needed items their owners' values, of which each item has a few.</summary>
    public Task UpdateAsync<T>(T[] values, int width = 1)
        where T : unmanaged => SendAsync(values, values, width);

    /// <summary>The same from one array to another.</summary>
    public async Task SendAsync<T>(T[] from, T[] to, int width = 1, Backlog? backlog = null)
        where T : unmanaged
    {
        using var _ = patches.Clock.In(Work.Exchange);
        await ExchangeAsync(from, width, (sends, ofSends), (receives, ofReceives), backlog);
        Unpack(receives, ofReceives, to, width);
    }

    /// <summary>The way back: gives the owners' items the values that they have where they were sent.</summary>
    public async Task ReturnAsync<T>(T[] from, T[] to, Backlog? backlog = null, int width = 1)
        where T : unmanaged
    {
        using var _ = patches.Clock.In(Work.Exchange);
        await ExchangeAsync(from, width, (receives, ofReceives), (sends, ofSends), backlog);
        Unpack(sends, ofSends, to, width);
    }

    /// <summary>Adds the terms of the needed items to their owners'. They should lie on a summation grid.</summary>
    public async Task AddToOwnersAsync(Complex[] terms)
    {
        using var _ = patches.Clock.In(Work.Exchange);
        await ExchangeAsync(terms, 1, (receives, ofReceives), (sends, ofSends), null);
        foreach (var (link, message) in sends.Zip(ofSends))
        {
            Add(link.Places, MemoryMarshal.Cast<byte, Complex>(message), terms);
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static void Add(int[] places, ReadOnlySpan<Complex> message, Complex[] terms)
    {
        for (int item = 0; item < places.Length; item++)
        {
            terms[places[item]] += message[item];
        }
    }

    private static void Unpack<T>(HaloLink[] links, byte[]?[] messages, T[] values, int width)
        where T : unmanaged
    {
        foreach (var (link, message) in links.Zip(messages))
        {
            Copy(link.Places, width, values, MemoryMarshal.Cast<byte, T>(message.AsSpan()), packs: false);
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static void Copy<T>(int[] places, int width, T[] values, Span<T> message, bool packs)
    {
        for (int item = 0, next = 0; item < places.Length; item++)
        {
            for (int place = places[item] * width, end = place + width; place < end; place++, next++)
            {
                if (packs)
                {
                    message[next] = values[place];
                }
                else
                {
                    values[place] = message[next];
                }
            }
        }
    }

    private Task ExchangeAsync<T>(
        T[] values,
        int width,
        (HaloLink[] Links, byte[]?[] Messages) outward,
        (HaloLink[] Links, byte[]?[] Messages) inward,
        Backlog? backlog
    )
        where T : unmanaged
    {
        var (sent, received) = (Transfers(outward.Links, outward.Messages), Transfers(inward.Links, inward.Messages));
        foreach (var (link, message) in outward.Links.Zip(sent))
        {
            // What a patch sends to itself is packed where it is read.
            var bytes = link.Rank == patches.Rank ? Array.Find(received, IsOwn).Bytes : message.Bytes;
            Copy(link.Places, width, values, MemoryMarshal.Cast<byte, T>(bytes.Span), packs: true);
        }

        return patches.WaitAsync(patches.Start(Others(sent), Others(received)), backlog);

        bool IsOwn(Transfer transfer) => transfer.Rank == patches.Rank;

        Transfer[] Others(Transfer[] transfers) => Array.FindAll(transfers, transfer => !IsOwn(transfer));

        Transfer[] Transfers(HaloLink[] links, byte[]?[] messages) =>
            [.. links.Select((link, index) => new Transfer(link.Rank, Room(ref messages[index], link.Places.Length)))];

        byte[] Room(ref byte[]? message, int items)
        {
            int length = checked(items * width * Unsafe.SizeOf<T>());
            return message = message?.Length == length ? message : GC.AllocateUninitializedArray<byte>(length);
        }
    }
}
