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

    /// <summary>
    /// If other patches may hold all of a subdomain's terms, those of only so many are fetched at once.
    /// </summary>
    private const int MostAtATime = 500;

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
            new ForeignEntries(space, near.IsOnOwnCells, createEntries),
            new nint[subdomains.Length]
        );
        var inverters = WorkerPool.OneEach(() => new LocalInverter(near, createEntries(), arena));
        int rounds = near.IsOnOwnCells ? 1 : 1 + (int)await space.Patches.MaxAsync(subdomains.Length / MostAtATime);
        for (int round = 0; round < rounds; round++)
        {
            var (first, count) = new Part(round, rounds).Of(subdomains.Length).GetOffsetAndLength(subdomains.Length);
            var terms = await foreign.FetchAsync(subdomains[first..(first + count)]);
            await WorkerPool.ForAsync(
                count,
                (place, worker) =>
                    inverses[first + place] = inverters[worker].Invert(subdomains[first + place], terms[place]),
                space.Patches.Cancellation
            );
        }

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
