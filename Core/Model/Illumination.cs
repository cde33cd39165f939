using AbemCluster.Geometry;
using AbemCluster.Kernels;

namespace AbemCluster.Problems;

/// <summary>An incident field in the fluid where it starts, together with its reflections in the ground.</summary>
/// <param name="Field">The field without its reflections.</param>
/// <param name="Region">That fluid's number among the <see cref="Regions"/>.</param>
/// <param name="Wavenumber">k in that fluid.</param>
/// <param name="Images">The identity, and the reflections.</param>
internal readonly record struct Illumination(IncidentField Field, int Region, Complex Wavenumber, Reflection[] Images)
{
    public Complex Value(Point3 point)
    {
        Complex sum = Field.ValueAt(point, Wavenumber);
        foreach (var image in Images.AsSpan(1))
        {
            sum += image.Sign * Field.ValueAt(image.Of(point), Wavenumber);
        }

        return sum;
    }

    public (Complex Value, Complex Derivative) Traces(Point3 point, Point3 along)
    {
        var (value, derivative) = Field.Traces(point, along, Wavenumber);
        foreach (var image in Images.AsSpan(1))
        {
            var reflected = Field.Traces(image.Of(point), image.OfVector(along), Wavenumber);
            (value, derivative) = (
                value + (image.Sign * reflected.Value),
                derivative + (image.Sign * reflected.Derivative)
            );
        }

        return (value, derivative);
    }

    /// <summary>Only a source in the medium has one.</summary>
    public Complex FarField(Point3 direction)
    {
        Complex sum = 0;
        foreach (var source in Region == Regions.Medium ? Field.Sources : [])
        {
            Complex factor = Wave.FarFieldOfSource(source.Dimension, Wavenumber) * source.Strength.At(Wavenumber.Real);
            foreach (var image in Images)
            {
                sum +=
                    factor * IncidentField.Travelled(Wavenumber, -direction.Dot(image.Of(source.Position)), image.Sign);
            }
        }

        return sum;
    }

    /// <summary>The field's typical modulus on a surface.</summary>
    public double Amplitude(Mesh mesh)
    {
        double travelled =
            Field.Sources.Length > 0
                ? Math.Sqrt(Field.Sources.Min(source => mesh.Bounds.SquaredDistanceTo(source.Position)))
            : Field is PlaneWave wave ? wave.Direction.Dot(mesh.Bounds.Centre)
            : 0;
        return Field.Amplitude(mesh, Wavenumber.Real) * Math.Exp(-Wavenumber.Imaginary * travelled);
    }
}
