namespace AbemCluster.Hardware;

/// <summary>Part <paramref name="Number"/> of <paramref name="Count"/> nearly equal parts of some work.</summary>
internal readonly record struct Part(int Number, int Count)
{
    public static Part Whole => new(0, 1);

    public Range Of(int items) => (int)((long)items * Number / Count)..(int)((long)items * (Number + 1) / Count);

    /// <summary>A run of items; an item belongs to the part that holds the middle of its cost.</summary>
    public T[] Of<T>(IReadOnlyList<T> items, Func<T, double> cost)
    {
        double[] costs = [.. items.Select(cost)];
        double total = costs.Sum(),
            before = 0;
        List<T> run = [];
        for (int item = 0; item < costs.Length; before += costs[item++])
        {
            if (Math.Min(Count - 1, (int)(Count * (before + (costs[item] / 2)) / total)) == Number)
            {
                run.Add(items[item]);
            }
        }

        return [.. run];
    }
}
