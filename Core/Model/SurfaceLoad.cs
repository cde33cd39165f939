using AbemCluster.Geometry;

namespace AbemCluster.Problems;

/// <summary>
/// A velocity or a pressure that drives a part of the surface. It is the product of its amplitude and all that it has
/// of a table, an axis and a field. Of a vector, the component into the medium counts.
/// </summary>
internal sealed record SurfaceLoad(Complex Amplitude)
{
    /// <summary>The load case in which it acts; null for that of the plain <see cref="SurfaceDrive"/>.</summary>
    public string? Case { get; init; }

    public FrequencyTable? Table { get; init; }

    /// <summary>The unit vector along which the part moves as a whole.</summary>
    public Point3? Axis { get; init; }

    public VelocityField? Field { get; init; }

    public bool IsUniform => Axis is null && Field is null;

    /// <summary>All of the product that does not depend on the place.</summary>
    public Complex Factor(double hertz) => Amplitude * (Table?.At(hertz) ?? 1) * (Field?.Factor(hertz) ?? 1);

    /// <summary>Tables and fields are compared by their names, since each copy of a problem has its own.</summary>
    public bool IsLike(SurfaceLoad other) =>
        (Amplitude, Case, Axis, Table?.Name, Field?.Name)
        == (other.Amplitude, other.Case, other.Axis, other.Table?.Name, other.Field?.Name);
}
