using AbemCluster.Geometry;

namespace AbemCluster.Problems;

/// <summary>The wave exp(ik a.x). Its amplitude is 1, which in a medium with loss holds at the origin.</summary>
public sealed class PlaneWave : IncidentField
{
    /// <summary>
    /// Creates the wave that travels along <paramref name="direction"/>, which need not be a unit vector.
    /// </summary>
    /// <exception cref="InputException">The direction is zero or not finite.</exception>
    public PlaneWave(Point3 direction)
    {
        GivenDirection = direction;
        Direction = direction.AsDirection();
    }

    /// <summary>The unit vector a along which the wave travels.</summary>
    public Point3 Direction { get; }

    /// <summary>
    /// The direction before it was normalised. A copy made from it has the same unit vector to the last bit.
    /// </summary>
    internal Point3 GivenDirection { get; }

    /// <inheritdoc/>
    public override Complex Value(Point3 point, double wavenumber) => ValueAt(point, wavenumber);

    internal override Complex ValueAt(Point3 point, Complex wavenumber) => Travelled(wavenumber, Direction.Dot(point));

    internal override (Complex Value, Complex Derivative) Traces(Point3 point, Point3 along, Complex wavenumber)
    {
        Complex value = ValueAt(point, wavenumber);
        return (value, Complex.ImaginaryOne * wavenumber * Direction.Dot(along) * value);
    }

    internal override double Amplitude(Mesh mesh, double wavenumber) => 1;
}
