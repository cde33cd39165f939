using AbemCluster.Geometry;

namespace AbemCluster.CommandLine;

/// <summary>The warnings about a mesh, whatever is solved on it.</summary>
internal static class MeshWarnings
{
    /// <summary>Length over height.</summary>
    private const double ThinnestElement = 50;

    public static IEnumerable<string> Of(Mesh mesh)
    {
        int[] rim = mesh.IsClosed ? [] : UnexplainedRim(mesh);
        return rim is not [] && CutPlanes.Of(mesh, rim) is [_, ..] planes
            ?
            [
                .. mesh.Warnings.Where(warning => !Hole.IsWarning(warning)),
                .. Flattening(mesh),
                Cut(mesh, rim, planes),
                .. Slivers(mesh),
            ]
            : [.. mesh.Warnings, .. Flattening(mesh), .. Screens(mesh, rim), .. Slivers(mesh)];
    }

    /// <summary>A sheet that ends on a closed body, or lies in a plane, is meant to have a rim.</summary>
    private static int[] UnexplainedRim(Mesh mesh)
    {
        int[] bodyOf = Body.OfElements(mesh);
        HashSet<int> fins =
        [
            .. from seam in mesh.Edges.Seams
            let bodies = seam.Select(side => bodyOf[mesh.Edges.ElementOf(side)])
            where bodies.Any(body => mesh.Bodies[body].IsClosed)
            from body in bodies
            select body,
        ];
        return Array.FindAll(mesh.Edges.RimSides, side =>
            mesh.Edges.ElementOf(side) is var element
            && !fins.Contains(bodyOf[element])
            && mesh.Mirrors.HoldingElement(mesh, element) == 0
        );
    }

    private static string Cut(Mesh mesh, int[] rim, MirrorPlane[] planes) =>
        $"{Openness(mesh, rim)} If it is a part of a symmetric body, add "
        + string.Join(' ', planes.Select(plane => $"--symmetry {plane.Equation}"))
        + ". If it stands on a floor or in a baffle, give that plane with --ground. If it should be a closed body, "
        + "mend the hole.";

    private static IEnumerable<string> Flattening(Mesh mesh)
    {
        if (mesh.IsFlattened)
        {
            yield return "The file has curved elements, which are made flat here. --surface auto keeps them curved, "
                + "and is the default of a run to a tolerance that states no degree.";
        }
    }

    private static IEnumerable<string> Screens(Mesh mesh, int[] rim)
    {
        if (rim is [])
        {
            yield break;
        }

        // Bodies with small holes have a warning of their own, and a sheet that stands on a ground is meant to be open.
        var (holes, bodyOf) = (Hole.OfBodies(mesh), Body.OfElements(mesh));
        bool[] isScreen =
        [
            .. mesh.Bodies.Zip(holes, (body, own) => own.Count == 0 && !body.ClosedBy(mesh).Ground.Exist),
        ];
        if (Array.FindAll(rim, side => isScreen[bodyOf[mesh.Edges.ElementOf(side)]]) is [_, ..] sides)
        {
            yield return $"{Openness(mesh, sides)} If it should be a closed body, mend the hole.";
        }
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
