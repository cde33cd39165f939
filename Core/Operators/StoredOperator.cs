using System.Numerics.Tensors;
using AbemCluster.Hardware;
using AbemCluster.Parallel;
using AbemCluster.Spaces;
using AbemCluster.Summation;
using MathNet.Numerics.LinearAlgebra;

namespace AbemCluster.Operators;

/// <summary>
/// A square operator that is assembled once and applied many times. A patch holds a part of the blocks, and the sparse
/// terms of its own rows. Its blocks add to rows of all patches, on a <see cref="SummationGrid"/>.
/// </summary>
internal sealed class StoredOperator : ILinearOperator
{
    private readonly Partition partition;
    private readonly IBlocks[] blocks;

    /// <summary>None if the blocks hold the sparse terms.</summary>
    private readonly SparseMatrix? sparse;
    private readonly LowRankTerm[] lowRank;

    /// <summary>A bound on the real and imaginary parts of the entries in all patches' blocks together.</summary>
    private double largestEntry;

    private StoredOperator(OperatorTerms terms, IBlocks[] blocks, Partition partition)
    {
        var (first, rows) = partition.Slice.GetOffsetAndLength(partition.Length);
        (this.partition, this.blocks, lowRank) = (partition, blocks, terms.LowRank);
        var near = blocks.OfType<INearMatrix>().FirstOrDefault();
        near?.Include(terms.Sparse);
        sparse = near is null ? new(rows, ListOwn) : null;
        Near = terms is { Layers.Length: 1, LowRank: [] } ? near : null;

        void ListOwn(Action<int, int, Complex> add)
        {
            Action<int, int, Complex> addIfOwn = (row, column, value) =>
            {
                if ((uint)(row - first) < (uint)rows)
                {
                    add(row - first, column, value);
                }
            };
            Array.ForEach((0..terms.Space.Mesh.ElementCount).Indices(), element => terms.Sparse(element, addIfOwn));
        }
    }

    /// <summary>A sparse matrix that holds all the operator's strong interactions, if it has one.</summary>
    public INearMatrix? Near { get; }

    /// <summary>The size of this patch's blocks.</summary>
    public long Bytes => blocks.Sum(kind => kind.Bytes);

    /// <summary>The size that the blocks of all patches will have.</summary>
    public static async Task<double> PredictBytesAsync(
        LayerTerms[] layers,
        Accuracy accuracy,
        CancellationToken cancellation
    )
    {
        var summation = Summations.For(accuracy, layers[0].Space);
        var sizes = layers.Select(terms => summation.PredictBytesAsync(terms, cancellation));
        return (await Task.WhenAll(sizes)).Sum();
    }

    /// <summary>All patches call this. The blocks lie in the arena.</summary>
    /// <exception cref="SolverException">An entry is not finite.</exception>
    public static async Task<StoredOperator> AssembleAsync(
        OperatorTerms terms,
        Accuracy accuracy,
        Partition partition,
        Arena arena,
        CancellationToken cancellation
    )
    {
        var (summation, blocks) = (Summations.For(accuracy, terms.Space), new List<IBlocks>());
        foreach (var layers in terms.Layers)
        {
            blocks.AddRange(await summation.BlocksOfAsync(layers, partition, arena, cancellation));
        }

        var stored = await WorkerPool.RunAsync(() => new StoredOperator(terms, [.. blocks], partition));
        foreach (var kind in stored.blocks)
        {
            await kind.AssembleAsync(cancellation);
        }

        double own = stored.blocks.Select(kind => kind.LargestEntry).Aggregate(Math.Max);
        stored.largestEntry = terms.Layers.Length * await partition.MaxAsync(own, cancellation);
        return double.IsFinite(stored.largestEntry)
            ? stored
            : throw new SolverException(
                "The matrix has entries that are not finite. The mesh may have overlapping or collapsed elements."
            );
    }

    public async Task<Complex[][]> ApplyAsync(DistributedVector[] operands, CancellationToken cancellation)
    {
        var products = new Complex[operands.Length][];
        for (int index = 0; index < products.Length; index++)
        {
            Complex[] x = await operands[index].GatherAsync(cancellation);
            products[index] = await MultiplyBlocksAsync(x, cancellation);
            sparse?.AddProduct(x, products[index]);
            Array.ForEach(lowRank, term => AddProduct(term, x, products[index]));
        }

        return products;
    }

    private async Task<Complex[]> MultiplyBlocksAsync(Complex[] x, CancellationToken cancellation)
    {
        // A diagonal block counts twice, as itself and as its transpose.
        var grid = SummationGrid.For(
            2 * largestEntry * TensorPrimitives.SumOfMagnitudes<double>(ComplexVectors.Parts(x))
        );
        await Task.WhenAll(blocks.Select(kind => kind.MultiplyAsync(x, grid, cancellation)));
        var terms = new Complex[x.Length];
        Array.ForEach(blocks, kind => kind.Collect(terms));
        return await partition.ReduceScatterAsync(terms, cancellation);
    }

    private void AddProduct(LowRankTerm term, Complex[] x, Complex[] slice)
    {
        var factors = term.Core * CreateVector.Dense(Array.ConvertAll(term.Vectors, u => ComplexVectors.Dot(u, x)));
        foreach (var (vector, factor) in term.Vectors.Zip(factors))
        {
            ComplexVectors.AddMultiple(slice, factor, vector.AsSpan(partition.Slice));
        }
    }
}
