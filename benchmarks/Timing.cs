using MathNet.Numerics.Statistics;

namespace AbemCluster.Benchmarks;

/// <summary>Seconds. CPU time is that of the whole process, user and system.</summary>
internal readonly record struct Timing(double Cpu, double Wall)
{
    public static Timing Now =>
        new(Environment.CpuUsage.TotalTime.TotalSeconds, TimeProvider.System.GetElapsedTime(0).TotalSeconds);

    public static Timing operator +(Timing a, Timing b) => new(a.Cpu + b.Cpu, a.Wall + b.Wall);

    public static Timing operator -(Timing a, Timing b) => new(a.Cpu - b.Cpu, a.Wall - b.Wall);

    public static async Task<Timing> OfAsync(Func<Task> work)
    {
        var start = Now;
        await work();
        return Now - start;
    }

    public static Timing Median(IEnumerable<Timing> rounds) =>
        new(rounds.Select(round => round.Cpu).Median(), rounds.Select(round => round.Wall).Median());

    public override string ToString() => $"{Cpu:F2} s CPU, {Wall:F2} s wall";
}
