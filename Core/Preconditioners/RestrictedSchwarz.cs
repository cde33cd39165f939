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
internal sealed class RestrictedSchwarz(PatchSpace space, Subdomain[] subdomains, nint[] inverses, Halo halo)
{
    /// <summary>An entry of the near matrix is the sum of at most so many blocks' terms.</summary>
    private const int MostTerms = 64;

    private readonly Complex[] residual = new Complex[space.Basis.Count];

    /// <summary>About the bytes of the inverses, for each unknown.</summary>
    public static double BytesPerUnknown(int degree) => degree < 3 ? 480 : 720;

    /// <summary>All patches call this. The inverses lie in the arena.</summary>
    public static async Task<RestrictedSchwarz> CreateAsync(
        INearMatrix near,
        double largestEntry,
        PatchSpace space,
        Arena arena
    )
    {
        var subdomains = await WorkerPool.RunAsync(() => Subdomain.Of(space));
        var createEntries = await WorkerPool.RunAsync(() => near.Entries(SummationGrid.For(MostTerms * largestEntry)));
        var (foreign, inverses) = (
            await ForeignEntries.FetchAsync(subdomains, space, createEntries),
            new nint[subdomains.Length]
        );
        await WorkerPool.ForAsync(
            subdomains.Length,
            () => new LocalInverter(createEntries(), arena),
            (place, inverter) => inverses[place] = inverter.Invert(subdomains[place], foreign[place]),
            space.Patches.Cancellation
        );
        var needed = new bool[space.Basis.Count];
        Array.ForEach(subdomains, subdomain => Array.ForEach(subdomain.Unknowns, unknown => needed[unknown] = true));
        return new(space, subdomains, inverses, await space.HaloAsync(unknown => needed[unknown]));
    }

    /// <summary>The preconditioner, as a <see cref="SliceMap"/>.</summary>
    public async Task<Complex[]> ApplyAsync(Complex[] slice)
    {
        await space.FillAsync(residual, slice, halo);
        var values = GC.AllocateUninitializedArray<Complex>(slice.Length);
        await WorkerPool.ForBatchesAsync(
            subdomains.Length,
            (place, _) => Apply(place, values.AsSpan(subdomains[place].Places)),
            space.Patches.Cancellation
        );
        return values;
    }

    /// <summary>The inverse is stored in single precision, but the sums are in double, so the map is linear.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private unsafe void Apply(int place, Span<Complex> values)
    {
        int[] unknowns = subdomains[place].Unknowns;
        int length = Lanes.RoundUp(unknowns.Length, Vector<double>.Count);
        var local = new SplitSpan(stackalloc double[2 * length]);
        for (int i = 0; i < unknowns.Length; i++)
        {
            (local.Real[i], local.Imaginary[i]) = (residual[unknowns[i]].Real, residual[unknowns[i]].Imaginary);
        }

        for (int row = 0; row < values.Length; row++)
        {
            values[row] = StoredRows.Dot((float*)inverses[place] + (2 * row * length), local);
        }
    }
}
