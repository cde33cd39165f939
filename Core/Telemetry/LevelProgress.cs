namespace AbemCluster.Telemetry;

/// <summary>
/// Predicts what is left of a level from what its phases have taken so far. One thread reports to it, and any may ask.
/// </summary>
/// <param name="expectedSeconds">The forecast for the whole level.</param>
/// <param name="clock">The time.</param>
internal sealed class LevelProgress(double expectedSeconds, TimeProvider clock)
{
    /// <summary>
    /// As measured on spheres: a solve takes this much of the assembly's time. The estimate takes as much again for
    /// eta, and some solves for the dual problems.
    /// </summary>
    private const double OfAssembly = 0.6,
        DualSolves = 1.5;

    /// <summary>A phase that has outlasted its prediction is expected to go on for this part of its time.</summary>
    private const double Overrun = 0.1;

    /// <summary>From this part of its digits on, GMRES's own rate predicts the solve.</summary>
    private const double Underway = 0.2;

    /// <summary>A level that has taken less is not worth a prediction.</summary>
    private static readonly TimeSpan Long = TimeSpan.FromSeconds(15);

    private readonly Lock gate = new();
    private readonly long levelStart = clock.GetTimestamp();
    private Phase phase;
    private double phaseStart,
        assembly = expectedSeconds / (1 + (OfAssembly * (2 + DualSolves))),
        solvedShare;
    private double? solve;

    private double Now => clock.GetElapsedTime(levelStart).TotalSeconds;

    /// <summary>A level that is solved again goes through its phases again.</summary>
    public void Enter(Phase next)
    {
        lock (gate)
        {
            assembly = phase == Phase.Assemble ? Now - phaseStart : assembly;
            solve = phase == Phase.Solve ? Now - phaseStart : solve;
            (phase, phaseStart, solvedShare) = (next, Now, 0);
        }
    }

    /// <param name="share">The part of all digits of all excitations that GMRES has gained.</param>
    public void Solved(double share)
    {
        lock (gate)
        {
            solvedShare = Math.Clamp(share, solvedShare, 1);
            solve = solvedShare >= Underway ? (Now - phaseStart) / solvedShare : solve;
        }
    }

    /// <summary>"40% done, about 3 min left"; null unless the level is a long one.</summary>
    public string? Describe()
    {
        lock (gate)
        {
            double now = Now,
                left = Left(now - phaseStart);
            return now < Long.TotalSeconds || phase > Phase.Estimate
                ? null
                : $"{Math.Floor(100 * now / (now + left))}% done, about {Durations.Rough(left)} left";
        }
    }

    private double Left(double spent)
    {
        double toAssemble = Whole(Phase.Assemble, assembly),
            toSolve = Whole(Phase.Solve, solve ?? (OfAssembly * toAssemble)),
            toEstimate = Whole(Phase.Estimate, (OfAssembly * toAssemble) + (DualSolves * toSolve));
        return phase switch
        {
            Phase.Prepare => toAssemble + toSolve + toEstimate,
            Phase.Assemble => toAssemble + toSolve + toEstimate - spent,
            Phase.Solve => toSolve + toEstimate - spent,
            _ => toEstimate - spent,
        };

        double Whole(Phase of, double predicted) =>
            phase == of ? Math.Max(predicted, (1 + Overrun) * spent) : predicted;
    }
}
