using MathNet.Numerics.Statistics;

namespace AbemCluster.Benchmarks;

/// <summary>Prints figures, and remembers whether all targets were met.</summary>
internal sealed class Report
{
    public bool AllMet { get; private set; } = true;

    public static void Figure(string name, string value, string verdict = "") =>
        Console.WriteLine($"  {name,-44} {value,-30} {verdict}".TrimEnd());

    /// <summary>Seconds in each round: on one core, on two, and if measured for two separate jobs at once.</summary>
    public static void SecondCore(
        string name,
        IEnumerable<double> one,
        IEnumerable<double> two,
        IEnumerable<double> apart
    )
    {
        var (alone, shared, separate) = (one.Median(), two.Median(), apart.Median());
        string best = double.IsNaN(separate) ? "" : $"; separate jobs {2 * alone / separate:F2}";
        Figure(name, $"{alone:F2} s and {shared:F2} s", $"{alone / shared:F2} times{best}");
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
