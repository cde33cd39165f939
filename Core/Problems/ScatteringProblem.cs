using AbemCluster.Geometry;

namespace AbemCluster.Problems;

/// <summary>A body in free space, and the waves that strike it.</summary>
public sealed class ScatteringProblem
{
    /// <summary>
    /// Creates the problem. All excitations share one matrix, and one mesh that is adapted to them all.
    /// </summary>
    /// <param name="mesh">The surface, in metres.</param>
    /// <param name="wavenumber">k, in radians per metre.</param>
    /// <param name="condition">The condition on the whole surface.</param>
    /// <param name="excitations">At least one incident field.</param>
    /// <exception cref="InputException">An argument is out of range.</exception>
    public ScatteringProblem(
        Mesh mesh,
        double wavenumber,
        BoundaryCondition condition,
        params IReadOnlyList<IncidentField> excitations
    )
    {
        ArgumentNullException.ThrowIfNull(mesh);
        ArgumentNullException.ThrowIfNull(excitations);
        InputException.Unless(
            double.IsFinite(wavenumber) && wavenumber > 0,
            $"The wavenumber k must be positive and finite, but is {wavenumber}."
        );
        InputException.Unless(Enum.IsDefined(condition), $"There is no boundary condition {condition}.");
        InputException.Unless(excitations.Count > 0, "A problem needs at least one incident field.");
        (Mesh, Wavenumber, Condition, Excitations) = (mesh, wavenumber, condition, [.. excitations]);
    }

    /// <summary>The surface.</summary>
    public Mesh Mesh { get; }

    /// <summary>k, in radians per metre.</summary>
    public double Wavenumber { get; }

    /// <summary>The condition on the surface.</summary>
    public BoundaryCondition Condition { get; }

    /// <summary>The incident fields. Results count them from 0.</summary>
    public IReadOnlyList<IncidentField> Excitations { get; }

    internal double Wavelength => 2 * Math.PI / Wavenumber;

    internal ScatteringProblem On(Mesh mesh) => new(mesh, Wavenumber, Condition, Excitations);
}
