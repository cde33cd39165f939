using AbemCluster.Geometry;
using AbemCluster.Geometry.Smoothing;
using AbemCluster.Jobs;

namespace AbemCluster.Storage;

/// <summary>The facets that a job's <see cref="FacetGaps"/> are measured from, at the end of its checkpoint.</summary>
internal static class FacetEncoding
{
    /// <summary>Null if there is no gap, or if no level is solved and the problem's own mesh is the facets.</summary>
    public static Mesh? FacetsToStore(this Job job) =>
        job.Problem.Gaps is var gaps && (job.State is null ? gaps.Facets != job.Problem.Mesh : gaps.Exist)
            ? gaps.Facets
            : null;

    public static ParcelWriter Facets(this ParcelWriter writer, Mesh? facets) =>
        facets is null ? writer : writer.Array(facets.Positions).Array(facets.AllCorners);

    /// <exception cref="InvalidDataException">The arrays are no mesh.</exception>
    public static FacetGaps Facets(this ParcelReader reader, int dimension)
    {
        var (vertices, corners) = (reader.Array<Point3>(), reader.Array<int>());
        return ProblemSettings.AreElements(vertices, corners, dimension)
            ? new(new(vertices, corners, dimension: dimension))
            : throw new InvalidDataException("Its facets are not a list of elements with finite corners.");
    }
}
