using AbemCluster.Geometry;

namespace AbemCluster.Summation.Multipole;

/// <summary>Tells whether a multipole sum on a mesh can do without blocks of low rank in its near part.</summary>
internal static class Crowding
{
    /// <summary>
    /// The most pairs of polynomials on small cells in one leaf, for each polynomial of the mesh. With those in the
    /// adjacent leaves, they add at most about a fifth to the near entries.
    /// </summary>
    private const double MostPairs = 10;

    /// <param name="mesh">The mesh.</param>
    /// <param name="wavenumber">k.</param>
    /// <param name="polynomials">The number on each element.</param>
    public static bool IsLow(Mesh mesh, double wavenumber, int polynomials)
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
        return polynomials * counts.Sum(leaf => Math.Pow(leaf.Value, 2)) <= MostPairs * mesh.ElementCount;
    }
}
