using AbemCluster.Estimation;
using AbemCluster.Fields;
using AbemCluster.Geometry;

namespace AbemCluster.Jobs;

/// <summary>How a sweep is solved and written.</summary>
internal enum SweepMode
{
    /// <summary>Each wavenumber is a run of its own, with a result folder of its own.</summary>
    Folders,

    /// <summary>Each is solved, from the mesh of a neighbour where that helps. There is one result.</summary>
    Solve,

    /// <summary>Some are solved in that way, and the others are interpolated.</summary>
    Interpolate,
}

/// <summary>
/// What each run of a compact sweep evaluates beside the user's targets. It is the same at every wavenumber.
/// </summary>
/// <param name="Order">That of the <see cref="EmissionRule"/>.</param>
/// <param name="Directions">The <see cref="Probes.DirectionCount"/> for the norm of the far field, or 0.</param>
/// <param name="CavityPoints">Points in all parts of the fluid, which show resonances that hardly radiate.</param>
internal sealed record Sampling(int? Order, int Directions, Point3[] CavityPoints)
{
    /// <summary>Whether this run gives the report its pictures.</summary>
    public bool HasPictures { get; init; }

    /// <summary>Whether it starts from a mesh that was adapted at another wavenumber.</summary>
    public bool StartsAdapted { get; init; }

    public Point3[] FarDirections(Mesh mesh) => Directions == 0 ? [] : Probes.FarDirections(mesh, Directions);
}

/// <summary>
/// The field at the targets of a <see cref="Sampling"/>, in the layout of a <see cref="FieldEvaluation"/>.
/// </summary>
internal sealed record SampledFields(Complex[] OfEmission, Complex[] Far, Complex[] InCavities);
