using AbemCluster.Geometry;

namespace AbemCluster.CommandLine;

/// <summary>The warnings about a mesh, whatever is solved on it.</summary>
internal static class MeshWarnings
{
    /// <summary>Length over height.</summary>
    private const double ThinnestElement = 50;

    public static IEnumerable<string> Of(Mesh mesh) =>
        Cuts(mesh) is { } cut
            ? [.. mesh.Warnings.Where(warning => !Hole.IsWarning(warning)), .. Flattening(mesh), cut, .. Slivers(mesh)]
            : [.. mesh.Warnings, .. Flattening(mesh), .. Screens(mesh), .. Slivers(mesh)];

    /// <summary>The warning for a mesh that planes round it would close; otherwise null.</summary>
    private static string? Cuts(Mesh mesh) =>
        !mesh.IsClosed && CutPlanes.Of(mesh) is [_, ..] planes
            ? $"{Openness(mesh, mesh.Edges.RimSides)} If it is a part of a symmetric body, add "
                + $"{string.Join(' ', planes.Select(plane => $"--symmetry {plane.Equation}"))}. "
 + "If it stands on a floor or in a baffle, give that plane with --ground. If it should be a closed "
                + "body, mend the hole."
            : null;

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
        HashSet<int> joined =
        [
            .. mesh
                .Edges.Seams.SelectMany(seam => seam)
                .Concat(mesh.Edges.OnMirrors.Where(side => mesh.Mirrors.Ground.Closing(mesh, side) != 0))
                .Select(side => bodyOf[mesh.Edges.ElementOf(side)]),
        ];
        int[] sides = Array.FindAll(mesh.Edges.RimSides, side => IsScreen(mesh.Edges.ElementOf(side)));
        if (sides.Length > 0)
        {
            yield return $"{Openness(mesh, sides)} If it should be a closed body, mend the hole.";
        }

        // A sheet that stands on something, or lies in a plane, is meant to be open.
        bool IsScreen(int element) =>
            holes[bodyOf[element]].Count == 0
            && !joined.Contains(bodyOf[element])
            && mesh.Mirrors.HoldingElement(mesh, element) == 0;
    }

    private static string Openness(Mesh mesh, int[] rim) =>
        (
            mesh.Dimension == 2
                ? $"The curve is open, with {rim.Length} ends"
                : $"The surface is open, with a rim of {rim.Length} edges"
        ) + $", one at {mesh.Place(mesh.Positions[mesh.AllCorners[rim[0]]])}. It is solved as a thin screen.";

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
