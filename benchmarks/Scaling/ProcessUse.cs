using System.Diagnostics;

namespace AbemCluster.Benchmarks;

/// <summary>What another process has used since some moment, beyond what it held then.</summary>
internal sealed class ProcessUse : IDisposable
{
    private readonly Process process;
    private readonly TimeSpan timeBefore;
    private readonly long bytesBefore;

    public ProcessUse(int id)
    {
        // This has Linux forget the peak so far.
        File.WriteAllText($"/proc/{id}/clear_refs", "5");
        process = Process.GetProcessById(id);
        (timeBefore, bytesBefore) = (process.TotalProcessorTime, process.WorkingSet64);
    }

    public (double CpuSeconds, double PeakBytes) SoFar()
    {
        process.Refresh();
        return ((process.TotalProcessorTime - timeBefore).TotalSeconds, process.PeakWorkingSet64 - bytesBefore);
    }

    public void Dispose() => process.Dispose();
}
