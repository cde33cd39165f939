using System.Numerics;
using System.Runtime.CompilerServices;
using AbemCluster.Geometry;
using AbemCluster.Hardware;

namespace AbemCluster.Summation.Multipole;

/// <summary>The sum of (q - ik d n.s) exp(-ik s.y) over some sources y, in any directions s.</summary>
internal interface IFarFieldSum
{
    /// <summary>Each direction's value does not depend on the other directions.</summary>
    Task<Complex[]> SumAsync(ValueAndSlope[] strengths, Point3[] directions, CancellationToken cancellation);
}

/// <summary>
/// A box's outgoing pattern is the far field of its sources, taken from its centre. So the patterns go up the tree
/// until few boxes are left, and those are interpolated in each direction.
/// </summary>
internal sealed class FarFieldPatterns<TLanes, T> : IFarFieldSum
    where TLanes : struct, ILanes<TLanes, T>
    where T : unmanaged, IFloatingPointIeee754<T>
{
    private readonly Octree tree;
    private readonly UpwardPass<TLanes, T> upward;
    private readonly Patterns<T>[] patterns;
    private readonly SphereGrid top;

    /// <summary>k times the centre of each box on the top level.</summary>
    private readonly Point3[] centres;
    private readonly LagrangeStencil alongRings;

    /// <summary>For each first ring, from the farthest past the pole.</summary>
    private readonly LagrangeStencil[] acrossRings;

    public unsafe FarFieldPatterns(
        Octree tree,
        BoxGrid boxes,
        SphereGrid[] grids,
        int stencil,
        double wavenumber,
        Arena arena
    )
    {
        (this.tree, top, upward) = (tree, grids[^1], new(tree, boxes, grids, stencil, wavenumber, arena));

        // Each level takes the place of the one before the last.
        long most = grids.Select((grid, level) => 2 * grid.Count * tree[level].Count).Max();
        T* even = arena.Take<T>(most),
            odd = arena.Take<T>(most);
        patterns =
        [
            .. grids.Select((grid, level) => new Patterns<T>(level % 2 == 0 ? even : odd, grid, tree[level].Count)),
        ];
        centres = Array.ConvertAll(tree[grids.Length - 1].Boxes, box =>
            wavenumber * boxes.Centre(box, grids.Length - 1)
        );
        alongRings = LagrangeStencil.Even(stencil);
        acrossRings =
        [
            .. Enumerable.Range(-stencil / 2, top.Rings + 1).Select(first => top.PolarStencil(first, stencil)),
        ];
    }

    public async Task<Complex[]> SumAsync(
        ValueAndSlope[] strengths,
        Point3[] directions,
        CancellationToken cancellation
    )
    {
        await upward.RadiateAsync(0..tree[0].Count, strengths, patterns[0], cancellation);
        for (int level = 0; level + 1 < patterns.Length; level++)
        {
            await upward.ClimbAsync(
                level,
                0..tree[level + 1].Count,
                (patterns[level], patterns[level + 1]),
                child => child,
                cancellation
            );
        }

        var values = new Complex[directions.Length];
        await WorkerPool.ForBatchesAsync(values.Length, (i, _) => values[i] = At(directions[i]), cancellation);
        return values;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private unsafe Complex At(Point3 direction)
    {
        var (width, count) = (alongRings.Width, top.Azimuths);
        Span<double> across = stackalloc double[width],
            along = stackalloc double[width];
        double angle = Math.Atan2(double.Hypot(direction.X, direction.Y), direction.Z);
        int firstRing = top.FirstRingAround(angle, width);
        var (firstStep, fraction) = top.StepsAround(double.Atan2Pi(direction.Y, direction.X) / 2, width);
        alongRings.Weights(fraction, along);
        acrossRings[firstRing + (width / 2)].Weights(angle, across);
        Complex sum = 0;
        for (int box = 0; box < centres.Length; box++)
        {
            double re = 0,
                im = 0;
            for (int i = 0; i < width; i++)
            {
                int ring = top.Folded(firstRing + i),
                    step = ring == firstRing + i ? firstStep : (firstStep + (count / 2)) % count;
                T* row = patterns[^1].Row(ring, box);
                for (int j = 0; j < width; j++, step = step + 1 == count ? 0 : step + 1)
                {
                    re += across[i] * along[j] * double.CreateTruncating(row[step]);
                    im += across[i] * along[j] * double.CreateTruncating(row[count + step]);
                }
            }

            sum += new Complex(re, im) * Complex.FromPolarCoordinates(1, -direction.Dot(centres[box]));
        }

        return sum;
    }
}
