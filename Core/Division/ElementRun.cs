using AbemCluster.Geometry;
using AbemCluster.Parallel;

namespace AbemCluster.Division;

/// <summary>What a patch needs of a run of elements to mark them and to close their refinement.</summary>
/// <param name="First">The number of the first.</param>
/// <param name="Corners">Their vertices, by their numbers in the whole mesh.</param>
/// <param name="Areas">Their areas.</param>
/// <param name="Indicators">The values that they are marked by.</param>
/// <param name="Dimension">The <see cref="Mesh.Dimension"/>.</param>
/// <param name="FirstSizeRatio">The <see cref="Mesh.FirstSizeRatio"/>.</param>
internal sealed record ElementRun(
    int First,
    int[] Corners,
    double[] Areas,
    double[] Indicators,
    int Dimension,
    double FirstSizeRatio
)
{
    public static ElementRun Of(Mesh mesh, double[] indicators, Part part)
    {
        // A run would not show which of its sides lie on seams, so one patch takes all of such a mesh.
        Range run =
            mesh.Edges.Seams.Count == 0 ? part.Of(mesh.ElementCount) : 0..(part.Of(1).Length * mesh.ElementCount);
        return new(
            run.Start.Value,
            [.. mesh.AllCorners.Slice(mesh.Dimension * run.Start.Value, mesh.Dimension * run.Length)],
            mesh.Areas[run],
            indicators[run],
            mesh.Dimension,
            mesh.FirstSizeRatio
        );
    }
}
