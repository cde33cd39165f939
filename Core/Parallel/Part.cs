namespace AbemCluster.Parallel;

/// <summary>
/// The part of some work from step <paramref name="From"/> up to step <paramref name="To"/>, of
/// <paramref name="Steps"/> equal steps.
/// </summary>
internal readonly record struct Part(int From, int To, int Steps)
{
    private const int FinestSteps = 1 << 24;

    /// <summary>Part <paramref name="number"/> of <paramref name="count"/> nearly equal parts.</summary>
    public Part(int number, int count)
        : this(number, number + 1, count) { }

    public static Part Whole => new(0, 1);

    /// <summary>Consecutive parts that cover the whole, in proportion to positive weights.</summary>
    public static Part[] InProportion(IReadOnlyList<double> weights)
    {
        double total = weights.Sum(),
            before = 0;
        int[] ends = [0, .. weights.SkipLast(1).Select(weight => Step(before += weight)), FinestSteps];
        return [.. ends.Zip(ends.Skip(1), (from, to) => new Part(from, to, FinestSteps))];

        int Step(double weight) => (int)Math.Round(FinestSteps * weight / total);
    }

    public Range Of(int items) => (int)((long)items * From / Steps)..(int)((long)items * To / Steps);

    /// <summary>
    /// A run of items with some costs; an item belongs to the part that holds the middle of its cost.
    /// </summary>
    public Range Of(IReadOnlyList<double> costs) => Within(StepsOf(costs));

    /// <summary>The runs of several parts of the same work.</summary>
    public static Range[] Of(Part[] parts, IReadOnlyList<double> costs)
    {
        int[] steps = parts[0].StepsOf(costs);
        return Array.ConvertAll(parts, part => part.Within(steps));
    }

    /// <summary>The part that holds a run of some items which all cost the same.</summary>
    public static int Holding(Part[] parts, Range run, int items)
    {
        int step = parts[0].StepOf(run.Start.Value + (run.Length / 2.0), items);
        return Array.FindIndex(parts, part => step < part.To);
    }

    /// <summary>The items of that run.</summary>
    public T[] Of<T>(T[] items, Func<T, double> cost) => items[Of([.. items.Select(cost)])];

    private Range Within(int[] steps) =>
        Indexing.CountUpTo<int>(steps, From - 1)..Indexing.CountUpTo<int>(steps, To - 1);

    /// <summary>The step that holds the middle of each item's cost.</summary>
    private int[] StepsOf(IReadOnlyList<double> costs)
    {
        var (total, before, steps) = (costs.Sum(), 0.0, new int[costs.Count]);
        for (int item = 0; item < costs.Count; before += costs[item++])
        {
            steps[item] = StepOf(before + (costs[item] / 2), total);
        }

        return steps;
    }

    private int StepOf(double cost, double total) => Math.Min(Steps - 1, (int)(Steps * cost / total));
}
