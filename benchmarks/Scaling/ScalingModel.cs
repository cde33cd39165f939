namespace AbemCluster.Benchmarks.Scaling;

/// <summary>A cluster of equal nodes, each with one patch.</summary>
internal sealed record Nodes(int Count, int Cores, double BitsPerSecond)
{
    public const double LatencySeconds = 50e-6;
}

/// <summary>What the model expects of a run's patches, in seconds on the clock.</summary>
/// <param name="Ideal">The time of one node, over the number of nodes.</param>
/// <param name="Work">The busiest node's work.</param>
/// <param name="Transfer">The time that its link is busy.</param>
internal sealed record Prediction(double Ideal, double Work, double Transfer)
{
    /// <summary>It takes no credit for the work that patches do while they wait.</summary>
    public double Seconds => Work + Transfer;

    public double Efficiency => Ideal / Seconds;
}

/// <summary>
/// The time of the hard sphere to 1% on any cluster. The plane-wave sums follow the <see cref="TreeCounts"/>, and all
/// other work follows the area. The constants come from one sphere, on one silo and on many.
/// </summary>
/// <param name="Sums">The plane-wave sums of a run.</param>
/// <param name="PerWork">The CPU seconds of a unit of their work.</param>
/// <param name="PerArea">All other CPU seconds, over the square of the diameter in wavelengths.</param>
/// <param name="BytesOverPatterns">All bytes of an iteration, over those of the patterns.</param>
/// <param name="SerialPerArea">The CPU seconds of the coordinator and the client, likewise.</param>
internal sealed record ScalingModel(
    double Sums,
    double PerWork,
    double PerArea,
    double BytesOverPatterns,
    double SerialPerArea
)
{
    /// <summary>The exchanges of an iteration that carry no patterns: halos, points and sums.</summary>
    private const int OtherExchanges = 20;

    /// <summary>
    /// The CPU seconds that a byte costs a patch. All that dividing adds to the work is put down to bytes.
    /// </summary>
    public double PerByte { get; private init; }

    public static async Task<ScalingModel> FitAsync(double wavelengths, SiloRun one, SiloRun many)
    {
        var counts = await TreeCounts.OfAsync(wavelengths, many.Patches.Length);
        double ofIteration = many.Patches.Max(cost => (double)cost["bytes"]!),
            sent = many.Silos[1..].Max(use => use.BytesSent),
            sums = sent / ofIteration,
            far = (double)one.Patches[0]["far"]!,
            area = wavelengths * wavelengths;
        var model = new ScalingModel(
            sums,
            far / counts.Work,
            (one.Silos[1].CpuSeconds - (sums * far)) / area,
            ofIteration / counts.MostBytes,
            (many.Silos[0].CpuSeconds + many.ClientSeconds) / area
        );
        double explained = model
            .Predict(wavelengths, counts, new(many.Patches.Length, 1, double.PositiveInfinity))
            .Work;
        return model with { PerByte = (many.Silos[1..].Max(use => use.CpuSeconds) - explained) / sent };
    }

    public Prediction Predict(double wavelengths, TreeCounts counts, Nodes nodes)
    {
        double rest = PerArea * wavelengths * wavelengths / nodes.Count,
            bytes = Sums * BytesOverPatterns * counts.MostBytes;
        return new(
            (rest + (Sums * PerWork * counts.Work / nodes.Count)) / nodes.Cores,
            (rest + (Sums * PerWork * counts.MostWork) + (PerByte * bytes)) / nodes.Cores,
            (8 * bytes / nodes.BitsPerSecond) + (Sums * (counts.Exchanges + OtherExchanges) * Nodes.LatencySeconds)
        );
    }
}
