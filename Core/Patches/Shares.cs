namespace AbemCluster.Patches;

internal static class Shares
{
    /// <summary>
    /// Run <paramref name="number"/> of <paramref name="count"/> nearly equal runs of <paramref name="items"/>.
    /// </summary>
    public static Range Of(int items, int number, int count) =>
        (int)((long)items * number / count)..(int)((long)items * (number + 1) / count);
}
