using AbemCluster.Estimation;
using AbemCluster.Spaces;

namespace AbemCluster.Adaptivity;

/// <summary>
/// The state of the adaptive loop after a solved level. A run resumed from it gives the same bits as one that never
/// stopped.
/// </summary>
/// <param name="Last">The last level solved.</param>
/// <param name="Levels">
/// The reports up to that level. At the end of a run, levels with no unique solution may follow.
/// </param>
internal sealed record LoopState(SpooledLevel Last, IReadOnlyList<LevelReport> Levels)
{
    /// <summary>False once GMRES has failed with factors in single precision.</summary>
    public bool SingleAllowed { get; init; } = true;

    /// <summary>The prolongations that led to the last mesh, if the preconditioner uses them.</summary>
    public IReadOnlyList<SparseRows> Hierarchy { get; init; } = [];

    /// <summary>The amplification last measured.</summary>
    public Amplification? Amplification { get; init; }

    /// <summary>Where the last level's error comes from, if it was estimated from a coarse mesh.</summary>
    public SpooledGoal? Goal { get; init; }

    /// <summary>The reference solution that the error is estimated from under the paper's adaptive markings.</summary>
    public ErrorReference? Reference { get; init; }

    /// <summary>The size of the first mesh, before it was made to resolve the wave.</summary>
    public double GivenElements { get; init; } = Levels[0].Elements;

    /// <summary>What has been used of the limit on time.</summary>
    public TimeSpan Spent { get; init; }

    /// <summary>The report of <see cref="Last"/>.</summary>
    public LevelReport LastReport => Levels.Last(level => level.EtaSquared is not null);
}
