using System.Numerics;
using System.Runtime.CompilerServices;
using AbemCluster.Geometry;
using AbemCluster.Hardware;

namespace AbemCluster.Summation.Multipole;

/// <summary>What has to be added to the plane-wave sum, for one test cell after another.</summary>
internal interface INearRow
{
    /// <summary>
    /// For each pair, the moments by test function and then by trial function, valid until the next call. In a
    /// symmetric matrix they count with their transposes.
    /// </summary>
    Span<Complex> Blocks(int test, ReadOnlySpan<NearPair> pairs);
}

internal sealed class NearRow<TLanes, T>(NearPairs near, Mesh mesh, PairTerm[] terms, EdgeTerms<TLanes, T>? edges)
    : INearRow
    where TLanes : struct, ILanes<TLanes, T>
    where T : unmanaged, IFloatingPointIeee754<T>
{
    /// <summary>The moments of so many close pairs stay in the cache.</summary>
    private const int CloseAtATime = 64;

    private readonly PointPairs<TLanes, T> points = new(near);
    private readonly int trials = near.Columns.Functions.Count,
        length = near.Rows.Functions.Count * near.Columns.Functions.Count;
    private Complex[] values = [];

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public Span<Complex> Blocks(int test, ReadOnlySpan<NearPair> pairs)
    {
        values = values.Length < pairs.Length * length ? new Complex[2 * pairs.Length * length] : values;
        var blocks = values.AsSpan(0, pairs.Length * length);
        blocks.Clear();
        points.Add(test, pairs, blocks);
        Span<int> places = stackalloc int[CloseAtATime];
        for (int pair = 0, count = 0; pair < pairs.Length; pair++)
        {
            if (pairs[pair].IsClose && !(near.IsSymmetric && pairs[pair].Trial < test))
            {
                places[count++] = pair;
            }

            if (count == CloseAtATime || (count > 0 && pair == pairs.Length - 1))
            {
                AddIntegrals(test, pairs, places[..count], blocks);
                count = 0;
            }
        }

        for (int pair = 0; pair < pairs.Length && near.IsSymmetric; pair++)
        {
            if (pairs[pair].Trial == test)
            {
                ComplexVectors.Scale(blocks.Slice(pair * length, length), 0.5);
            }
        }

        edges?.Add(test, pairs, blocks);
        return blocks;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void AddIntegrals(int test, ReadOnlySpan<NearPair> pairs, ReadOnlySpan<int> places, Span<Complex> blocks)
    {
        Span<int> elements = stackalloc int[places.Length];
        for (int i = 0; i < places.Length; i++)
        {
            elements[i] = mesh.ElementsInSpatialOrder[pairs[places[i]].Trial];
        }

        foreach (var (integrator, firstTest, tests, sign) in terms)
        {
            integrator.Load(mesh, elements);
            var moments = integrator.Integrate(near.Rows.Cells[test], elements.Length);
            for (int entry = 0; entry < tests * trials; entry++)
            {
                var column = moments[entry / trials, entry % trials];
                for (int i = 0; i < places.Length; i++)
                {
                    blocks[(places[i] * length) + (firstTest * trials) + entry] += ComplexVectors.Times(
                        sign,
                        column[i]
                    );
                }
            }
        }
    }
}
