using System.Diagnostics.Metrics;
using AbemCluster.Solvers;

namespace AbemCluster.Telemetry;

/// <summary>The metrics of each patch in GMRES. Patches of the same number in different jobs share a series.</summary>
internal static class PatchCounters
{
    private static readonly Counter<double> Time = Counter("time", "s", "A patch's time in GMRES, by kind of work."),
        Sent = Counter("sent", "By", "The data that a patch has sent to others in GMRES."),
        Iterations = Counter("iterations", "{iteration}", "The GMRES iterations that a patch has taken part in."),
        Awaited = Counter("awaited", "{iteration}", "The GMRES iterations in which the others waited for a patch.");

    public static void Add(IterationReport report)
    {
        int slowest = report.Slowest;
        foreach (var (number, cost) in report.Patches.Index())
        {
            KeyValuePair<string, object?> patch = new("abem.patch", number);
            Iterations.Add(1, patch);
            Awaited.Add(number == slowest ? 1 : 0, patch);
            Sent.Add(cost.Bytes, patch);
            Spent("near", cost.Near);
            Spent("far", cost.Far);
            Spent("preconditioner", cost.Preconditioner);
            Spent("orthogonalisation", cost.Orthogonalisation);
            Spent("exchange", cost.Exchange);
            Spent("waiting", cost.Waiting);

            void Spent(string work, double seconds) => Time.Add(seconds, patch, new("abem.patch.work", work));
        }
    }

    private static Counter<double> Counter(string name, string unit, string description) =>
        Instruments.Meter.CreateCounter<double>($"abem.patch.{name}", unit, description);
}
