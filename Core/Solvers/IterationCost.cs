using AbemCluster.Parallel;

namespace AbemCluster.Solvers;

/// <summary>
/// The seconds of each kind of <see cref="Work"/> on one patch, and the bytes that it sent meanwhile.
/// </summary>
internal readonly record struct PatchCost(
    double Near,
    double Far,
    double Preconditioner,
    double Orthogonalisation,
    double Exchange,
    double Waiting,
    double Bytes
)
{
    /// <summary>The time in which it did not wait.</summary>
    public double Busy => Near + Far + Preconditioner + Orthogonalisation + Exchange;

    public double Seconds => Busy + Waiting;

    /// <summary>All that a patch has spent so far.</summary>
    public static PatchCost Of(Collectives patches)
    {
        var clock = patches.Clock;
        clock.Update();
        return new(
            clock[Work.Near],
            clock[Work.Far],
            clock[Work.Preconditioner],
            clock[Work.Orthogonalisation],
            clock[Work.Exchange],
            clock[Work.Waiting],
            patches.BytesSent
        );
    }

    /// <summary>This cost plus a multiple of another.</summary>
    public PatchCost Plus(double factor, PatchCost other) =>
        new(
            Near + (factor * other.Near),
            Far + (factor * other.Far),
            Preconditioner + (factor * other.Preconditioner),
            Orthogonalisation + (factor * other.Orthogonalisation),
            Exchange + (factor * other.Exchange),
            Waiting + (factor * other.Waiting),
            Bytes + (factor * other.Bytes)
        );
}

/// <summary>A GMRES iteration, as the first patch reports it.</summary>
/// <param name="Residual">The relative residual.</param>
/// <param name="Patches">What it cost each patch.</param>
internal sealed record IterationReport(double Residual, PatchCost[] Patches)
{
    /// <summary>How many solves of the same request came before this one.</summary>
    public int SolvesBefore { get; init; }

    /// <summary>The patch that the others waited for: the one that was busy for longest.</summary>
    public int Slowest => Patches.Index().MaxBy(patch => patch.Item.Busy).Index;

    /// <summary>The mean over the patches.</summary>
    public IterationCost Cost
    {
        get
        {
            var mean = Patches.Aggregate(default(PatchCost), (sum, cost) => sum.Plus(1.0 / Patches.Length, cost));
            return new(
                Residual,
                mean.Near + mean.Far,
                mean.Preconditioner,
                mean.Orthogonalisation,
                mean.Exchange + mean.Waiting
            );
        }
    }
}

/// <summary>A GMRES iteration's relative residual, and the seconds of its steps, which add up to its time.</summary>
internal readonly record struct IterationCost(
    double Residual,
    double Product,
    double Preconditioner,
    double Orthogonalisation,
    double Communication
)
{
    public double Seconds => Product + Preconditioner + Orthogonalisation + Communication;
}
