using System.Diagnostics.Metrics;
using AbemCluster.Adaptivity;
using AbemCluster.Operators;
using AbemCluster.Solvers;

namespace AbemCluster.Telemetry;

/// <summary>
/// A job's metrics. A label with the job's id would make new series without end, so concurrent jobs are labelled with a
/// reusable slot. A job that finds no free slot adds to the histograms only.
/// </summary>
internal sealed class RunGauges : IDisposable
{
    public const int Slots = 8;

    private static readonly bool[] Taken = new bool[Slots];

    private readonly int slot = Enumerable
        .Range(0, Slots)
        .FirstOrDefault(slot => !Interlocked.Exchange(ref Taken[slot], true), -1);

    public RunGauges() => Instruments.CountActive(1);

    public void Record(MatrixShare matrix, double imbalance)
    {
        Set(Instruments.MatrixSize, matrix.Bytes);
        Set(Instruments.Compression, matrix.Bytes / (16.0 * matrix.Unknowns * matrix.Unknowns));
        Set(Instruments.Imbalance, imbalance);
    }

    public void Record(IterationCost cost)
    {
        Set(Instruments.Residual, cost.Residual);
        Instruments.IterationDuration.Record(cost.Seconds);
        Step("product", cost.Product);
        Step("preconditioner", cost.Preconditioner);
        Step("orthogonalisation", cost.Orthogonalisation);
        Step("communication", cost.Communication);

        static void Step(string name, double seconds) =>
            Instruments.StepDuration.Record(seconds, new KeyValuePair<string, object?>("abem.gmres.step", name));
    }

    public void Record(LevelReport level)
    {
        Set(Instruments.Elements, level.Elements);
        Set(Instruments.EtaSquared, level.EtaSquared);
        Set(Instruments.EstimatedError, level.EstimatedError);
        (Phase Phase, TimeSpan Time)[] phases =
        [
            (Phase.Assemble, level.AssembleTime),
            (Phase.Solve, level.SolveTime),
            (Phase.Estimate, level.EstimateTime),
            (Phase.Refine, level.RefineTime),
        ];
        Instruments.LevelDuration.Record(phases.Sum(one => one.Time.TotalSeconds));
        foreach (var (phase, time) in phases)
        {
            Instruments.PhaseDuration.Record(time.TotalSeconds, Instruments.Label("abem.phase", phase));
        }
    }

    public void Dispose()
    {
        Instruments.CountActive(-1);
        if (slot >= 0)
        {
            Volatile.Write(ref Taken[slot], false);
        }
    }

    /// <summary>Sets a gauge. A missing value is recorded as NaN, to replace what the slot's last job left.</summary>
    private void Set(Gauge<double> gauge, double? value)
    {
        if (slot >= 0)
        {
            gauge.Record(value ?? double.NaN, new KeyValuePair<string, object?>("abem.job.slot", slot));
        }
    }
}
