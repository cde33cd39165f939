namespace AbemCluster.Grains.Messages;

/// <summary>The reports of the levels that the caller has not seen, and whether the job has ended.</summary>
[GenerateSerializer]
[Immutable]
internal sealed record JobProgress(Json NewLevels, bool Ended);
