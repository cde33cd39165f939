using System.Diagnostics;
using System.Globalization;
using AbemCluster.Tests.Support;

namespace AbemCluster.Benchmarks.Scaling;

/// <summary>What a GMRES iteration of one level costs the coordinator's silo.</summary>
/// <param name="Seconds">The iteration's time on the clock.</param>
/// <param name="CpuSeconds">The silo's CPU time in it.</param>
/// <param name="Bytes">What it sends to patches and gets from them.</param>
internal sealed record IterationUse(double Seconds, double CpuSeconds, double Bytes);

/// <summary>Measures what a silo uses from some moment on, by the system's counts and its own metrics.</summary>
internal sealed class SiloMeter
{
    private const string Network = "abem_network_io_bytes_total";

    private static readonly TimeSpan Period = TimeSpan.FromSeconds(3);

    private readonly SiloProcess silo;
    private readonly HttpClient http;
    private readonly Sample first;

    private SiloMeter(SiloProcess silo, HttpClient http, Sample first) =>
        (this.silo, this.http, this.first) = (silo, http, first);

    public static async Task<SiloMeter> StartAsync(SiloProcess silo, HttpClient http)
    {
        // The first sample compiles the code that serves it. The file then has Linux forget the peak so far.
        await SampleAsync(silo, http);
        await File.WriteAllTextAsync($"/proc/{silo.Process.Id}/clear_refs", "5");
        return new(silo, http, await SampleAsync(silo, http));
    }

    public async Task<SiloUse> EndAsync()
    {
        var last = await SampleAsync(silo, http);
        return new(
            last.CpuSeconds - first.CpuSeconds,
            last.PeakBytes - first.PeakBytes,
            last.Sum(Network, "transmit") - first.Sum(Network, "transmit")
        );
    }

    /// <summary>Compares the first and the last sample from the midst of each level's solve.</summary>
    public async Task<IterationUse[]> WatchIterationsAsync(Task job)
    {
        List<Sample> samples = [];
        while (await Task.WhenAny(job, Task.Delay(Period)) != job)
        {
            samples.Add(await SampleAsync(silo, http));
        }

        return
        [
            .. from sample in samples.Zip(samples.Skip(1), samples.Skip(2))
            where
                sample.First.Iterations < sample.Second.Iterations && sample.Second.Iterations < sample.Third.Iterations
            group sample.Second by sample.Second.Sum("abem_matrix_size_bytes") into level
            let early = level.First()
            let late = level.Last()
            let count = late.Iterations - early.Iterations
            where count > 0
            select new IterationUse(
                Stopwatch.GetElapsedTime(early.Time, late.Time).TotalSeconds / count,
                (late.CpuSeconds - early.CpuSeconds) / count,
                (late.Sum(Network) - early.Sum(Network)) / count
            ),
        ];
    }

    private static async Task<Sample> SampleAsync(SiloProcess silo, HttpClient http)
    {
        string metrics = await http.GetStringAsync($"http://127.0.0.1:{silo.HttpPort}/metrics");
        using var process = Process.GetProcessById(silo.Process.Id);
        return new(
            Stopwatch.GetTimestamp(),
            process.TotalProcessorTime.TotalSeconds,
            process.PeakWorkingSet64,
            metrics.Split('\n')
        );
    }

    private sealed record Sample(long Time, double CpuSeconds, double PeakBytes, string[] Metrics)
    {
        public double Iterations => Sum("abem_gmres_iteration_duration_seconds_count");

        public double Sum(string metric, string label = "") =>
            Metrics
                .Where(line =>
                    line.StartsWith($"{metric}{{", StringComparison.Ordinal)
                    && line.Contains(label, StringComparison.Ordinal)
                )
                .Sum(line => double.Parse(line.Split(' ')[1], CultureInfo.InvariantCulture));
    }
}
