namespace AbemCluster.Patches;

/// <summary>The back end on plain threads: patches in this process.</summary>
internal sealed class LocalPatches : IDisposable
{
    private readonly Patch[] patches;

    public LocalPatches(int count)
    {
        patches = [.. Enumerable.Range(0, count).Select(number => new Patch(new(number, count)))];
        Set = new PatchSet(patches);
    }

    public IPatchSet Set { get; }

    public void Dispose() => Array.ForEach(patches, patch => patch.Dispose());
}
