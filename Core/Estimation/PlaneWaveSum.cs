using System.Runtime.CompilerServices;
using AbemCluster.Geometry;
using AbemCluster.Hardware;
using AbemCluster.Problems;

namespace AbemCluster.Estimation;

/// <summary>Plane waves with complex strengths as one field, so that they share their quadrature points.</summary>
internal sealed class PlaneWaveSum((Point3 Direction, Complex Strength)[] waves) : IncidentField
{
    public override Complex Value(Point3 point, double wavenumber) => ValueAt(point, wavenumber);

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    internal override (Complex Value, Complex Derivative) Traces(Point3 point, Point3 along, Complex wavenumber)
    {
        Complex value = 0,
            slope = 0;
        foreach (ref readonly var wave in waves.AsSpan())
        {
            Complex term = wave.Strength * Travelled(wavenumber, wave.Direction.Dot(point));
            value += term;
            slope += ComplexVectors.Times(wave.Direction.Dot(along), term);
        }

        return (value, Complex.ImaginaryOne * wavenumber * slope);
    }

    internal override double Amplitude(Mesh mesh, double wavenumber) =>
        Math.Sqrt(waves.Sum(wave => ComplexVectors.Square(wave.Strength)));
}
