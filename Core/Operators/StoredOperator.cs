using System.Numerics.Tensors;
using AbemCluster.Hardware;
using AbemCluster.Parallel;
using AbemCluster.Spaces;
using AbemCluster.Summation;
using MathNet.Numerics.LinearAlgebra;

namespace AbemCluster.Operators;

/// <summary>
/// A square operator that is assembled once and applied many times. A patch holds a part of the blocks, and the sparse
/// terms of its own rows. It fetches only the entries that those touch. Its blocks add to rows of other patches too, on
/// a <see cref="SummationGrid"/>.
/// </summary>
internal sealed class StoredOperator
{
    private readonly PatchSpace space;
    private readonly IBlocks[] blocks;

    /// <summary>None if the blocks hold the sparse terms.</summary>
    private readonly SparseMatrix? sparse;
    private readonly LowRankTerm[] lowRank;

    /// <summary>Local vectors for the operand and for the blocks' terms.</summary>
    private readonly Complex[] x,
        terms;
    private Halo? halo;

    private StoredOperator(OperatorTerms terms, IBlocks[] blocks, PatchSpace space)
    {
        (this.space, this.blocks, lowRank) = (space, blocks, terms.LowRank);
        (x, this.terms) = (new Complex[space.Basis.Count], new Complex[space.Basis.Count]);
        var near = blocks.Select(kind => kind.Near).FirstOrDefault(matrix => matrix is not null);
        sparse =
            near?.Include(terms.Sparse) != true
                ? space.OwnRows(add =>
                    Array.ForEach(space.ElementsOfOwnUnknowns, element => terms.Sparse(element, add))
                )
                : null;
        Near = terms is { Layers.Length: 1, LowRank: [] } ? near : null;
    }

    /// <summary>A sparse matrix that holds all the operator's strong interactions, if it has one.</summary>
    public INearMatrix? Near { get; }

    /// <summary>The size of this patch's blocks.</summary>
    public long Bytes => blocks.Sum(kind => kind.Bytes);

    /// <summary>A bound on the real and imaginary parts of the entries in all patches' blocks together.</summary>
    public double LargestEntry { get; private set; }

    /// <summary>The size that the blocks of all patches will have.</summary>
    public static async Task<double> PredictBytesAsync(
        LayerTerms[] layers,
        Accuracy accuracy,
        CancellationToken cancellation
    )
    {
        double bytes = 0;
        foreach (var fluid in layers)
        {
            var terms = fluid.HasOwnBoundary
                ? (await WorkerPool.RunAsync(() => fluid.OnBoundary(withTouching: true))).Terms
                : fluid;
            bytes += await Summations.For(accuracy, terms.Space).PredictBytesAsync(terms, cancellation);
        }

        return bytes;
    }

    /// <summary>All patches call this. The blocks lie in the arena.</summary>
    /// <exception cref="SolverException">An entry is not finite.</exception>
    /// <exception cref="WholeMeshNeededException">The blocks need more than the patches' halos.</exception>
    public static async Task<StoredOperator> AssembleAsync(
        OperatorTerms terms,
        Accuracy accuracy,
        PatchSpace space,
        Arena arena
    )
    {
        var (summation, blocks, patches) = (Summations.For(accuracy, terms.Space), new List<IBlocks>(), space.Patches);
        foreach (var layers in terms.Layers)
        {
            blocks.AddRange(
                layers.HasOwnBoundary
                    ? [await BoundaryBlocks.CreateAsync(layers, accuracy, patches, arena)]
                    : await summation.BlocksOfAsync(layers, space.Mesh, arena)
            );
        }

        var stored = await WorkerPool.RunAsync(() => new StoredOperator(terms, [.. blocks], space));
        foreach (var kind in stored.blocks)
        {
            await kind.AssembleAsync(patches.Cancellation);
        }

        bool[] touched = await WorkerPool.RunAsync(stored.Touched);
        stored.halo = await space.HaloAsync(unknown => touched[unknown]);
        double own = stored.blocks.Select(kind => kind.LargestEntry).Aggregate(Math.Max);
        stored.LargestEntry = terms.Layers.Length * await patches.MaxAsync(own);
        return double.IsFinite(stored.LargestEntry)
            ? stored
            : throw new SolverException(
                "The matrix has entries that are not finite. The mesh may have overlapping or collapsed elements."
            );
    }

    /// <summary>The product, as a <see cref="SliceMap"/>.</summary>
    public async Task<Complex[]> ApplyAsync(Complex[] slice)
    {
        using var _ = space.Patches.Clock.In(Work.Near);
        double size = await space.Partition.SumAsync(run =>
            TensorPrimitives.SumOfMagnitudes<double>(ComplexVectors.Parts(slice.AsSpan(run)))
        );
        await space.FillAsync(x, slice, halo!);
        Array.Clear(terms);
        foreach (var kind in blocks)
        {
            // A diagonal block counts twice, as itself and as its transpose.
            await kind.AddProductAsync(x, SummationGrid.For(2 * LargestEntry * size), terms, space.Patches);
        }

        await halo!.AddToOwnersAsync(terms);
        Complex[] product = space.Slice(terms);
        sparse?.AddProduct(x, product);
        foreach (var (vectors, core) in lowRank)
        {
            var factors = core * CreateVector.Dense(await space.DotsAsync(x, vectors));
            foreach (var (vector, factor) in vectors.Zip(factors))
            {
                ComplexVectors.AddMultiple(product, factor, space.Slice(vector));
            }
        }

        return product;
    }

    private bool[] Touched()
    {
        var touched = new bool[x.Length];
        Array.ForEach(blocks, kind => kind.MarkUnknowns(touched));
        Array.ForEach(sparse?.Columns ?? [], column => touched[column] = true);
        return touched;
    }
}
