using System.Runtime.CompilerServices;

namespace AbemCluster;

/// <summary>Runs and sorted sets of indices.</summary>
internal static class Indexing
{
    extension(Range run)
    {
        public int Length
        {
            [MethodImpl(MethodImplOptions.AggressiveInlining)]
            get => run.End.Value - run.Start.Value;
        }

        public int[] Indices() => [.. Enumerable.Range(run.Start.Value, run.Length)];

        /// <summary>Cuts a run into runs of <paramref name="length"/>; the last may be shorter.</summary>
        public IEnumerable<Range> Pieces(int length) =>
            from piece in Enumerable.Range(0, (run.Length + length - 1) / length)
            let start = run.Start.Value + (piece * length)
            select start..Math.Min(start + length, run.End.Value);
    }

    /// <summary>Runs of items, each closed once its items' sizes add up to <paramref name="least"/>.</summary>
    public static IEnumerable<Range> Batches<T>(T[] items, Func<T, int> size, int least)
    {
        for (int start = 0, end = 0; start < items.Length; start = end)
        {
            for (long sum = 0; end < items.Length && sum < least; end++)
            {
                sum += size(items[end]);
            }

            yield return start..end;
        }
    }

    /// <summary>Runs of some lengths, one after another from 0.</summary>
    public static Range[] Consecutive(IEnumerable<int> lengths)
    {
        int end = 0;
        return [.. lengths.Select(length => end..(end = checked(end + length)))];
    }

    /// <summary>The shortest run that holds two others. An empty one lies nowhere.</summary>
    public static Range Hull(Range a, Range b) =>
        a.Length == 0 ? b
        : b.Length == 0 ? a
        : Math.Min(a.Start.Value, b.Start.Value)..Math.Max(a.End.Value, b.End.Value);

    /// <summary>What two runs have in common, which may be empty.</summary>
    public static Range Overlap(Range a, Range b)
    {
        int start = Math.Max(a.Start.Value, b.Start.Value);
        return start..Math.Max(start, Math.Min(a.End.Value, b.End.Value));
    }

    /// <summary>How many values of an increasing list are at most a bound.</summary>
    public static int CountUpTo<T>(ReadOnlySpan<T> values, T bound)
        where T : IComparable<T>
    {
        var (low, high) = (0, values.Length);
        while (low < high)
        {
            int middle = (low + high) >>> 1;
            (low, high) = values[middle].CompareTo(bound) <= 0 ? (middle + 1, high) : (low, middle);
        }

        return low;
    }

    /// <summary>So many items at equal steps, or all if there are no more.</summary>
    public static T[] EvenSample<T>(T[] items, int count) =>
        count >= items.Length
            ? items
            : [.. Enumerable.Range(0, count).Select(i => items[(int)((i + 0.5) * items.Length / count)])];

    /// <summary>For each number, its place in a permutation.</summary>
    public static int[] Inverse(int[] permutation)
    {
        var places = new int[permutation.Length];
        for (int place = 0; place < places.Length; place++)
        {
            places[permutation[place]] = place;
        }

        return places;
    }

    public static T[] Concatenated<T>(ReadOnlyMemory<T>[] parts)
    {
        T[] whole = GC.AllocateUninitializedArray<T>(parts.Sum(part => part.Length));
        int end = 0;
        Array.ForEach(parts, part => part.CopyTo(whole.AsMemory(end..(end += part.Length))));
        return whole;
    }

    /// <summary>Disjoint runs in increasing order, with those that touch made one.</summary>
    public static Range[] Joined(IEnumerable<Range> runs)
    {
        List<Range> joined = [];
        foreach (var run in runs.OrderBy(run => run.Start.Value))
        {
            if (joined.Count > 0 && joined[^1].End.Equals(run.Start))
            {
                joined[^1] = joined[^1].Start..run.End;
            }
            else
            {
                joined.Add(run);
            }
        }

        return [.. joined];
    }

    /// <summary>The distinct values in increasing order. The span is used up.</summary>
    public static int[] SortedSet(Span<int> values)
    {
        values.Sort();
        int count = 0;
        foreach (int value in values)
        {
            if (count == 0 || value != values[count - 1])
            {
                values[count++] = value;
            }
        }

        return [.. values[..count]];
    }

    /// <summary>The union of two increasing lists.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static int[] Union(ReadOnlySpan<int> a, ReadOnlySpan<int> b)
    {
        var union = new int[a.Length + b.Length];
        int i = 0,
            j = 0,
            count = 0;
        while (i < a.Length && j < b.Length)
        {
            int least = union[count++] = Math.Min(a[i], b[j]);
            (i, j) = (a[i] == least ? i + 1 : i, b[j] == least ? j + 1 : j);
        }

        var rest = i < a.Length ? a[i..] : b[j..];
        rest.CopyTo(union.AsSpan(count));
        Array.Resize(ref union, count + rest.Length);
        return union;
    }

    /// <summary>
    /// About so many of the numbers below a count. Multiples of the golden ratio never fall in step with a grid.
    /// </summary>
    public static int[] Spread(int count, int most) =>
        [.. Enumerable.Range(0, count).Where(index => index * 0.6180339887 % 1 * count < most)];
}
