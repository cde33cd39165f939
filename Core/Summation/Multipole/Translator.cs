using System.Numerics;
using System.Runtime.CompilerServices;
using AbemCluster.Geometry;
using AbemCluster.Hardware;

namespace AbemCluster.Summation.Multipole;

/// <summary>
/// Turns one level's outgoing patterns into incoming ones. Each direction is translated by itself. So the rings go a
/// group at a time, and a group's incoming rows take the place of the outgoing rows of the group before.
/// </summary>
internal sealed unsafe class Translator<TLanes, T>
    where TLanes : struct, ILanes<TLanes, T>
    where T : unmanaged, IFloatingPointIeee754<T>
{
    private const int TargetsPerTask = 512;

    private readonly MultipoleLevel level;
    private readonly SphereGrid grid;
    private readonly Dictionary<double, TranslationFunction> functions;

    /// <summary>Offsets that differ only in the signs of x and y have the same values, in another order.</summary>
    private readonly ILookup<Point3, (int Index, BoxIndex Item)> mirrorImages;

    /// <summary>For each pair of rings, and each offset: the upper ring's row, and then the lower one's.</summary>
    private readonly T* tables;
    private readonly bool keepsTables;
    private readonly Patterns<T> outgoing,
        incoming;
    private readonly Range pairs;
    private readonly int pairsPerGroup,
        tasksPerRing;
    private bool isFilled;

    public Translator(LevelPatterns<T> patterns, Complex wavenumber, bool keepsTables, Arena arena)
    {
        (level, grid, this.keepsTables) = (patterns.Level, patterns.Level.Grid, keepsTables);
        (pairs, pairsPerGroup) = (level.Translated.Pairs, MultipoleLevel.PairsPerGroup(level.Translated.Pairs.Length));
        int first = level.Translated.Boxes.FirstOrDefault();
        outgoing = patterns.In(0, incoming: false);
        incoming = patterns.Of(first..(first + level.Lists.Targets), pairs, incoming: true);
        tables = arena.Take<T>(level.TableValues(keepsTables));
        tasksPerRing = (level.Lists.Targets + TargetsPerTask - 1) / TargetsPerTask;
        int steps = typeof(T) == typeof(float) ? 12 : 40;
        mirrorImages = level
            .Lists.Offsets.Index()
            .ToLookup(offset => new Point3(Math.Abs(offset.Item.X), Math.Abs(offset.Item.Y), offset.Item.Z));
        functions = mirrorImages
            .Select(images => images.Key.Length)
            .Distinct()
            .ToDictionary(
                length => length,
                length => new TranslationFunction(wavenumber, length * level.Side, grid.Bandwidth, steps)
            );
    }

    public int Groups => level.Translated.IsEmpty ? 0 : (pairs.Length + pairsPerGroup - 1) / pairsPerGroup;

    /// <summary>Computes a group's tables, unless they were kept.</summary>
    public Task FillAsync(int group, CancellationToken cancellation)
    {
        var (first, count) = PairsOf(group);
        var filling = isFilled
            ? Task.CompletedTask
            : WorkerPool.ForAsync(2 * count, (ring, _) => Fill(first + (ring / 2), ring % 2), cancellation);
        isFilled |= keepsTables && group == Groups - 1;
        return filling;
    }

    /// <summary>The groups must be translated in their order.</summary>
    public Task TranslateAsync(int group, CancellationToken cancellation)
    {
        var (first, count) = PairsOf(group);
        return WorkerPool.ForAsync(
            2 * count * tasksPerRing,
            (task, _) =>
            {
                var (ring, part) = Math.DivRem(task, tasksPerRing);
                Translate(first + (ring / 2), ring % 2, part * TargetsPerTask);
            },
            cancellation
        );
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization | MethodImplOptions.NoInlining)]
    private static void Sum<TRegisters>(
        ReadOnlySpan<Interaction> list,
        T* sources,
        T* table,
        int lower,
        T* target,
        nint count
    )
        where TRegisters : struct, ICount
    {
        int n = TLanes.Count;
        ProductSum first = default,
            second = default,
            third = default;
        foreach (ref readonly var interaction in list)
        {
            T* pattern = sources + (interaction.Source * 2 * count),
                factor = table + ((interaction.Table ^ lower) * 2 * count);
            first.Add(pattern, factor, count);
            if (TRegisters.Value > 1)
            {
                second.Add(pattern + n, factor + n, count);
            }

            if (TRegisters.Value > 2)
            {
                third.Add(pattern + (2 * n), factor + (2 * n), count);
            }
        }

        first.Store(target, count);
        if (TRegisters.Value > 1)
        {
            second.Store(target + n, count);
        }

        if (TRegisters.Value > 2)
        {
            third.Store(target + (2 * n), count);
        }
    }

    private (int First, int Count) PairsOf(int group) =>
        (pairs.Start.Value + (group * pairsPerGroup), Math.Min(pairsPerGroup, pairs.Length - (group * pairsPerGroup)));

    private T* TablesOf(int pair) =>
        tables
        + (
            2L
            * ((pair - pairs.Start.Value) % (keepsTables ? pairs.Length : pairsPerGroup))
            * level.Lists.Offsets.Length
            * grid.RowLength
        );

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Fill(int pair, int lower)
    {
        var (ring, directions) = (lower == 0 ? pair : grid.Mirrored(pair), new Point3[grid.Azimuths]);
        grid.Directions(ring, directions);
        var (weight, count) = (grid.Weight(ring), grid.Azimuths);
        var values = new Scalar<T>[count];
        foreach (var images in mirrorImages)
        {
            var (function, way) = (functions[images.Key.Length], images.Key.Unit());
            for (int step = 0; step < count; step++)
            {
                values[step] = (Scalar<T>)ComplexVectors.Times(weight, function.At(directions[step].Dot(way)));
            }

            foreach (var (index, offset) in images)
            {
                // Mirroring x takes an azimuth phi to pi - phi, and mirroring y takes it to -phi.
                T* row = TablesOf(pair) + (((2 * index) + lower) * grid.RowLength);
                int from = offset.X < 0 ? count / 2 : 0,
                    sense = offset.X < 0 == offset.Y < 0 ? 1 : count - 1;
                for (int step = 0; step < count; step++, from += from + sense < count ? sense : sense - count)
                {
                    (row[step], row[count + step]) = (values[from].Real, values[from].Imaginary);
                }
            }
        }
    }

    /// <summary>A few registers go through all targets, so that their part of the tables stays in the cache.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Translate(int pair, int lower, int firstTarget)
    {
        var (lists, count, ring) = (level.Lists, grid.Azimuths, lower == 0 ? pair : grid.Mirrored(pair));
        int end = Math.Min(lists.Targets, firstTarget + TargetsPerTask);
        for (int step = 0, registers; step < count; step += registers * TLanes.Count)
        {
            int left = (count - step) / TLanes.Count;
            registers = left == 4 ? 2 : Math.Min(3, left);
            T* sources = outgoing.Row(ring, 0) + step,
                table = TablesOf(pair) + step,
                row = incoming.Row(ring, firstTarget) + step;
            for (int target = firstTarget; target < end; target++, row += 2 * count)
            {
                if (registers == 3)
                {
                    Sum<Three>(lists.Of(target), sources, table, lower, row, count);
                }
                else if (registers == 2)
                {
                    Sum<Two>(lists.Of(target), sources, table, lower, row, count);
                }
                else
                {
                    Sum<One>(lists.Of(target), sources, table, lower, row, count);
                }
            }
        }
    }

    /// <summary>A sum of complex products in four parts, so that no addition waits for another.</summary>
    private struct ProductSum
    {
        private TLanes reRe,
            imIm,
            reIm,
            imRe;

        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        public void Add(T* a, T* b, nint imaginary)
        {
            TLanes aRe = TLanes.Load(a),
                aIm = TLanes.Load(a + imaginary),
                bRe = TLanes.Load(b);
            reRe = TLanes.MultiplyAdd(aRe, bRe, reRe);
            imRe = TLanes.MultiplyAdd(aIm, bRe, imRe);
            var bIm = TLanes.Load(b + imaginary);
            reIm = TLanes.MultiplyAdd(aRe, bIm, reIm);
            imIm = TLanes.MultiplyAdd(aIm, bIm, imIm);
        }

        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        public readonly void Store(T* target, nint imaginary)
        {
            TLanes.Store(reRe - imIm, target);
            TLanes.Store(reIm + imRe, target + imaginary);
        }
    }
}
