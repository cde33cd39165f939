using System.Diagnostics;

namespace AbemCluster.Parallel;

/// <summary>What a patch spends its time on in a GMRES iteration.</summary>
internal enum Work
{
    /// <summary>GMRES's own work on its basis.</summary>
    Orthogonalisation,
    Near,
    Far,
    Preconditioner,

    /// <summary>Copying values into messages and out of them.</summary>
    Exchange,

    /// <summary>Nothing, until the network or a slower patch delivers a message.</summary>
    Waiting,
}

/// <summary>Divides a patch's time among the kinds of <see cref="Work"/>. It does one kind at a time.</summary>
internal sealed class WorkClock
{
    private readonly double[] seconds = new double[(int)Work.Waiting + 1];
    private long since = Stopwatch.GetTimestamp();
    private Work current;

    /// <summary>The time so far, up to the last change of work.</summary>
    public double this[Work work] => seconds[(int)work];

    /// <summary>Counts the time as one kind until the scope ends, and then as the kind before.</summary>
    public Scope In(Work work) => new(this, ChangeTo(work));

    /// <summary>Brings the time of the present work up to date.</summary>
    public void Update() => ChangeTo(current);

    private Work ChangeTo(Work work)
    {
        var (start, before) = (since, current);
        (since, current) = (Stopwatch.GetTimestamp(), work);
        seconds[(int)before] += Stopwatch.GetElapsedTime(start, since).TotalSeconds;
        return before;
    }

    public readonly struct Scope(WorkClock clock, Work before) : IDisposable
    {
        public void Dispose() => clock.ChangeTo(before);
    }
}
