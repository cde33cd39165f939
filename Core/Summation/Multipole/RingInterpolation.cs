using System.Numerics;
using System.Runtime.CompilerServices;
using AbemCluster.Hardware;

namespace AbemCluster.Summation.Multipole;

/// <summary>
/// A sparse real matrix that acts along the rows of patterns. Each register of the result is a sum over some values
/// of the row, each times a register of weights.
/// </summary>
internal sealed unsafe class RingInterpolation<TLanes, T>
    where TLanes : struct, ILanes<TLanes, T>
    where T : unmanaged, IFloatingPointIeee754<T>
{
    private readonly int before,
        after;

    /// <summary>For each register of the result: the number of its terms, and then the place of each.</summary>
    private readonly int[] terms;
    private readonly AlignedBuffer<T> weights;

    /// <param name="before">The azimuths of a row.</param>
    /// <param name="after">Those of the result.</param>
    /// <param name="entries">The matrix.</param>
    public RingInterpolation(int before, int after, IEnumerable<(int To, int From, double Weight)> entries)
    {
        var registers = (
            from entry in entries
            group entry by entry.To / TLanes.Count into register
            orderby register.Key
            select register.ToLookup(entry => entry.From)
        ).ToArray();
        (this.before, this.after) = (before, after);
        terms = [.. registers.SelectMany(places => places.Select(place => place.Key).Prepend(places.Count))];
        weights = new(TLanes.Count * registers.Sum(places => places.Count));
        foreach (var (term, place) in registers.SelectMany(places => places).Index())
        {
            foreach (var entry in place)
            {
                weights.Start[(term * TLanes.Count) + (entry.To % TLanes.Count)] += T.CreateTruncating(entry.Weight);
            }
        }
    }

    /// <summary>
    /// Takes two rows at a time, which may be the same. The results are set, or added to what is there.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Apply(T* first, T* second, T* firstResult, T* secondResult, bool adds)
    {
        T* weight = weights.Start,
            firstIm = first + before,
            secondIm = second + before;
        fixed (int* start = terms)
        {
            int* term = start;
            for (nint step = 0, count = after; step < count; step += TLanes.Count)
            {
                TLanes re0 = default,
                    im0 = default,
                    re1 = default,
                    im1 = default;
                int* end = term + 1 + *term;
                for (term++; term < end; term++, weight += TLanes.Count)
                {
                    nint place = *term;
                    var factor = TLanes.Load(weight);
                    re0 = TLanes.MultiplyAdd(factor, TLanes.Broadcast(first[place]), re0);
                    im0 = TLanes.MultiplyAdd(factor, TLanes.Broadcast(firstIm[place]), im0);
                    re1 = TLanes.MultiplyAdd(factor, TLanes.Broadcast(second[place]), re1);
                    im1 = TLanes.MultiplyAdd(factor, TLanes.Broadcast(secondIm[place]), im1);
                }

                if (adds)
                {
                    re0 += TLanes.Load(firstResult + step);
                    im0 += TLanes.Load(firstResult + count + step);
                    re1 += TLanes.Load(secondResult + step);
                    im1 += TLanes.Load(secondResult + count + step);
                }

                TLanes.Store(re0, firstResult + step);
                TLanes.Store(im0, firstResult + count + step);
                TLanes.Store(re1, secondResult + step);
                TLanes.Store(im1, secondResult + count + step);
            }
        }
    }
}
