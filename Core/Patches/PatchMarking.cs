using AbemCluster.Division;
using AbemCluster.Parallel;

namespace AbemCluster.Patches;

/// <summary>What elements are ranked by. Each value is at least 0, and the largest comes first.</summary>
internal enum Criterion
{
    Area,
    Indicator,

    /// <summary>The lowest number comes first. It leaves no ties.</summary>
    Number,
}

/// <summary>Some elements in summary.</summary>
/// <param name="Count">Their number.</param>
/// <param name="Error">The sum of their indicators, in whole units, so that no order of adding changes it.</param>
/// <param name="Least">Their least value of a <see cref="Criterion"/>.</param>
/// <param name="Most">Their largest.</param>
internal readonly record struct Bin(int Count, Int128 Error, double Least, double Most)
{
    public Bin Plus(Bin other) =>
        Count == 0 ? other
        : other.Count == 0 ? this
        : new(Count + other.Count, Error + other.Error, Math.Min(Least, other.Least), Math.Max(Most, other.Most));
}

/// <summary>
/// A patch's part in a selection. It counts its candidates by their values, and marks those above the thresholds that
/// the coordinator finds.
/// </summary>
internal sealed class PatchMarking(ElementRun run, double[] indicators)
{
    private const int Bins = 128;

    private int[] candidates = run.Elements;

    /// <summary>The marked elements, counted from the start of the run. One may be listed twice.</summary>
    public List<int> Marked { get; } = [];

    public double LargestIndicator =>
        candidates.Select(element => Value(Criterion.Indicator, element)).DefaultIfEmpty().Max();

    /// <summary>The candidates with values in a range, in bins of rising values.</summary>
    public Bin[] Count(Ranking ranking, double least, double most)
    {
        // Numbers that are not negative have the order of their bits.
        long low = BitConverter.DoubleToInt64Bits(least),
            width = ((BitConverter.DoubleToInt64Bits(most) - low) / Bins) + 1;
        var bins = new Bin[Bins];
        foreach (int element in candidates)
        {
            if (Value(ranking.By, element) is var value && value >= least && value <= most)
            {
                ref var bin = ref bins[(BitConverter.DoubleToInt64Bits(value) - low) / width];
                bin = bin.Plus(BinOf(ranking, element));
            }
        }

        return bins;
    }

    /// <summary>
    /// Marks the candidates above a range of values, and sums them up. Those within it stay candidates. After the last
    /// criterion, all elements are candidates again.
    /// </summary>
    public Bin Mark(Ranking ranking, double least, double most)
    {
        int[] above = Array.FindAll(candidates, element => Value(ranking.By, element) > most);
        candidates =
            ranking.By == Criterion.Number
                ? run.Elements
                : Array.FindAll(candidates, element =>
                    Value(ranking.By, element) is var value && value >= least && value <= most
                );
        Marked.AddRange(above);
        return above.Aggregate(default(Bin), (sum, element) => sum.Plus(BinOf(ranking, element)));
    }

    private Bin BinOf(Ranking ranking, int element)
    {
        double value = Value(ranking.By, element);
        return new(1, ExactSum.Units(Value(Criterion.Indicator, element), ranking.LargestIndicator), value, value);
    }

    private double Value(Criterion criterion, int element) =>
        criterion switch
        {
            Criterion.Area => run.Mesh.Areas[element],
            Criterion.Indicator => indicators[element] > 0 ? indicators[element] : 0,
            _ => int.MaxValue - (run.First + element),
        };
}

/// <param name="By">What the elements are ranked by.</param>
/// <param name="LargestIndicator">That of the whole mesh. It fixes the unit of a bin's error.</param>
internal readonly record struct Ranking(Criterion By, double LargestIndicator);
