namespace AbemCluster.Hardware;

/// <summary>Collections that give the heap's pages back to the system.</summary>
internal static class Garbage
{
    /// <summary>A heap that has grown by less since the last collection is not worth another.</summary>
    private const long LeastGrowth = 64 << 20;

    private static long bytesLeft;

    /// <summary>
    /// The collector does not see what an <see cref="Arena"/> takes. So the garbage of one step of a large level would
    /// still be there at the peak of the next, and add a fifth to it.
    /// </summary>
    public static void CollectIfLarge()
    {
        long bytes = GC.GetTotalMemory(forceFullCollection: false);
        bytesLeft = Math.Min(bytesLeft, bytes);
        if (bytes - bytesLeft >= LeastGrowth)
        {
            Collect();
        }
    }

    public static void Collect()
    {
        GC.Collect(GC.MaxGeneration, GCCollectionMode.Aggressive, blocking: true, compacting: true);
        bytesLeft = GC.GetTotalMemory(forceFullCollection: false);
    }
}
