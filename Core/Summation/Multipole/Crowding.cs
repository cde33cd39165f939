using AbemCluster.Geometry;
using AbemCluster.Parallel;

namespace AbemCluster.Summation.Multipole;

/// <summary>Tells whether a multipole sum on a mesh can do without blocks of low rank in its near part.</summary>
internal static class Crowding
{
    /// <summary>
    /// The most pairs of polynomials on small cells in one leaf, for each polynomial of the mesh. With those in the
    /// adjacent leaves, they add at most about a fifth to the near entries.
    /// </summary>
    private const double MostPairs = 10;

    /// <param name="mesh">This patch's elements. All patches call this.</param>
    /// <param name="wavenumber">k.</param>
    /// <param name="polynomials">The number on each element.</param>
    /// <param name="patches">The patches.</param>
    public static async Task<bool> IsLowAsync(Mesh mesh, double wavenumber, int polynomials, Collectives patches)
    {
        double side = Math.PI / Math.Abs(wavenumber);
        if (mesh.Dimension == 2 || mesh.Diameter <= 3 * side)
        {
            return false;
        }

        var boxes = new BoxGrid(mesh.Bounds.Low, side, 1);
        var counts = mesh
            .Elements.Where(element => element.Radius <= CellPoints.Small * side)
            .CountBy(element => boxes.LeafOf(element.Centroid));
        var met = await patches.AllToAllAsync(
            counts.Select(leaf => (Leaf: leaf.Key.MortonKey, Count: leaf.Value)),
            one => (int)(one.Leaf % patches.Size)
        );
        long pairs = met.SelectMany(list => list)
            .AggregateBy(one => one.Leaf, 0L, (sum, one) => sum + one.Count)
            .Sum(leaf => leaf.Value * leaf.Value);
        return polynomials * (double)(await patches.AllGatherAsync(pairs)).Sum() <= MostPairs * mesh.Scene.Elements;
    }
}
