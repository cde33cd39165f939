using AbemCluster.Formats.Results;
using AbemCluster.Jobs;
using MathNet.Numerics.IntegralTransforms;

namespace AbemCluster.Formats.Sofa;

/// <summary>Head-related impulse responses, from transfer functions at the multiples of one frequency.</summary>
/// <param name="SamplingRate">Twice the highest frequency, in Hz.</param>
/// <param name="Delay">
/// The samples by which all responses are delayed, so that none begins before its first sample.
/// </param>
/// <param name="Sources">
/// For each, the azimuth and the elevation in degrees, and the distance in metres if it is near.
/// </param>
/// <param name="Samples">For each source and ear in turn, a response.</param>
internal sealed record ImpulseResponses(
    double SamplingRate,
    int Delay,
    (double Azimuth, double Elevation, double? Distance)[] Sources,
    double[][] Samples
)
{
    /// <summary>The samples that are left for the ringing of a spectrum that ends abruptly.</summary>
    private const int Ringing = 16;

    /// <summary>Whether a sweep's frequencies are 1, 2, 3, ... times the first.</summary>
    public static bool Suit(Job plan) =>
        plan.Sweep is [> 0 and var first, _, ..]
        && plan.Sweep.Index().All(k => Math.Abs((k.Item / first / (k.Index + 1)) - 1) < 1e-6);

    /// <param name="plan">A sweep that suits.</param>
    /// <param name="table">Its hrtf.csv.</param>
    public static ImpulseResponses Of(Job plan, IEnumerable<string> table)
    {
        var (problem, count, sources) = (
            plan.Problem,
            plan.Sweep.Count,
            plan.Points is [] ? plan.Directions.Length : plan.Points.Length
        );
        var (places, values) = (new List<(double, double, double?)>(), new List<Complex>());
        foreach (var row in ResultRows.Of(table))
        {
            if (values.Count < sources)
            {
                places.Add((row("azimuth_deg")!.Value, row("elevation_deg")!.Value, row("distance_m")));
            }

            values.Add(new(row("re")!.Value, row("im")!.Value));
        }

        double rate = 2 * problem.Fluid.Frequency(plan.Sweep[^1]),
            lead = problem.Mesh.Farthest(default).Length / problem.Fluid.SoundSpeed;
        int delay = (int)Math.Ceiling(lead * rate) + Math.Min(Ringing, count / 4);
        return new(
            rate,
            delay,
            [.. places],
            [
                .. from source in Enumerable.Range(0, sources)
                from ear in Enumerable.Range(0, 2)
                select Response(
                    [.. Enumerable.Range(0, count).Select(line => values[(((2 * line) + ear) * sources) + source])],
                    delay
                ),
            ]
        );
    }

    /// <summary>
    /// Signal processing has the time factor exp(+iwt). The gain at 0 Hz is taken to be that at the first frequency.
    /// </summary>
    private static double[] Response(Complex[] lines, int delay)
    {
        var spectrum = new Complex[2 * lines.Length];
        spectrum[0] = lines[0].Magnitude;
        for (int line = 1; line <= lines.Length; line++)
        {
            spectrum[^line] = lines[line - 1] * Complex.FromPolarCoordinates(1, Math.PI * line * delay / lines.Length);
            spectrum[line] = Complex.Conjugate(spectrum[^line]);
        }

        Fourier.Inverse(spectrum, FourierOptions.Matlab);
        return Array.ConvertAll(spectrum, sample => sample.Real);
    }
}
