namespace AbemCluster.Parallel;

/// <summary>Sums in whole units, so that it does not matter how the patches share the terms.</summary>
internal static class ExactSum
{
    /// <summary>The largest term has 2 to this power of units, which leaves room to add up any mesh.</summary>
    private const int Bits = 90;

    /// <summary>A term in units, given the largest of all.</summary>
    public static Int128 Units(double term, double largest) =>
        largest > 0 ? (Int128)Math.ScaleB(term / largest, Bits) : 0;

    /// <summary>The sum of all patches' terms, which are finite and not negative.</summary>
    public static async Task<double> SumAsync(this Collectives patches, IEnumerable<double> terms)
    {
        double[] own = [.. terms];
        double largest = await patches.MaxAsync(own.DefaultIfEmpty().Max());
        Int128[] sums = await patches.AllGatherAsync(Total(own.Select(term => Units(term, largest))));
        return largest * Math.ScaleB((double)Total(sums), -Bits);
    }

    private static Int128 Total(IEnumerable<Int128> units) => units.Aggregate(Int128.Zero, (sum, one) => sum + one);
}
