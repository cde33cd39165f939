using System.Numerics;
using System.Runtime.CompilerServices;
using AbemCluster.Hardware;
using AbemCluster.Parallel;
using AbemCluster.Spaces;
using AbemCluster.Summation;

namespace AbemCluster.Preconditioners;

/// <summary>
/// Restricted additive Schwarz (Cai and Sarkis) on a near matrix. The unknowns of a few cells get their rows of the
/// inverse of the matrix on those cells and their neighbours. It has no coarse level, so it suits elements that are not
/// much shorter than the wave. Each patch inverts and applies the subdomains of its own cells.
/// </summary>
internal sealed class RestrictedSchwarz
{
    private readonly Subdomain[] subdomains;
    private readonly nint[] inverses;
    private readonly int[] starts;
    private readonly Collectives patches;

    /// <summary>For each patch, the unknowns whose values it computes.</summary>
    private int[][] rows = [];

    private RestrictedSchwarz(Subdomain[] subdomains, Collectives patches)
    {
        int end = 0;
        (this.subdomains, inverses, this.patches) = (subdomains, new nint[subdomains.Length], patches);
        starts = [0, .. subdomains.Select(subdomain => end += subdomain.Rows)];
    }

    /// <summary>About the bytes of the inverses, for each unknown.</summary>
    public static double BytesPerUnknown(int degree) => degree < 3 ? 480 : 720;

    /// <summary>All patches call this. The inverses lie in the arena.</summary>
    public static async Task<RestrictedSchwarz> CreateAsync(
        INearMatrix near,
        Basis space,
        Collectives patches,
        Arena arena,
        CancellationToken cancellation
    )
    {
        var (schwarz, needed) = (
            new RestrictedSchwarz(await WorkerPool.RunAsync(() => Subdomain.Of(space, near.Cells)), patches),
            new bool[space.Count]
        );
        Array.ForEach(schwarz.subdomains, subdomain =>
            Array.ForEach(subdomain.Unknowns, unknown => needed[unknown] = true)
        );
        using var halo = new Arena();
        var createEntries = await near.EntriesAsync(needed, halo, cancellation);
        await WorkerPool.ForAsync(
            schwarz.subdomains.Length,
            () => new LocalInverter(createEntries(), arena),
            (place, inverter) => schwarz.inverses[place] = inverter.Invert(schwarz.subdomains[place]),
            cancellation
        );
        int[] own = Indexing.Concatenated<int>([
            .. schwarz.subdomains.Select(one => one.Unknowns.AsMemory(0, one.Rows)),
        ]);
        schwarz.rows = await patches.GatherListsAsync(own, cancellation);
        return schwarz;
    }

    /// <summary>All patches call this, with the whole residual.</summary>
    public async Task<Complex[]> ApplyAsync(Complex[] residual, CancellationToken cancellation)
    {
        var own = GC.AllocateUninitializedArray<Complex>(starts[^1]);
        await WorkerPool.ForBatchesAsync(
            subdomains.Length,
            (place, _) => Apply(place, residual, own.AsSpan(starts[place])),
            cancellation
        );
        Complex[] values = await patches.AllGatherAsync(own, Array.ConvertAll(rows, list => list.Length), cancellation),
            whole = GC.AllocateUninitializedArray<Complex>(residual.Length);
        int next = 0;
        foreach (int[] list in rows)
        {
            foreach (int unknown in list)
            {
                whole[unknown] = values[next++];
            }
        }

        return whole;
    }

    /// <summary>The inverse is stored in single precision, but the sums are in double, so the map is linear.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private unsafe void Apply(int place, Complex[] residual, Span<Complex> values)
    {
        var (unknowns, count) = subdomains[place];
        int length = Lanes.RoundUp(unknowns.Length, Vector<double>.Count);
        var local = new SplitSpan(stackalloc double[2 * length]);
        for (int i = 0; i < unknowns.Length; i++)
        {
            (local.Real[i], local.Imaginary[i]) = (residual[unknowns[i]].Real, residual[unknowns[i]].Imaginary);
        }

        for (int row = 0; row < count; row++)
        {
            values[row] = StoredRows.Dot((float*)inverses[place] + (2 * row * length), local);
        }
    }
}
