using AbemCluster.Geometry;
using AbemCluster.Kernels;
using MathNet.Numerics;

namespace AbemCluster.Problems;

/// <summary>
/// The field G of a point: exp(ikr) / (4 pi r), or in the plane (i / 4) H0(kr), which at k = 0 is -ln(r) / (2 pi).
/// </summary>
public sealed class PointSource : IncidentField
{
    /// <summary>Creates the source, for a mesh of the given <see cref="Mesh.Dimension"/>.</summary>
    /// <exception cref="InputException">The position is not finite, or the dimension is not 2 or 3.</exception>
    public PointSource(Point3 position, int dimension = 3)
    {
        InputException.Unless(
            position.Length <= ProblemChecks.FarthestPoint,
            $"The source at {position} is not finite, or farther away than 1e9."
        );
        InputException.Unless(dimension is 2 or 3, $"A source has the dimension 2 or 3, not {dimension}.");
        (Position, Dimension) = (position, dimension);
    }

    /// <summary>The position, in metres.</summary>
    public Point3 Position { get; }

    /// <summary>3 for a point in space, 2 for a point in the plane.</summary>
    public int Dimension { get; }

    internal SourceStrength Strength { get; init; } = SourceStrength.One;

    /// <inheritdoc/>
    public override Complex Value(Point3 point, double wavenumber) => ValueAt(point, wavenumber);

    internal override Complex ValueAt(Point3 point, Complex wavenumber) =>
        (point - Position).Length is > 0 and var r
            ? Strength.At(wavenumber.Real) * Kernel(r, wavenumber)
            : double.PositiveInfinity;

    internal override (Complex Value, Complex Derivative) Traces(Point3 point, Point3 along, Complex wavenumber)
    {
        var (r, value) = ((point - Position).Length, ValueAt(point, wavenumber));
        Complex slope =
            Dimension == 3 ? new Complex(-wavenumber.Imaginary - (1 / r), wavenumber.Real) * value
            : wavenumber == 0 ? -LogarithmicWave.Factor / r
            : Strength.At(wavenumber.Real)
                * (wavenumber.Real < 0 ? wavenumber : -wavenumber)
                * Cylindrical(1, wavenumber * r);
        return (value, along.Dot(point - Position) / r * slope);
    }

    internal override double Amplitude(Mesh mesh, double wavenumber)
    {
        double distance =
            mesh.TrueAreas.Select((area, element) => area * (mesh.Centre(element).Position - Position).Length).Sum()
            / mesh.Area;
        return Strength.At(wavenumber).Magnitude
            * (
                Dimension == 3
                    ? SphericalWave.Factor / distance
                    : CylindricalWave.Factor / Math.Sqrt(1 + (Math.Abs(wavenumber) * distance))
            );
    }

    /// <summary>A negative k gives the conjugate of the wave that has the same loss.</summary>
    private static Complex Cylindrical(int order, Complex x)
    {
        Complex value =
            new Complex(0, 0.25) * SpecialFunctions.HankelH1(order, new Complex(Math.Abs(x.Real), x.Imaginary));
        return x.Real < 0 ? Complex.Conjugate(value) : value;
    }

    private Complex Kernel(double r, Complex wavenumber) =>
        Dimension == 3 ? Travelled(wavenumber, r, SphericalWave.Factor / r)
        : wavenumber == 0 ? -Math.Log(r) * LogarithmicWave.Factor
        : Cylindrical(0, wavenumber * r);
}
