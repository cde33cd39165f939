using AbemCluster.Adaptivity;
using AbemCluster.Jobs;

namespace AbemCluster.Sweeps;

/// <summary>Lets a sweep's run start from the coarse mesh, the degree and the solution of a neighbour.</summary>
internal static class Carrying
{
    /// <summary>The largest ratio of the two wavenumbers.</summary>
    private const double Nearby = 1.5;

    /// <summary>
    /// The neighbour's solution is a guess if the difference in k, times the body's size, is below this.
    /// </summary>
    private const double LargestPhase = 1.5;

    /// <summary>A mesh whose error was below this part of the tolerance is much finer than needed.</summary>
    private const double Wasteful = 0.25;

    /// <summary>The mesh passes through this process, so a larger one is made afresh.</summary>
    private const int MostElements = 100_000;

    /// <summary>
    /// Of the nearest samples on both sides, the one with fewer unknowns. It must have a mesh that took more than two
    /// levels to adapt, or a solution that is near enough for a guess.
    /// </summary>
    public static Sample? Neighbour(Job job, IEnumerable<Sample> samples)
    {
        double k = job.Problem.Wavenumber;
        return samples
            .GroupBy(sample => sample.Wavenumber < k)
            .Select(side => side.MinBy(sample => Math.Abs(sample.Wavenumber - k))!)
            .Where(sample =>
                sample.Wavenumber / k is > 1 / Nearby and < Nearby
                && sample.Job
                    is { Options.ChosenMarking: MarkingStrategy.Goal, State.Goal.Mesh.ElementCount: <= MostElements }
                && sample.Report.Meets(job.Options.Target)
                && sample.Job.Problem.Equation == job.Problem.Settled().Equation
                && (
                    WasAdapted(sample)
                        ? sample.Report.EstimatedError > Wasteful * job.Options.Target
                        : IsGuess(job, sample)
                )
            )
            .OrderBy(sample => sample.Report.Unknowns)
            .ThenBy(sample => sample.Wavenumber)
            .FirstOrDefault();
    }

    public static Job From(Sample neighbour, Job job)
    {
        var goal = neighbour.Job.State!.Goal!;
        return job with
        {
            Problem = job.Problem.Settled().On(goal.Mesh.ToMesh()).OfDegree(neighbour.Job.Problem.Degree),
            Options = job.Options with { InitialRefinements = 0 },
            Start = IsGuess(job, neighbour) ? goal.Densities : [],
            Sampling = job.Sampling! with { StartsAdapted = WasAdapted(neighbour) },
        };
    }

    private static bool WasAdapted(Sample sample) => sample.Report.Level > 1 || sample.Job.Sampling!.StartsAdapted;

    private static bool IsGuess(Job job, Sample sample) =>
        Math.Abs(sample.Wavenumber - job.Problem.Wavenumber) * job.Problem.Mesh.Span < LargestPhase;
}
