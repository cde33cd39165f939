using AbemCluster.Hardware;

namespace AbemCluster.Parallel;

/// <summary>From this patch's slice of a vector to its slice of another. All patches call it together.</summary>
internal delegate Task<Complex[]> SliceMap(Complex[] slice);

/// <summary>
/// Which patch owns which slice of a vector. The vector is cut into runs that do not depend on the patches, and a slice
/// is some whole runs. So a sum over the vector can have the same bits for any number of patches.
/// </summary>
internal sealed class Partition
{
    private readonly int[] starts;
    private readonly int firstRun;

    /// <summary>For each patch, the subtrees of its runs in a <see cref="PairwiseSum"/>.</summary>
    private readonly Range[][] subtrees;

    private Partition(Collectives patches, Range[] runs, (int Runs, int Length)[] slices)
    {
        Range[] runsOfPatches = Indexing.Consecutive(slices.Select(slice => slice.Runs));
        (Patches, Runs, firstRun) = (patches, runs, runsOfPatches[patches.Rank].Start.Value);
        subtrees = Array.ConvertAll(runsOfPatches, some => PairwiseSum.Subtrees(some).ToArray());
        starts = [0, .. Indexing.Consecutive(slices.Select(slice => slice.Length)).Select(slice => slice.End.Value)];
    }

    public Collectives Patches { get; }

    /// <summary>The length of a whole vector.</summary>
    public int Length => starts[^1];

    /// <summary>This patch's entries of a whole vector.</summary>
    public Range Slice => starts[Patches.Rank]..starts[Patches.Rank + 1];

    /// <summary>Whether some patch owns nothing.</summary>
    public bool HasEmptySlice => starts.Distinct().Count() < starts.Length;

    /// <summary>This patch's runs, counted from the start of its slice.</summary>
    public Range[] Runs { get; }

    /// <summary>All patches call this, each with the lengths of its own runs.</summary>
    public static async Task<Partition> CreateAsync(Collectives patches, IEnumerable<int> lengths)
    {
        Range[] runs = Indexing.Consecutive(lengths);
        return new(patches, runs, await patches.AllGatherAsync((runs.Length, runs.Sum(run => run.Length))));
    }

    /// <summary>The patch whose slice holds an entry.</summary>
    public int OwnerOf(int entry) => Indexing.CountUpTo<int>(starts, entry) - 1;

    /// <summary>Some sums over the whole vector, such as inner products. Every patch gets the same bits.</summary>
    /// <param name="count">The number of sums.</param>
    /// <param name="fill">Given the number of one of the <see cref="Runs"/>, fills in its part of each sum.</param>
    public async Task<Complex[]> SumAsync(int count, Action<int, Complex[]> fill)
    {
        Complex[][] ofRuns = Array.ConvertAll(Runs, _ => new Complex[count]);
        await WorkerPool.ForAsync(Runs.Length, (run, _) => fill(run, ofRuns[run]), Patches.Cancellation);
        PairwiseSum own = new(),
            all = new();
        foreach (var (run, sums) in ofRuns.Index())
        {
            own.Add((firstRun + run)..(firstRun + run + 1), sums);
        }

        Complex[] gathered = await Patches.AllGatherAsync(
            own.Sums,
            Array.ConvertAll(subtrees, ofPatch => ofPatch.Length * count)
        );
        foreach (var (index, subtree) in subtrees.SelectMany(ofPatch => ofPatch).Index())
        {
            all.Add(subtree, gathered[(index * count)..((index + 1) * count)]);
        }

        return all.Total(count);
    }

    /// <summary>One real sum, given its part on a run of the slice.</summary>
    public async Task<double> SumAsync(Func<Range, double> ofRun) =>
        (await SumAsync(1, (run, sums) => sums[0] = ofRun(Runs[run])))[0].Real;

    /// <summary>The norm of the vector of which this patch owns a slice.</summary>
    public async Task<double> NormAsync(Complex[] slice) =>
        Math.Sqrt(await SumAsync(run => ComplexVectors.SquaredNorm(slice.AsSpan(run))));
}
