using System.Runtime.CompilerServices;

namespace AbemCluster.Geometry;

/// <summary>For each value, the places where a list has it, in increasing order: a counting sort.</summary>
internal sealed class Preimages
{
    private readonly int[] starts;
    private readonly int[] places;

    /// <summary>The values lie from 0 to below <paramref name="bound"/>.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public Preimages(ReadOnlySpan<int> values, int bound)
    {
        (starts, places) = (new int[bound + 1], new int[values.Length]);
        foreach (int value in values)
        {
            starts[value]++;
        }

        for (int value = 0; value < bound; value++)
        {
            starts[value + 1] += starts[value];
        }

        for (int place = values.Length - 1; place >= 0; place--)
        {
            places[--starts[values[place]]] = place;
        }
    }

    public ReadOnlySpan<int> this[int value] =>
        value < starts.Length - 1 ? places.AsSpan(starts[value], starts[value + 1] - starts[value]) : [];
}
