using System.Numerics;
using System.Runtime.CompilerServices;

namespace AbemCluster.Geometry.Repair;

/// <summary>
/// Chains of numbered items by a key of three numbers, in about ten bytes an item. No key is stored, so a chain may
/// hold items of other keys too.
/// </summary>
internal sealed class Buckets
{
    public const int End = -1;

    private readonly int[] first;
    private readonly int[] next;

    public Buckets(int items)
    {
        (first, next) = (new int[BitOperations.RoundUpToPowerOf2((uint)items + 1)], new int[items]);
        Array.Fill(first, End);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public int Of(long a, long b, long c) =>
        (int)(Mix(Mix(Mix((ulong)a) + (ulong)b) + (ulong)c) & (uint)(first.Length - 1));

    public int First(int bucket) => first[bucket];

    public int Next(int item) => next[item];

    public void Add(int bucket, int item) => (next[item], first[bucket]) = (first[bucket], item);

    /// <summary>The factor is 2^64 over the golden ratio.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static ulong Mix(ulong bits)
    {
        bits = (bits ^ (bits >> 32)) * 0x9E37_79B9_7F4A_7C15;
        return bits ^ (bits >> 32);
    }
}
