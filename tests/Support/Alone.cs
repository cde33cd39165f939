namespace AbemCluster.Tests.Support;

/// <summary>Tests that run with no other beside them: a starved silo would be taken for a lost one.</summary>
[CollectionDefinition(nameof(Alone), DisableParallelization = true)]
public sealed class Alone;
