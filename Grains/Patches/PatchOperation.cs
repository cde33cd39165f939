namespace AbemCluster.Grains.Patches;

internal enum PatchOperation
{
    Assemble,
    Apply,
    Project,
    Reproject,
    Combine,
    Indicators,
    Evaluate,
}
