using System.Numerics;
using System.Runtime.CompilerServices;
using AbemCluster.Geometry;
using AbemCluster.Hardware;
using AbemCluster.Parallel;

namespace AbemCluster.Summation.Multipole;

/// <summary>The sum of (q - ik d n.s) exp(-ik s.y) over some sources y, in any directions s.</summary>
internal interface IFarFieldSum
{
    /// <summary>
    /// All patches call this. Each gets some terms of the sum in each direction, which lie on the grid.
    /// </summary>
    Task<Complex[]> TermsAsync(ValueAndSlope[] strengths, Point3[] directions, SummationGrid grid);
}

/// <summary>
/// A box's outgoing pattern is the far field of its sources, taken from its centre. So the patterns go up the tree
/// until few boxes are left, and those are interpolated in each direction.
/// </summary>
internal sealed class FarFieldPatterns<TLanes, T> : IFarFieldSum
    where TLanes : struct, ILanes<TLanes, T>
    where T : unmanaged, IFloatingPointIeee754<T>
{
    private readonly Collectives patches;
    private readonly UpwardPass<TLanes, T> upward;
    private readonly LevelPatterns<T>[] patterns;
    private readonly PatternExchange<T> exchange;
    private readonly SphereGrid top;
    private readonly Patterns<T> onTop;

    /// <summary>The centre of each of this patch's boxes on the top level.</summary>
    private readonly Point3[] centres;
    private readonly Complex minusIk;
    private readonly LagrangeStencil alongRings;

    /// <summary>For each first ring, from the farthest past the pole.</summary>
    private readonly LagrangeStencil[] acrossRings;

    public unsafe FarFieldPatterns(MultipoleTree tree, FarSum plan, Arena arena)
    {
        var (last, height, stencil) = (tree.Levels[^1], tree.Levels.Length, plan.Settings.Stencil);
        (patches, top, exchange) = (plan.Patches, last.Grid, new(tree.Levels, plan.Patches));

        // Each level takes the place of the one before the last. It has whole patterns, which lie in one store.
        long most = tree.Levels.Max(level => level.Stores[0].Values);
        nint[] rooms = [(nint)arena.Take<T>(most), (nint)arena.Take<T>(most)];
        patterns = [.. tree.Levels.Select((level, number) => new LevelPatterns<T>(level, _ => rooms[number % 2]))];
        (upward, onTop) = (
            new(tree, patterns, plan.Wavenumber, arena),
            patterns[^1].Of(last.Sources, last.Pairs, incoming: false)
        );
        centres = Array.ConvertAll(tree.Sources.Tree[height - 1].Boxes[last.Sources], box =>
            tree.Boxes.Centre(box, height - 1)
        );
        minusIk = -Complex.ImaginaryOne * plan.Wavenumber;
        alongRings = LagrangeStencil.Even(stencil);
        acrossRings =
        [
            .. Enumerable.Range(-stencil / 2, top.Rings + 1).Select(first => top.PolarStencil(first, stencil)),
        ];
    }

    public async Task<Complex[]> TermsAsync(ValueAndSlope[] strengths, Point3[] directions, SummationGrid grid)
    {
        await upward.RadiateAsync(strengths, null, patches.Cancellation);
        for (int level = 0; level + 1 < patterns.Length; level++)
        {
            await exchange.RunAsync(patterns[level].Level.Outward, patterns[level], null);
            await upward.ClimbAsync(level, patches.Cancellation);
        }

        var values = new Complex[directions.Length];
        await WorkerPool.ForBatchesAsync(
            centres is [] ? 0 : values.Length,
            (i, _) => values[i] = At(directions[i], grid),
            patches.Cancellation
        );
        return values;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private unsafe Complex At(Point3 direction, SummationGrid grid)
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
                T* row = onTop.Row(ring, box);
                for (int j = 0; j < width; j++, step = step + 1 == count ? 0 : step + 1)
                {
                    re += across[i] * along[j] * double.CreateTruncating(row[step]);
                    im += across[i] * along[j] * double.CreateTruncating(row[count + step]);
                }
            }

            Complex term = new Complex(re, im) * Complex.Exp(minusIk * direction.Dot(centres[box]));
            sum += grid.Round(term.Real, term.Imaginary);
        }

        return sum;
    }
}
