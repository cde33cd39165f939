using AbemCluster.Geometry;
using AbemCluster.Levels;
using AbemCluster.Storage;

namespace AbemCluster.Formats.Results;

/// <summary>
/// A mesh and its true surface as field data of surface.vtu. Lagrange cells share no points and only approximate that
/// surface, so a run could not go on from them.
/// </summary>
internal static class MeshArrays
{
    public const string Vertices = "mesh_vertices",
        Corners = "mesh_corners";

    private const string Form = "chart_form",
        Nodes = "chart_nodes",
        Deviations = "chart_deviations",
        Planes = "chart_planes",
        Charts = "element_charts",
        Parts = "element_parts";

    public static IEnumerable<VtuArray> Of(SpooledMesh mesh)
    {
        yield return VtuArray.OfPoints(Vertices, mesh.Lists.Positions);
        yield return new(Corners, () => mesh.Lists.Corners.Select(corner => (double)corner), Type: "Int32");
        if (mesh.Problem.Mesh.Map.Atlas is not { } atlas)
        {
            yield break;
        }

        var parts = mesh.Lists.Places;
        yield return new(Form, () => [atlas.Degree, atlas.OnUnitSphere ? 1 : 0], Type: "Int32");
        yield return VtuArray.OfPoints(Nodes, atlas.Nodes.ToArray());
        yield return new(Charts, () => parts.Select(part => (double)part.Chart), Type: "Int32");
        yield return VtuArray.OfPoints(Parts, parts.SelectMany(part => new[] { part.A, part.B, part.C }));
        if (atlas.Planes is not [])
        {
            yield return new(
                Planes,
                () => atlas.Planes.SelectMany(plane => new[] { plane.Axis, plane.Position }),
                Components: 2
            );
        }

        if (atlas.Deviations is not [])
        {
            yield return new(Deviations, () => atlas.Deviations);
        }
    }

    /// <param name="surface">The file.</param>
    /// <param name="dimension">That of the elements.</param>
    /// <exception cref="InvalidDataException">The arrays are no map.</exception>
    public static ElementMap ToMap(VtuReader surface, int dimension)
    {
        if (!surface.Has(Form))
        {
            return ElementMap.Flat;
        }

        double[] form = [.. surface.Values(Form)];
        var parts = surface
            .Values(Charts)
            .Zip(surface.Points(Parts).Chunk(3), (chart, at) => new ChartPart((long)chart, at[0], at[1], at[2]));
        PlaneSettings[] planes =
        [
            .. from plane in surface.Has(Planes) ? surface.Values(Planes).Chunk(2) : []
            select new PlaneSettings((Coordinate)plane[0], plane[1], PlaneKind.Symmetry, Side: 1, IsUnfolded: true),
        ];
        return new MapSettings((int)form[0], form[1] != 0) { Planes = planes }.ToMap(
            dimension,
            surface.Points(Nodes),
            surface.Has(Deviations) ? [.. surface.Values(Deviations)] : [],
            [.. parts]
        );
    }
}
