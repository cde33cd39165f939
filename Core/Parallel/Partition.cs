using AbemCluster.Hardware;

namespace AbemCluster.Parallel;

/// <summary>
/// Which patch owns which slice of a vector. The vector is cut into runs that do not depend on the patches, and a slice
/// is some whole runs. So a sum over the vector can have the same bits for any number of patches.
/// </summary>
internal sealed class Partition
{
    private readonly Collectives collectives;
    private readonly Part[] parts;
    private readonly int[] sliceLengths;
    private readonly int firstRun;

    /// <summary>For each patch, the subtrees of its runs in a <see cref="PairwiseSum"/>.</summary>
    private readonly Range[][] subtrees;

    private Partition(Collectives collectives, Range[] runs, Part[] parts)
    {
        int[] starts = [0, .. runs.Select(run => run.End.Value)];
        Range[] runsOfPatches = Array.ConvertAll(parts, part => part.Of(runs.Length));
        Range own = runsOfPatches[collectives.Rank];
        (this.collectives, this.parts, firstRun) = (collectives, parts, own.Start.Value);
        sliceLengths = Array.ConvertAll(runsOfPatches, some => starts[some.End] - starts[some.Start]);
        subtrees = Array.ConvertAll(runsOfPatches, some => PairwiseSum.Subtrees(some).ToArray());
        int first = starts[own.Start];
        (Length, Slice) = (starts[^1], first..starts[own.End]);
        Runs = Array.ConvertAll(runs[own], run => (run.Start.Value - first)..(run.End.Value - first));
    }

    /// <summary>This patch's part of the level's work.</summary>
    public Part Part => parts[collectives.Rank];

    public Collectives Collectives => collectives;

    /// <summary>The length of a whole vector.</summary>
    public int Length { get; }

    /// <summary>This patch's entries of a whole vector.</summary>
    public Range Slice { get; }

    /// <summary>This patch's runs, counted from the start of its slice.</summary>
    public Range[] Runs { get; }

    /// <inheritdoc cref="Collectives.Seconds"/>
    public double ExchangeSeconds => collectives.Seconds;

    /// <summary>All patches call this, with the same runs and with parts that follow each other.</summary>
    public static async Task<Partition> CreateAsync(
        Collectives collectives,
        Range[] runs,
        Part part,
        CancellationToken cancellation
    ) => new(collectives, runs, await collectives.AllGatherAsync(part, cancellation));

    /// <summary>The vector of which this patch owns a slice.</summary>
    public DistributedVector Vector(Complex[] slice) =>
        new(cancellation => collectives.AllGatherAsync(slice, sliceLengths, cancellation));

    /// <summary>The values of all items, such as elements, given those of this patch's part of them.</summary>
    public Task<Complex[]> GatherAsync(Complex[] own, int items, int perItem, CancellationToken cancellation) =>
        collectives.AllGatherAsync(own, [.. parts.Select(part => part.Of(items).Length * perItem)], cancellation);

    /// <summary>This patch's slice of the sum of all patches' whole vectors.</summary>
    public Task<Complex[]> ReduceScatterAsync(Complex[] terms, CancellationToken cancellation) =>
        collectives.ReduceScatterAsync(terms, sliceLengths, cancellation);

    /// <summary>The largest of all patches' values; NaN if one is.</summary>
    public async Task<double> MaxAsync(double own, CancellationToken cancellation) =>
        (await collectives.AllGatherAsync(own, cancellation)).Aggregate(Math.Max);

    /// <summary>Some sums over the whole vector, such as inner products. Every patch gets the same bits.</summary>
    /// <param name="count">The number of sums.</param>
    /// <param name="fill">Given the number of one of the <see cref="Runs"/>, fills in its part of each sum.</param>
    /// <param name="cancellation">Cancels the exchange.</param>
    public async Task<Complex[]> SumAsync(int count, Action<int, Complex[]> fill, CancellationToken cancellation)
    {
        Complex[][] ofRuns = Array.ConvertAll(Runs, _ => new Complex[count]);
        await WorkerPool.ForAsync(Runs.Length, (run, _) => fill(run, ofRuns[run]), cancellation);
        PairwiseSum own = new(),
            all = new();
        foreach (var (run, sums) in ofRuns.Index())
        {
            own.Add((firstRun + run)..(firstRun + run + 1), sums);
        }

        int[] lengths = Array.ConvertAll(subtrees, ofPatch => ofPatch.Length * count);
        Complex[] gathered = await collectives.AllGatherAsync(own.Sums, lengths, cancellation);
        foreach (var (index, subtree) in subtrees.SelectMany(ofPatch => ofPatch).Index())
        {
            all.Add(subtree, gathered[(index * count)..((index + 1) * count)]);
        }

        return all.Total(count);
    }

    /// <summary>The norm of the vector of which this patch owns a slice.</summary>
    public async Task<double> NormAsync(Complex[] slice, CancellationToken cancellation)
    {
        Complex[] squares = await SumAsync(
            1,
            (run, sums) => sums[0] = ComplexVectors.SquaredNorm(slice.AsSpan(Runs[run])),
            cancellation
        );
        return Math.Sqrt(squares[0].Real);
    }
}
