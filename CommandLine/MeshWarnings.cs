using AbemCluster.Geometry;

namespace AbemCluster.CommandLine;

/// <summary>The warnings about a mesh, whatever is solved on it.</summary>
internal static class MeshWarnings
{
    /// <summary>Length over height.</summary>
    private const double ThinnestElement = 50;

    public static IEnumerable<string> Of(Mesh mesh) =>
        [.. mesh.Warnings, .. Flattening(mesh), .. Screens(mesh), .. Slivers(mesh)];

    private static IEnumerable<string> Flattening(Mesh mesh)
    {
        if (mesh.IsFlattened)
        {
            yield return "The file has curved elements, which are made flat here. --surface auto keeps them curved, "
                + "and is the default of a run to a tolerance that states no degree.";
        }
    }

    private static IEnumerable<string> Screens(Mesh mesh)
    {
        if (mesh.IsClosed)
        {
            yield break;
        }

        // Bodies with small holes have a warning of their own.
        var (holes, bodyOf) = (Hole.OfBodies(mesh), Body.OfElements(mesh));
        int[] sides = Array.FindAll(mesh.Edges.RimSides, side => holes[bodyOf[mesh.Edges.ElementOf(side)]].Count == 0);
        if (sides.Length > 0)
        {
            string rim =
                mesh.Dimension == 2
                    ? $"curve is open, with {sides.Length} ends"
                    : $"surface is open, with a rim of {sides.Length} edges";
            yield return $"The {rim}, one at {mesh.Place(mesh.Positions[mesh.AllCorners[sides[0]]])}. It is "
                + "solved as a thin screen. If it should be a closed body, mend the hole.";
        }
    }

    private static IEnumerable<string> Slivers(Mesh mesh)
    {
        int count = mesh.Dimension == 2 ? 0 : mesh.Elements.Count(element => element.Thinness > ThinnestElement);
        if (count > 0)
        {
            yield return $"{count} triangles are over {ThinnestElement} times as long as high, the thinnest at "
                + $"{mesh.Place(mesh.Elements.MaxBy(element => element.Thinness).Centroid)}. They make the "
                + "run slow and eta^2 erratic. Remesh if you can.";
        }
    }
}
