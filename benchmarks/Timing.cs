using MathNet.Numerics.Statistics;

namespace AbemCluster.Benchmarks;

/// <summary>Seconds. CPU time is that of the whole process, user and system.</summary>
internal readonly record struct Timing(double Cpu, double Wall)
{
    public static async Task<Timing> OfAsync(Func<Task> work)
    {
        var (cpu, start) = (Environment.CpuUsage.TotalTime, TimeProvider.System.GetTimestamp());
        await work();
        return new(
            (Environment.CpuUsage.TotalTime - cpu).TotalSeconds,
            TimeProvider.System.GetElapsedTime(start).TotalSeconds
        );
    }

    public static Timing Median(IReadOnlyList<Timing> rounds) =>
        new(rounds.Select(round => round.Cpu).Median(), rounds.Select(round => round.Wall).Median());

    public override string ToString() => $"{Cpu:F2} s CPU, {Wall:F2} s wall";
}
