using AbemCluster.Adaptivity;
using AbemCluster.Solvers;

namespace AbemCluster.Telemetry;

/// <summary>A GMRES iteration, with its number among all that its coordinator has made for the job.</summary>
internal readonly record struct Iteration(long Number, int Level, IterationCost Cost);

/// <summary>What a GMRES iteration costs one patch, as a mean over the latest level.</summary>
/// <param name="Host">The silo or rank that holds it.</param>
/// <param name="Cost">Its seconds and bytes.</param>
/// <param name="Awaited">The share of the iterations in which the other patches waited for this one.</param>
internal readonly record struct PatchView(string Host, PatchCost Cost, double Awaited)
{
    /// <summary>The means after one more iteration, which is the given one, counted from 1.</summary>
    public PatchView With(int iteration, PatchCost cost, bool awaited) =>
        new(
            Host,
            Cost.Plus(1.0 / iteration, cost.Plus(-1, Cost)),
            Awaited + (((awaited ? 1 : 0) - Awaited) / iteration)
        );
}

/// <summary>A job at one moment, for someone who watches it.</summary>
/// <param name="Id">The job's id, as in logs and traces.</param>
/// <param name="Name">The job's input, as the user named it.</param>
/// <param name="Started">When it was submitted.</param>
internal sealed record RunView(string Id, string Name, DateTimeOffset Started)
{
    public string State { get; init; } = "running";

    /// <summary>What a finished job did not achieve, such as "tolerance missed"; otherwise null.</summary>
    public string? Shortfall { get; init; }

    /// <summary>What the job is doing or waiting for, or why it ended early.</summary>
    public string? Activity { get; init; }

    public IReadOnlyList<LevelReport> Levels { get; init; } = [];

    /// <summary>Messages about lost patches and changes of coordinator.</summary>
    public IReadOnlyList<string> Events { get; init; } = [];

    /// <summary>The latest GMRES iterations.</summary>
    public IReadOnlyList<Iteration> Iterations { get; init; } = [];

    /// <summary>The patches of the latest level that has iterated.</summary>
    public IReadOnlyList<PatchView> Patches { get; init; } = [];
}
