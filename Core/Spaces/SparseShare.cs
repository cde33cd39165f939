using AbemCluster.Hardware;
using AbemCluster.Parallel;

namespace AbemCluster.Spaces;

/// <summary>A patch's own rows of a sparse matrix on its local unknowns, and the halo that they read.</summary>
internal sealed class SparseShare(SparseMatrix rows, Halo halo)
{
    /// <summary>All patches call this.</summary>
    /// <param name="space">The patch's unknowns.</param>
    /// <param name="list">Lists at least the entries of the own rows.</param>
    public static async Task<SparseShare> CreateAsync(PatchSpace space, SparseEntries list)
    {
        var (rows, read) = (await WorkerPool.RunAsync(() => space.OwnRows(list)), new bool[space.Basis.Count]);
        Array.ForEach(rows.Columns, column => read[column] = true);
        return new(rows, await space.HaloAsync(unknown => read[unknown]));
    }

    /// <summary>
    /// Adds the product to a slice. All patches call this, with a local vector that has its own entries.
    /// </summary>
    public async Task AddProductAsync(Complex[] x, Complex[] slice)
    {
        await halo.UpdateAsync(x);
        rows.AddProduct(x, slice);
    }
}
