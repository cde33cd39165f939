using AbemCluster.Division;
using AbemCluster.Equations;
using AbemCluster.Parallel;
using AbemCluster.Problems;
using AbemCluster.Summation.Multipole;

namespace AbemCluster.Patches;

/// <summary>Predicts the size of a multipole matrix. It makes the space on a few tiles and their halos only.</summary>
internal static class SampledSize
{
    /// <summary>Null if plane waves do not apply there. All patches call this.</summary>
    public static async Task<double?> PredictAsync(PredictRequest request, Collectives patches)
    {
        var (run, accuracy) = (await request.Mesh.ToRunAsync(patches), request.Accuracy);
        var summation = new MultipoleSummation(accuracy, accuracy.Compression ?? 0);
        List<(double Bytes, int Cells)> own = [];
        foreach (var (around, tile) in await SamplesAsync(run, NearZone.Of(run.Problem, accuracy)))
        {
            var terms = Formulation.For(around).Layers[0];
            var near =
                terms.Space.Count == 0 ? null : await summation.PredictNearAsync(terms, [tile], patches.Cancellation);
            own.Add(((near?.PerCell ?? double.NaN) * tile.Length, tile.Length));
        }

        var all = await patches.ConcatenateAsync(own.ToArray());
        double perCell = all.Sum(sample => sample.Bytes) / all.Sum(sample => sample.Cells);
        return double.IsNaN(perCell)
            ? null
            : (perCell * run.Counts.Elements)
                + await summation.PredictFarAsync(run.Mesh, run.Problem.Wavenumber, patches);
    }

    /// <summary>
    /// For each own tile of the sample, the problem on it and its halo, and where it lies among those cells.
    /// </summary>
    private static async Task<List<(ScatteringProblem Problem, Range Tile)>> SamplesAsync(ElementRun run, NearZone zone)
    {
        var (patches, piece) = (run.Patches, (await RunCells.OfAsync(run)).Piece);
        var partition = await Partition.CreateAsync(patches, piece.TileLengths);
        int[] counts = await patches.AllGatherAsync(partition.Runs.Length);
        Range[] tiles =
        [
            .. from number in MultipoleSummation.Sample((0..counts.Sum()).Indices())
            select number - counts[..patches.Rank].Sum() into tile
            where tile >= 0 && tile < partition.Runs.Length
            select partition.Runs[tile],
        ];
        if (patches.Size == 1)
        {
            Extent[] ofElements = RunCells.Extents(run.Mesh, together: 1);
            return Around(piece.Cells, Array.ConvertAll(piece.Cells, cell => ofElements[cell.Element]));
        }

        if (partition.HasEmptySlice)
        {
            return Around(await patches.ConcatenateAsync(piece.Cells), await patches.ConcatenateAsync(piece.Extents));
        }

        var (held, ofHeld) = await piece.CellsAroundAsync(
            partition,
            zone,
            [.. tiles.SelectMany(tile => piece.Extents[tile])]
        );
        return Around(held, ofHeld);

        List<(ScatteringProblem, Range)> Around(ElementRecord[] cells, Extent[] extents)
        {
            var (near, touching) = (new HaloSearch(extents, zone), new HaloSearch(extents, NearZone.Touching));
            int firstOwn = Array.FindIndex(cells, cell => cell.Cell == partition.Slice.Start.Value);
            return
            [
                .. from tile in tiles
                let start = firstOwn + tile.Start.Value
                let some = touching.Near(near.Near(extents[start..(start + tile.Length)]).Select(cell => extents[cell]))
                let first = Array.BinarySearch(some, start)
                select (
                    piece.Outline.On(Array.ConvertAll(some, cell => cells[cell])).Problem,
                    first..(first + tile.Length)
                ),
            ];
        }
    }
}
