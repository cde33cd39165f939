using System.Diagnostics;

namespace AbemCluster.Solvers;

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

/// <summary>Times the steps of one iteration, with the communication in them set apart.</summary>
internal struct IterationTimer(IKrylovSpace space)
{
    private long lapStart = Stopwatch.GetTimestamp();
    private double travelled = space.CommunicationSeconds;

    public double Communication { get; private set; }

    /// <summary>The seconds of work since the last call.</summary>
    public double Lap()
    {
        var (start, before) = (lapStart, travelled);
        (lapStart, travelled) = (Stopwatch.GetTimestamp(), space.CommunicationSeconds);
        Communication += travelled - before;
        return Math.Max(0, Stopwatch.GetElapsedTime(start, lapStart).TotalSeconds - (travelled - before));
    }
}
