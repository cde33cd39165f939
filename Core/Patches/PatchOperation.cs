namespace AbemCluster.Patches;

internal enum PatchOperation
{
    Assemble,
    Apply,
    Project,
    Reproject,
    Combine,
    Indicators,
    Evaluate,
    KnownImages,
}
