using MathNet.Numerics.Statistics;

namespace AbemCluster.Benchmarks;

/// <summary>Prints figures, and remembers whether all targets were met.</summary>
internal sealed class Report
{
    public bool AllMet { get; private set; } = true;

    public static void Figure(string name, string value, string verdict = "") =>
        Console.WriteLine($"  {name,-44} {value,-30} {verdict}".TrimEnd());

    /// <summary>Times a job on one core, on two, and twice at once on a core each. The three take turns.</summary>
    /// <param name="rounds">The number of turns.</param>
    /// <param name="target">How many times as fast two cores should be.</param>
    /// <param name="secondsOn">Runs the job with a process on each of some cores.</param>
    public async Task SecondCoreAsync(int rounds, double target, Func<int[], Task<double>> secondsOn)
    {
        List<(double One, double Two, double Apart)> runs = [];
        while (runs.Count < rounds)
        {
            runs.Add(
                (
                    await secondsOn([0]),
                    await secondsOn([0, 1]),
                    (await Task.WhenAll(secondsOn([0]), secondsOn([1]))).Average()
                )
            );
            Figure("one, two, and separate jobs", $"{runs[^1].One:F1}, {runs[^1].Two:F1} and {runs[^1].Apart:F1} s");
        }

        Figure("gain of two separate jobs", $"{runs.Select(run => 2 * run.One / run.Apart).Median():F2}");
        AtLeast("times as fast on two cores", runs.Select(run => run.One / run.Two).Median(), target);
    }

    public void AtLeast(string name, double value, double target) =>
        Judge(name, value, value >= target, $"at least {target}");

    public void AtMost(string name, double value, double target) =>
        Judge(name, value, value <= target, $"at most {target}");

    private void Judge(string name, double value, bool met, string target)
    {
        AllMet &= met;
        Figure(name, value < 1000 ? $"{value:G3}" : $"{value:F0}", $"{(met ? "met" : "MISSED")}: {target}");
    }
}
