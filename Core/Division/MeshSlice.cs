using AbemCluster.Geometry;
using AbemCluster.Parallel;
using AbemCluster.Spooling;

namespace AbemCluster.Division;

/// <summary>
/// What a patch is sent of a mesh: a run of its elements, and slices of the arrays that they point into.
/// </summary>
/// <param name="Outline">The problem without its elements.</param>
/// <param name="Counts">The sizes of the whole mesh.</param>
/// <param name="First">The number of the run's first element.</param>
/// <param name="Lists">The run's elements, and a slice of the positions.</param>
/// <param name="Traits">A slice of those of the base mesh's elements.</param>
internal sealed record MeshSlice(
    ProblemOutline Outline,
    MeshCounts Counts,
    int First,
    MeshLists Lists,
    SpooledArray<ElementTraits> Traits
)
{
    /// <summary>A slice of each of some solutions' nodal values.</summary>
    public SpooledArray<Complex>[] Solutions { get; init; } = [];

    /// <summary>Some lists with values for each element of the run.</summary>
    public SpooledArray<double>[] Values { get; init; } = [];

    /// <summary>Fetches the positions and traits that other patches were sent. All patches call this.</summary>
    public async Task<ElementRun> ToRunAsync(Collectives patches)
    {
        var (vertices, corners) = ProblemOutline.Numbered(Lists.Corners.ToArray());
        return ToRun(
            vertices,
            corners,
            await Scatter.FetchAsync(patches, Lists.Positions.ToArray(), vertices),
            await Scatter.FetchAsync(patches, Traits.ToArray(), Lists.Roots.ToArray()),
            patches
        );
    }

    /// <summary>For a slice that has all positions and traits. Only those of the run are read.</summary>
    public ElementRun ToRun()
    {
        var (vertices, corners) = ProblemOutline.Numbered(Lists.Corners.ToArray());
        return ToRun(
            vertices,
            corners,
            Lists.Positions.At(vertices),
            Traits.At(Lists.Roots.ToArray()),
            Collectives.Alone
        );
    }

    private ElementRun ToRun(
        int[] vertices,
        int[] corners,
        Point3[] positions,
        ElementTraits[] traits,
        Collectives patches
    ) =>
        new(
            Outline,
            Outline.On(new(positions, corners, Lists.Places.ToArray(), traits), (0..traits.Length).Indices()),
            patches
        )
        {
            Counts = Counts,
            First = First,
            Vertices = vertices,
            Edges = Lists.Edges.ToArray(),
            Roots = Lists.Roots.ToArray(),
        };
}
