namespace AbemCluster.Formats.Meshes.Cells;

/// <summary>
/// Finds the cells or faces that have the same nodes, in whatever order. Sets count as equal if they share their
/// least node and a 64-bit hash, so each is compared only with the few around that node.
/// </summary>
internal sealed class NodeSets(int count, int[] welded)
{
    private readonly int[] leasts = new int[count];
    private readonly ulong[] hashes = new ulong[count];
    private readonly int[] lastSeenIn = new int[welded.Length];
    private readonly int[] ends = new int[welded.Length + 1];
    private readonly List<int> items = new(count);

    /// <summary>Adds an item, unless it has collapsed to fewer than three nodes.</summary>
    public void Add(int item, ReadOnlySpan<int> nodes)
    {
        var (least, hash, distinct) = (int.MaxValue, 0UL, 0);
        foreach (int given in nodes)
        {
            int node = welded[given];
            if (lastSeenIn[node] != item + 1)
            {
                lastSeenIn[node] = item + 1;
                (least, hash, distinct) = (Math.Min(least, node), hash + Scramble(node), distinct + 1);
            }
        }

        if (distinct >= 3)
        {
            (leasts[items.Count], hashes[items.Count]) = (least, hash);
            items.Add(item);
            ends[least + 1]++;
        }
    }

    /// <summary>Gives each class of equal items once, in increasing order within it. Call it last.</summary>
    public void ForEachClass(Action<ReadOnlySpan<int>> visit)
    {
        for (int node = 0; node < welded.Length; node++)
        {
            ends[node + 1] += ends[node];
        }

        var (sorted, keys) = (new int[items.Count], new ulong[items.Count]);
        for (int i = 0; i < items.Count; i++)
        {
            int place = ends[leasts[i]]++;
            (sorted[place], keys[place]) = (items[i], hashes[i]);
        }

        for (int node = 0, start = 0; node < welded.Length; node++)
        {
            keys.AsSpan(start..ends[node]).Sort(sorted.AsSpan(start..ends[node]));
            for (int end = start; start < ends[node]; start = end)
            {
                while (end < ends[node] && keys[end] == keys[start])
                {
                    end++;
                }

                sorted.AsSpan(start..end).Sort();
                visit(sorted.AsSpan(start..end));
            }
        }
    }

    private static ulong Scramble(int node)
    {
        const ulong GoldenRatio = 0x9E3779B97F4A7C15;
        ulong bits = (ulong)node + 1;
        for (int round = 0; round < 3; round++)
        {
            bits *= GoldenRatio;
            bits ^= bits >> 29;
        }

        return bits;
    }
}
