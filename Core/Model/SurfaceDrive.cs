using AbemCluster.Geometry;

namespace AbemCluster.Problems;

/// <summary>
/// The excitation with no incident wave, in which the surface itself radiates with the velocities and pressures of its
/// <see cref="ScatteringProblem.Conditions"/>.
/// </summary>
public sealed class SurfaceDrive : IncidentField
{
    /// <summary>The <see cref="SurfaceLoad.Case"/> of the loads that act.</summary>
    internal string? Case { get; init; }

    /// <inheritdoc/>
    public override Complex Value(Point3 point, double wavenumber) => 0;

    internal override (Complex Value, Complex Derivative) Traces(Point3 point, Point3 along, Complex wavenumber) =>
        default;

    internal override double Amplitude(Mesh mesh, double wavenumber) => 0;
}
