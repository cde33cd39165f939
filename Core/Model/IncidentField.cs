using System.Runtime.CompilerServices;
using AbemCluster.Geometry;

namespace AbemCluster.Problems;

/// <summary>A wave that strikes the body, for the time factor exp(-iwt).</summary>
public abstract class IncidentField
{
    private protected IncidentField() { }

    /// <summary>The waves, sources and drives that it is the sum of.</summary>
    internal virtual IncidentField[] Terms => field ??= [this];

    internal PointSource[] Sources => field ??= [.. Terms.OfType<PointSource>()];

    /// <summary>Whether any load on the surface acts in it.</summary>
    internal bool DrivesSurface => Array.Exists(Terms, term => term is SurfaceDrive);

    internal bool Drives(SurfaceLoad load) =>
        Array.Exists(Terms, term => term is SurfaceDrive drive && drive.Case == load.Case);

    /// <summary>The field at a point.</summary>
    public abstract Complex Value(Point3 point, double wavenumber);

    /// <summary>The same in a fluid that may have loss.</summary>
    internal virtual Complex ValueAt(Point3 point, Complex wavenumber) => Traces(point, default, wavenumber).Value;

    internal abstract (Complex Value, Complex Derivative) Traces(Point3 point, Point3 along, Complex wavenumber);

    /// <summary>exp(ik length).</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    internal static Complex Travelled(Complex wavenumber, double length, double amplitude = 1) =>
        Complex.FromPolarCoordinates(
            wavenumber.Imaginary == 0 ? amplitude : amplitude * Math.Exp(-wavenumber.Imaginary * length),
            wavenumber.Real * length
        );

    /// <summary>The field's typical modulus on a surface.</summary>
    internal abstract double Amplitude(Mesh mesh, double wavenumber);
}
