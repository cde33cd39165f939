using System.Numerics.Tensors;
using System.Runtime.CompilerServices;
using AbemCluster.Hardware;

namespace AbemCluster.Geometry;

/// <summary>
/// Orders points by cutting their bounding box across its longest side again and again. A cut falls between whole
/// packets, where it leaves the least sum of count times squared diameter: in the middle of an even mesh, and around
/// the fine parts of a graded one.
/// </summary>
internal sealed class SpatialOrder
{
    private const int Uncut = int.MaxValue;

    /// <summary>For each packet, how many cuts were made before the one at its start.</summary>
    private readonly int[] depths;

    /// <param name="points">The points.</param>
    /// <param name="leads">
    /// Whether a point belongs before the first cut. A few others fill up their last packet.
    /// </param>
    /// <param name="isTied">Whether a point is the same as the one before it, and no cut may part them.</param>
    public SpatialOrder(Point3[] points, Func<int, bool>? leads = null, Func<int, bool>? isTied = null)
    {
        depths = new int[Lanes.RoundUp(points.Length) / Lanes.Packet];
        var sorter = new Sorter(points, depths, isTied);
        Leading = leads is null ? points.Length : sorter.PutFirst(leads);
        sorter.Sort(0, Leading, 1);
        sorter.Sort(Leading, points.Length - Leading, 1);
        Items = sorter.ByAxis[0];
    }

    /// <summary>An order that is given, as some items of a longer one are. Its runs are cut at powers of two.</summary>
    public SpatialOrder(int[] items) =>
        (Items, Leading, depths) = (
            items,
            items.Length,
            [
                .. Enumerable
                    .Range(0, Lanes.RoundUp(items.Length) / Lanes.Packet)
                    .Select(packet => -int.TrailingZeroCount(packet)),
            ]
        );

    /// <summary>The numbers of the points, in order.</summary>
    public int[] Items { get; }

    /// <summary>The number of first items whose rows of an operator are wanted. Mostly that is all.</summary>
    public int Leading { get; }

    /// <summary>
    /// Whether a run that was made by cuts is cut again. A short one may not be, if it has tied points.
    /// </summary>
    public bool IsCut(Range run) => run.Length > Lanes.Packet && depths[Cut(run) / Lanes.Packet] != Uncut;

    /// <summary>Where a run of more than a packet, itself made by cuts, was cut.</summary>
    public int Cut(Range run)
    {
        int first = (run.Start.Value / Lanes.Packet) + 1;
        return Lanes.Packet
            * (
                first
                + TensorPrimitives.IndexOfMin<int>(depths.AsSpan(first..(Lanes.RoundUp(run.End.Value) / Lanes.Packet)))
            );
    }

    /// <summary>The longest runs made by cuts that have at most so many items, or one packet.</summary>
    public Range[] Runs(int most)
    {
        return [.. Within(0..Items.Length)];

        IEnumerable<Range> Within(Range run) =>
            run.Length > Math.Max(most, Lanes.Packet) && Cut(run) is var cut
                ? Within(run.Start..cut).Concat(Within(cut..run.End))
                : [run];
    }

    /// <summary>Sorts along each axis once, and keeps all three lists in order through the cuts.</summary>
    private sealed class Sorter(Point3[] points, int[] depths, Func<int, bool>? isTied)
    {
        private readonly bool[] beforeCut = new bool[points.Length];
        private readonly int[] moved = new int[points.Length];
        private readonly double[] costs = new double[depths.Length];

        public int[][] ByAxis { get; } = [Along(points, 0), Along(points, 1), Along(points, 2)];

        /// <summary>Moves the leading points to the front, with the others nearest to them. Returns how many.</summary>
        public int PutFirst(Func<int, bool> leads)
        {
            var all = Enumerable.Range(0, points.Length).ToLookup(leads);
            if (!all.Contains(true))
            {
                return points.Length;
            }

            var box = Box.Around([.. all[true].Select(point => points[point])]);
            int cut = Lanes.RoundUp(all[true].Count());
            int[] first =
            [
                .. all[true]
                    .Concat(
                        all[false]
                            .Where(point => !IsTied(point) && !IsTied(point + 1))
                            .OrderBy(point => box.SquaredDistanceTo(points[point]))
                    )
                    .Take(cut),
            ];
            if (first.Length < cut || cut == points.Length)
            {
                return points.Length;
            }

            Array.ForEach(first, point => beforeCut[point] = true);
            Array.ForEach(ByAxis, order => Partition(order, cut));
            return cut;
        }

        public void Sort(int start, int length, int depth)
        {
            if (length <= Lanes.Packet)
            {
                return;
            }

            double Extent(int axis) =>
                points[ByAxis[axis][start + length - 1]][axis] - points[ByAxis[axis][start]][axis];
            var along = ByAxis[new Box(default, new(Extent(0), Extent(1), Extent(2))).LongestAxis]
                .AsSpan(start, length);
            int cut = SpatialCut.Best(points, along, PointSet.Empty, PointSet.Empty, isTied, costs).Place;
            if (IsTied(along[cut]))
            {
                depths.AsSpan(((start / Lanes.Packet) + 1)..(Lanes.RoundUp(start + length) / Lanes.Packet)).Fill(Uncut);
                return;
            }

            for (int i = 0; i < length; i++)
            {
                beforeCut[along[i]] = i < cut;
            }

            foreach (int[] order in ByAxis)
            {
                Partition(order.AsSpan(start, length), cut);
            }

            depths[(start + cut) / Lanes.Packet] = depth;
            Sort(start, cut, depth + 1);
            Sort(start + cut, length - cut, depth + 1);
        }

        /// <summary>Equal coordinates keep the order of their points.</summary>
        [MethodImpl(MethodImplOptions.AggressiveOptimization)]
        private static int[] Along(Point3[] points, int axis)
        {
            var (keys, order) = (new double[points.Length], new int[points.Length]);
            for (int i = 0; i < points.Length; i++)
            {
                (keys[i], order[i]) = (points[i][axis], i);
            }

            Array.Sort(keys, order);
            for (int start = 0, end = 1; start < keys.Length; start = end++)
            {
                while (end < keys.Length && keys[end] == keys[start])
                {
                    end++;
                }

                order.AsSpan(start..end).Sort();
            }

            return order;
        }

        private bool IsTied(int point) => isTied is not null && point < points.Length && isTied(point);

        [MethodImpl(MethodImplOptions.AggressiveOptimization)]
        private void Partition(Span<int> order, int cut)
        {
            int before = 0,
                after = cut;
            foreach (int point in order)
            {
                moved[beforeCut[point] ? before++ : after++] = point;
            }

            moved.AsSpan(0, order.Length).CopyTo(order);
        }
    }
}
