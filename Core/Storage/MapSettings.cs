using System.Text.Json.Serialization;
using AbemCluster.Geometry;

namespace AbemCluster.Storage;

/// <summary>All of a curved mesh's <see cref="ElementMap"/> but its long arrays.</summary>
/// <param name="Degree">That of the charts.</param>
/// <param name="OnUnitSphere">Whether their points are projected on the unit sphere.</param>
internal sealed record MapSettings(int Degree, bool OnUnitSphere) : StoredSettings
{
    /// <summary>The <see cref="Atlas.Planes"/>.</summary>
    [JsonIgnore(Condition = JsonIgnoreCondition.WhenWritingDefault)]
    public PlaneSettings[]? Planes { get; init; }

    /// <summary>None if the map is flat.</summary>
    public static MapSettings? Of(ElementMap map) =>
        map.Atlas is { } atlas
            ? new(atlas.Degree, atlas.OnUnitSphere) { Planes = PlaneSettings.Of(atlas.Planes) }
            : null;

    /// <exception cref="InvalidDataException">The arrays are no map.</exception>
    public ElementMap ToMap(int dimension, Point3[] nodes, double[] deviations, ChartPart[] parts)
    {
        int each =
            Degree is >= 1 and <= ElementPolynomial.HighestDegree && dimension is 1 or 2
                ? ElementPolynomial.NodeCount(dimension, Degree)
                : throw new InvalidDataException("Its curved elements have no known degree.");
        var (charts, planes) = (nodes.Length / each, PlaneSettings.ToPlanes(Planes));
        return
            nodes.Length % each == 0
            && (deviations.Length == 0 || deviations.Length == charts)
            && Array.TrueForAll(nodes, node => node.IsFinite)
            && Array.TrueForAll(parts, part =>
                (ulong)part.Chart < (ulong)charts << planes.Length && (part.A + part.B + part.C).IsFinite
            )
            ? new(
                new Atlas(dimension, Degree, nodes) { OnUnitSphere = OnUnitSphere, Deviations = deviations }.Mirrored(
                    planes
                ),
                parts
            )
            : throw new InvalidDataException("Its curved elements do not lie on its surface.");
    }
}
