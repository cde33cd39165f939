using AbemCluster.Geometry;
using AbemCluster.Hardware;
using AbemCluster.Parallel;
using AbemCluster.Spaces;
using AbemCluster.Summation;

namespace AbemCluster.Operators;

/// <summary>
/// A patch's blocks of one fluid's operator on its <see cref="BoundaryBasis"/>, as they act on the problem's own basis.
/// Every patch holds the whole mesh.
/// </summary>
internal sealed class BoundaryBlocks(BoundaryBasis boundary, IBlocks[] blocks) : IBlocks
{
    public long Bytes => blocks.Sum(kind => kind.Bytes);

    public double LargestEntry => boundary.Gain * blocks.Select(kind => kind.LargestEntry).Aggregate(Math.Max);

    public INearMatrix? Near => blocks[0].Near is { } near ? new BoundaryNearMatrix(boundary, near) : null;

    /// <summary>All patches call this.</summary>
    public static async Task<IBlocks> CreateAsync(
        LayerTerms layers,
        Accuracy accuracy,
        Collectives patches,
        Arena arena
    )
    {
        var (boundary, terms) = await WorkerPool.RunAsync(() => layers.OnBoundary(withTouching: true));
        var mesh = await PatchMesh.OfWholeAsync(
            terms.Space.Mesh,
            terms.Space.Parts.Sum(part => part.Shape.Count),
            patches
        );
        return new BoundaryBlocks(
            boundary,
            await Summations.For(accuracy, terms.Space).BlocksOfAsync(terms, mesh, arena)
        );
    }

    public async Task AssembleAsync(CancellationToken cancellation)
    {
        foreach (var kind in blocks)
        {
            await kind.AssembleAsync(cancellation);
        }
    }

    public void MarkUnknowns(bool[] touched) => Array.Fill(touched, true);

    public async Task AddProductAsync(Complex[] x, SummationGrid grid, Complex[] product, Collectives patches)
    {
        Complex[] copy = boundary.Copy(x),
            terms = new Complex[copy.Length];
        foreach (var kind in blocks)
        {
            await kind.AddProductAsync(copy, grid, terms, patches);
        }

        // A row is weighted once it is complete, so that its rounding does not depend on the patches.
        int rows = boundary.Basis.Order.Leading,
            row = patches.Part.Of(rows).Start.Value;
        foreach (var sum in await patches.ReduceScatterAsync(terms[..rows]))
        {
            if (boundary.LinkOf(row++) is (var unknown, _, not 0 and var weight))
            {
                product[unknown] += grid.Round(weight * sum.Real, weight * sum.Imaginary);
            }
        }
    }
}
