using AbemCluster.Equations;
using AbemCluster.Geometry;
using AbemCluster.Hardware;
using AbemCluster.Parallel;

namespace AbemCluster.Division;

/// <summary>
/// What a patch owns of a problem: a run of the mesh's cells. It fetches its halo from the others.
/// </summary>
/// <param name="Outline">The problem without its elements.</param>
/// <param name="Cells">The patch's own cells.</param>
/// <param name="Extents">The extent of each; none if no patch will have a halo.</param>
/// <param name="TileLengths">The tiles that they make.</param>
internal sealed record ProblemPiece(ProblemOutline Outline, ElementRecord[] Cells, Extent[] Extents, int[] TileLengths)
{
    /// <summary>The problem on the whole mesh. All patches call this.</summary>
    public async Task<PatchProblem> OnWholeMeshAsync(Collectives patches)
    {
        var partition = await Partition.CreateAsync(patches, TileLengths);
        return await OnAsync(await patches.ConcatenateAsync(Cells), partition, isWhole: true);
    }

    /// <summary>
    /// The problem on the own cells, those near to some places, and one more ring around all those. Every function on a
    /// cell inside that ring has its whole support. All patches call this.
    /// </summary>
    /// <param name="patches">The patches.</param>
    /// <param name="zone">What counts as near.</param>
    /// <param name="places">By default, the own cells.</param>
    public async Task<PatchProblem> WithHaloAsync(Collectives patches, NearZone zone, Extent[]? places = null)
    {
        var partition = await Partition.CreateAsync(patches, TileLengths);
        if (patches.Size == 1 || Outline.Scene.IsIndivisible || partition.HasEmptySlice)
        {
            return await OnWholeMeshAsync(patches);
        }

        var (cells, _) = await CellsAroundAsync(partition, zone, places ?? Extents);
        var local = await OnAsync(cells, partition, isWhole: false);

        // A narrow screen may have no inner vertex there, and so no unknown.
        var mesh = local.Mesh.Mesh;
        return await patches.AllAsync(mesh.Edges.RimVertices.Count() < mesh.Positions.Length)
            ? local
            : await OnWholeMeshAsync(patches);
    }

    /// <summary>
    /// The cells that <see cref="WithHaloAsync"/> takes, and their extents. The patch has some of its own.
    /// </summary>
    public async Task<(ElementRecord[] Cells, Extent[] Extents)> CellsAroundAsync(
        Partition partition,
        NearZone zone,
        Extent[] places
    )
    {
        var near = await HaloSearch.NearAsync(Extents, partition, places, zone);
        var ring = await HaloSearch.NearAsync(
            Extents,
            partition,
            [.. Extents, .. near.Select(cell => cell.Extent)],
            NearZone.Touching
        );
        int[] numbers = Indexing.Union(partition.Slice.Indices(), Array.ConvertAll(ring, cell => cell.Number));
        var (cells, first) = (
            new ElementRecord[numbers.Length],
            Array.BinarySearch(numbers, partition.Slice.Start.Value)
        );
        Cells.CopyTo(cells, first);
        await (await PatchMesh.HaloOfAsync(numbers, partition)).UpdateAsync(cells);
        var others = Array.ConvertAll(ring, cell => cell.Extent);
        return (cells, [.. others.AsSpan(..first), .. Extents, .. others.AsSpan(first)]);
    }

    private Task<PatchProblem> OnAsync(ElementRecord[] cells, Partition partition, bool isWhole) =>
        WorkerPool.RunAsync(() =>
        {
            var (problem, _) = Outline.On(cells);
            var mesh = new PatchMesh(problem.Mesh, Array.ConvertAll(cells, cell => cell.Cell), partition);
            return new PatchProblem(this, Formulation.For(problem), mesh, isWhole);
        });
}
