namespace AbemCluster.Grains.Jobs;

/// <summary>One job on one silo. It answers while it works.</summary>
internal interface ICoordinatorGrain : IGrainWithStringKey
{
    /// <summary>Starts the job that its silo's <see cref="Coordinators"/> have ready for it, if they have.</summary>
    Task<bool> StartAsync(string job);

    /// <summary>Null if it runs no job.</summary>
    Task<string?> ActivityAsync();
}
