namespace AbemCluster.Formats.Results;

/// <summary>
/// Third-octave bands and the A-weighting, as IEC 61260 and IEC 61672 define them. Band 0 is at 1 kHz.
/// </summary>
internal static class Bands
{
    private static readonly double[] Preferred = [100, 125, 160, 200, 250, 315, 400, 500, 630, 800];

    /// <summary>The band that holds a frequency.</summary>
    public static int Of(double hertz) => (int)Math.Round(10 * Math.Log10(hertz / 1000));

    /// <summary>The exact frequency at a place among the bands. A whole number gives a band's middle.</summary>
    public static double Frequency(double band) => 1000 * Math.Pow(10, band / 10);

    /// <summary>The rounded frequency by which a band is known, such as 31.5 or 1250.</summary>
    public static double Nominal(int band)
    {
        int decade = (int)Math.Floor(band / 10.0);
        return decade >= -1
            ? Preferred[band - (10 * decade)] * Math.Pow(10, decade + 1)
            : Preferred[band - (10 * decade)] / Math.Pow(10, -1 - decade);
    }

    /// <summary>In dB. It is 0 at 1 kHz.</summary>
    public static double AWeighting(double hertz) => 20 * Math.Log10(Response(hertz) / Response(1000));

    private static double Response(double hertz) =>
        Math.Pow(hertz, 4)
        / (
            Math.Pow(double.Hypot(hertz, 20.598997) * double.Hypot(hertz, 12194.217), 2)
            * double.Hypot(hertz, 107.65265)
            * double.Hypot(hertz, 737.86223)
        );
}
