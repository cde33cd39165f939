namespace AbemCluster.Mpi;

/// <summary>What the root tells the other ranks to do next.</summary>
internal enum Order
{
    Leave,

    /// <summary>A request for their <see cref="RankPatch"/> follows.</summary>
    Serve,

    /// <summary>A round of <see cref="WholeJobs"/> follows.</summary>
    SolveWhole,
}
