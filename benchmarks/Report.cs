namespace AbemCluster.Benchmarks;

/// <summary>Prints figures, and remembers whether all targets were met.</summary>
internal sealed class Report
{
    public bool AllMet { get; private set; } = true;

    public static void Figure(string name, string value, string verdict = "") =>
        Console.WriteLine($"  {name,-44} {value,-30} {verdict}".TrimEnd());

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
