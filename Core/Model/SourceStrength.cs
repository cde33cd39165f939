namespace AbemCluster.Problems;

/// <summary>The factor on the field G of a point source: an amplitude times a power of k.</summary>
internal readonly record struct SourceStrength(Complex Amplitude, double PowerOfK = 0)
{
    public static SourceStrength One => new(1);

    /// <summary>A peak flow Q out of the point, in m³/s or in 2D m²/s, makes the pressure -i k rho c Q G.</summary>
    public static SourceStrength OfVolumeVelocity(Complex flow, Fluid fluid) =>
        new(new Complex(0, -fluid.Impedance) * flow, 1);

    /// <summary>The source that radiates a power in free space, in W or in 2D W/m. Its flow has the phase 0.</summary>
    public static SourceStrength OfPower(double watts, Fluid fluid, int dimension) =>
        new(new(0, -Math.Sqrt(8 * (dimension == 3 ? Math.PI : 1) * fluid.Impedance * watts)), dimension == 3 ? 0 : 0.5);

    public Complex At(double wavenumber) => PowerOfK == 0 ? Amplitude : Amplitude * Math.Pow(wavenumber, PowerOfK);
}
