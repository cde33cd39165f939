using System.Globalization;

namespace AbemCluster.Problems;

/// <summary>
/// The medium, or the fluid in a body. It turns velocities and impedances into pressures, and pressures into powers.
/// </summary>
/// <param name="Density">In kg/m³.</param>
/// <param name="SoundSpeed">In m/s.</param>
public sealed record Fluid(double Density, double SoundSpeed)
{
    /// <summary>Air at 20 °C.</summary>
    public static Fluid Air { get; } = new(1.204, 343);

    /// <summary>The pressure of 0 dB, in Pa. Under water it is usually 1e-6.</summary>
    public double ReferencePressure { get; init; } = 2e-5;

    /// <summary>
    /// The loss of a travelling wave, in dB/m. The wavenumber gains the imaginary part that gives this decay, and the
    /// density stays real.
    /// </summary>
    public double Attenuation { get; init; }

    /// <summary>That imaginary part, in nepers per metre.</summary>
    internal double Decay => Attenuation * Math.Log(10) / 20;

    internal double Impedance => Density * SoundSpeed;

    internal double Wavenumber(double hertz) => 2 * Math.PI * hertz / SoundSpeed;

    /// <summary>
    /// The frequency in hertz, rounded so that the wavenumber of 250 Hz gives 250 and not 250.00000000000003.
    /// </summary>
    internal double Frequency(double wavenumber)
    {
        double hertz = wavenumber * SoundSpeed / (2 * Math.PI),
            rounded = double.Parse(hertz.ToString("G15", CultureInfo.InvariantCulture), CultureInfo.InvariantCulture);
        return Wavenumber(rounded) == wavenumber ? rounded : hertz;
    }

    /// <summary>The sound pressure level of a peak amplitude, in dB.</summary>
    internal double Level(Complex pressure) => 20 * Math.Log10(pressure.Magnitude / Math.Sqrt(2) / ReferencePressure);
}
