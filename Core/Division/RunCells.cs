using AbemCluster.Geometry;
using AbemCluster.Parallel;
using AbemCluster.Spooling;

namespace AbemCluster.Division;

/// <summary>
/// A patch's run of elements, which it is sent and answers for, and its cells, which it works on. Values pass between
/// the two. All patches call each task together.
/// </summary>
internal sealed class RunCells
{
    private readonly Scatter scatter;

    private RunCells(ElementRun run, Scatter scatter, ProblemPiece piece) =>
        (Run, this.scatter, Piece) = (run, scatter, piece);

    public ElementRun Run { get; }

    public ProblemPiece Piece { get; }

    /// <summary>Finds the spatial order, and gives each patch its part of the tiles.</summary>
    /// <param name="run">This patch's elements.</param>
    /// <param name="together">So many consecutive elements have one parent, and stay together in halos.</param>
    public static async Task<RunCells> OfAsync(ElementRun run, int together = 1)
    {
        var (scatter, first, tileLengths) = await OrderAsync(run);
        var cells = await scatter.FetchAsync(Array.ConvertAll(run.Elements, run.Record));
        for (int cell = 0; cell < cells.Length; cell++)
        {
            cells[cell] = cells[cell] with { Cell = first + cell };
        }

        bool hasHalos = run.Patches.Size > 1 && !run.Outline.Scene.IsIndivisible;
        Extent[] extents = hasHalos ? await scatter.FetchAsync(Extents(run.Mesh, together)) : [];
        return new(run, scatter, new(run.Outline, cells, extents, tileLengths));
    }

    /// <summary>For each element of a run, its place in the spatial order.</summary>
    public static async Task<int[]> CellsOfAsync(ElementRun run)
    {
        var (scatter, first, tileLengths) = await OrderAsync(run);
        return await scatter.DepositAsync((first..(first + tileLengths.Sum())).Indices());
    }

    /// <summary>For each element of a mesh, with so many consecutive ones taken together.</summary>
    public static Extent[] Extents(Mesh mesh, int together) =>
        [
            .. from family in mesh.Elements.Chunk(together)
            let extent = new Extent(
                family.Aggregate(Box.Empty, (box, one) => box.Union(one.Bounds).Union(mesh.Map.Bounds(one))),
                family.Max(one => one.Radius)
            )
            from _ in family
            select extent,
        ];

    /// <summary>From a few values for each element of the run to those for each own cell.</summary>
    public Task<T[]> OnCellsAsync<T>(T[] onRun, int width)
        where T : unmanaged => scatter.FetchAsync(onRun, width);

    /// <summary>The way back, with one value each.</summary>
    public Task<double[]> OnRunAsync(double[] onCells) => scatter.DepositAsync(onCells);

    /// <summary>From slices of some solutions' nodal values to their values on the own cells.</summary>
    public async Task<Complex[][]> OnCellsAsync(SpooledArray<Complex>[] slices) =>
        await MoveAsync(await Run.Nodes.FetchAsync(slices), scatter.FetchAsync);

    /// <summary>The way back.</summary>
    public async Task<SpooledArray<Complex>[]> ToSlicesAsync(Complex[][] onCells) =>
        await Run.Nodes.DepositAsync(await MoveAsync(onCells, scatter.DepositAsync));

    private static async Task<(Scatter Scatter, int FirstCell, int[] TileLengths)> OrderAsync(ElementRun run)
    {
        var (patches, count) = (run.Patches, run.Counts.Elements);
        var (elements, tileLengths) = await SharedOrder.OfAsync(
            Array.ConvertAll(run.Mesh.Elements, element => element.Centroid),
            run.First,
            count,
            PatchMesh.LongestTile(count, run.Nodes.Width),
            patches
        );
        int first = (await patches.AllGatherAsync(elements.Length))[..patches.Rank].Sum();
        return (await Scatter.CreateAsync(patches, run.Mesh.ElementCount, elements), first, tileLengths);
    }

    private async Task<Complex[][]> MoveAsync(Complex[][] all, Func<Complex[], int, Task<Complex[]>> move)
    {
        for (int index = 0; index < all.Length; index++)
        {
            Complex[] moved = await move(all[index], Run.Nodes.Width);
            all[index] = Run.Nodes.Extra == 0 ? moved : [.. moved, .. all[index].AsSpan(^Run.Nodes.Extra)];
        }

        return all;
    }
}
