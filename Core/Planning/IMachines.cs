using AbemCluster.Adaptivity;

namespace AbemCluster.Planning;

/// <summary>The machines of a back end. They may change from level to level.</summary>
internal interface IMachines
{
    Task<Machine[]> SurveyAsync(CancellationToken cancellation);

    /// <summary>Whether a run that lacks memory should wait for machines that it has lost.</summary>
    bool ExpectsMore(SolverOptions run) => false;

    /// <summary>Sets memory aside for the next assembly, and waits while other runs hold it.</summary>
    /// <exception cref="InsufficientMemoryException">The machines have become too few.</exception>
    Task ReserveAsync(MemoryNeed need, CancellationToken cancellation);
}
