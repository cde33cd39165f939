namespace AbemCluster.Grains.Silos;

/// <summary>What a silo shows to a dashboard, as JSON.</summary>
internal interface IMonitorGrain : IGrainWithStringKey
{
    Task<byte[]> LoadAsync();

    /// <summary>Null unless it coordinates that job, or did so lately.</summary>
    Task<byte[]?> RunAsync(string job);
}
