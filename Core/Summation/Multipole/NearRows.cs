using System.Numerics;
using AbemCluster.Geometry;
using AbemCluster.Hardware;

namespace AbemCluster.Summation.Multipole;

/// <summary>Makes an <see cref="INearRow"/> for each thread.</summary>
/// <param name="near">The pairs.</param>
/// <param name="mesh">The mesh of the trial cells.</param>
/// <param name="createTerms">Makes the integrators of close pairs.</param>
/// <param name="accuracy">It gives the precision and the width.</param>
internal sealed class NearRows(NearPairs near, Mesh mesh, Func<PairTerm[]> createTerms, Accuracy accuracy)
    : IPrecisionFactory<INearRow>
{
    private readonly int[] cellOfElement = Indexing.Inverse(mesh.ElementsInSpatialOrder);

    public NearPairs Pairs => near;

    public Mesh Mesh => mesh;

    public INearRow Create() => Precision.Create(accuracy, this);

    public INearRow Create<TLanes, T>()
        where TLanes : struct, ILanes<TLanes, T>
        where T : unmanaged, IFloatingPointIeee754<T> =>
        new NearRow<TLanes, T>(
            near,
            mesh,
            createTerms(),
            near.Rows.Functions.Slopes is null || near.Columns.Functions.Slopes is null
                ? null
                : new(near, mesh, cellOfElement)
        );
}
