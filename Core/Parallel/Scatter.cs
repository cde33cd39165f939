namespace AbemCluster.Parallel;

/// <summary>
/// Links an array, of which each patch holds a slice, to the entries of it that each patch works with. An entry has a
/// few values. All patches call each method together.
/// </summary>
internal sealed class Scatter
{
    private readonly Halo halo;
    private readonly int sliceLength,
        count;

    private Scatter(Halo halo, int sliceLength, int count) =>
        (this.halo, this.sliceLength, this.count) = (halo, sliceLength, count);

    /// <param name="patches">The patches.</param>
    /// <param name="sliceLength">The entries in this patch's slice, which follows that of the patch before.</param>
    /// <param name="entries">Those that it works with, in any order.</param>
    public static async Task<Scatter> CreateAsync(Collectives patches, int sliceLength, int[] entries)
    {
        var slices = await Partition.CreateAsync(patches, [sliceLength]);
        var halo =
            patches.Size == 1
                ? new(patches, Halo.Links([entries]), Halo.Links([(0..entries.Length).Indices()]))
                : await Halo.CreateAsync(
                    patches,
                    entries.Select((entry, place) => (slices.OwnerOf(entry), (long)entry, place)),
                    entry => (int)entry - slices.Slice.Start.Value
                );
        return new(halo, sliceLength, entries.Length);
    }

    /// <summary>Some entries of an array that is read only once.</summary>
    public static async Task<T[]> FetchAsync<T>(Collectives patches, T[] slice, int[] entries)
        where T : unmanaged => await (await CreateAsync(patches, slice.Length, entries)).FetchAsync(slice);

    public async Task<T[]> FetchAsync<T>(T[] slice, int width = 1)
        where T : unmanaged
    {
        var values = new T[count * width];
        await halo.SendAsync(slice, values, width);
        return values;
    }

    /// <summary>The way back. If several patches give an entry, it gets the values of the last.</summary>
    public async Task<T[]> DepositAsync<T>(T[] values, int width = 1)
        where T : unmanaged
    {
        var slice = new T[sliceLength * width];
        await halo.ReturnAsync(values, slice, width: width);
        return slice;
    }
}
