using System.Diagnostics;
using AbemCluster.Parallel;
using AbemCluster.Telemetry;

namespace AbemCluster.Patches;

/// <summary>
/// The trace's span for a patch's part of some work. Solves and products are too many for a span each.
/// </summary>
internal static class PatchSpan
{
    public static Activity? Start(string name, TraceLink caller, Part part) =>
        Instruments
            .Traces.StartActivity(name, ActivityKind.Internal, caller.ToContext())
            ?.SetTag("abem.patch.start", (double)part.From / part.Steps)
            .SetTag("abem.patch.share", (double)(part.To - part.From) / part.Steps);
}
