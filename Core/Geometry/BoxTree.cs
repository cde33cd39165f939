using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;
using static System.Runtime.CompilerServices.MethodImplOptions;

namespace AbemCluster.Geometry;

/// <summary>
/// Finds boxes that meet, and a few that only nearly do. It is one sort along a Morton curve, in single precision: a
/// poorer tree than a <see cref="Cluster"/>, but quick to make for millions of items.
/// </summary>
internal sealed class BoxTree
{
    private const int LeafSize = 8,
        BitsPerAxis = 21;

    /// <summary>Covers the rounding to single precision, relative to the whole.</summary>
    private const double Padding = 2e-7;

    private readonly Point3 origin;
    private readonly double scale;
    private readonly int[] items;
    private readonly Bounds[] boxes;
    private readonly List<Node> nodes = [];

    /// <summary>
    /// Item i, of at least one, has the box <paramref name="boxOf"/>(i), within <paramref name="whole"/>.
    /// </summary>
    [MethodImpl(AggressiveOptimization)]
    public BoxTree(int count, Func<int, Box> boxOf, Box whole)
    {
        (origin, scale) = (whole.Low, whole.Diagonal > 0 ? 1 / whole.Diagonal : 1);
        (items, boxes) = (new int[count], new Bounds[count]);
        var codes = new ulong[count];
        for (int item = 0; item < count; item++)
        {
            Point3 at = scale * (boxOf(item).Centre - origin);
            (items[item], codes[item]) = (item, (Spread(at.X) << 2) | (Spread(at.Y) << 1) | Spread(at.Z));
        }

        Array.Sort(codes, items);
        for (int place = 0; place < count; place++)
        {
            boxes[place] = Scaled(boxOf(items[place]));
        }

        Build(codes, 0, count);
    }

    public static BoxTree Of(Point3[] points) =>
        new(points.Length, item => new(points[item], points[item]), Box.Around(points));

    /// <summary>Replaces the content of <paramref name="found"/> by the items that meet a box.</summary>
    public List<int> Find(Box box, List<int> found)
    {
        found.Clear();
        Find(nodes.Count - 1, Scaled(box), found);
        return found;
    }

    /// <summary>Visits each pair of different items that meet, once.</summary>
    public void ForEachPair(Action<int, int> visit) => Pairs(nodes.Count - 1, nodes.Count - 1, visit);

    /// <summary>The bits of a number in [0, 1], each followed by two zeros.</summary>
    [MethodImpl(AggressiveInlining)]
    private static ulong Spread(double x)
    {
        ulong bits = (ulong)(double.ClampNative(x, 0, 1) * ((1 << BitsPerAxis) - 1));
        bits = (bits | (bits << 32)) & 0x001F_0000_0000_FFFF;
        bits = (bits | (bits << 16)) & 0x001F_0000_FF00_00FF;
        bits = (bits | (bits << 8)) & 0x100F_00F0_0F00_F00F;
        bits = (bits | (bits << 4)) & 0x10C3_0C30_C30C_30C3;
        return (bits | (bits << 2)) & 0x1249_2492_4924_9249;
    }

    [MethodImpl(AggressiveInlining)]
    private Bounds Scaled(in Box box) => new(Scaled(box.Low, -Padding), Scaled(box.High, Padding));

    [MethodImpl(AggressiveInlining)]
    private Vector128<float> Scaled(in Point3 point, double shift)
    {
        Point3 at = scale * (point - origin);
        return Vector128.Create((float)(at.X + shift), (float)(at.Y + shift), (float)(at.Z + shift), 0);
    }

    /// <summary>Cuts a run where its codes first differ, and returns its node. Sons come before their father.</summary>
    [MethodImpl(AggressiveOptimization)]
    private int Build(ulong[] codes, int start, int end)
    {
        if (end - start <= LeafSize)
        {
            var all = boxes[start];
            for (int place = start + 1; place < end; place++)
            {
                all = all.Union(boxes[place]);
            }

            nodes.Add(new(all, start, end, -1, -1));
            return nodes.Count - 1;
        }

        int bit = BitOperations.Log2(codes[start] ^ codes[end - 1]),
            cut = (start + end) / 2;
        if (codes[start] != codes[end - 1])
        {
            cut = start;
            while (((codes[cut] >> bit) & 1) == 0)
            {
                cut++;
            }
        }

        var (first, second) = (Build(codes, start, cut), Build(codes, cut, end));
        nodes.Add(new(nodes[first].Box.Union(nodes[second].Box), start, end, first, second));
        return nodes.Count - 1;
    }

    [MethodImpl(AggressiveOptimization)]
    private void Find(int number, in Bounds box, List<int> found)
    {
        var node = nodes[number];
        if (!node.Box.Meets(box))
        {
            return;
        }

        if (!node.IsLeaf)
        {
            Find(node.First, box, found);
            Find(node.Second, box, found);
            return;
        }

        for (int place = node.Start; place < node.End; place++)
        {
            if (boxes[place].Meets(box))
            {
                found.Add(items[place]);
            }
        }
    }

    [MethodImpl(AggressiveOptimization)]
    private void Pairs(int one, int other, Action<int, int> visit)
    {
        var (a, b) = (nodes[one], nodes[other]);
        if (!a.Box.Meets(b.Box))
        {
            return;
        }

        if (a.IsLeaf && b.IsLeaf)
        {
            for (int i = a.Start; i < a.End; i++)
            {
                var box = boxes[i];
                for (
                    int j =
                        one == other ? i + 1
                        : box.Meets(b.Box) ? b.Start
                        : b.End;
                    j < b.End;
                    j++
                )
                {
                    if (box.Meets(boxes[j]))
                    {
                        visit(items[i], items[j]);
                    }
                }
            }
        }
        else if (one == other)
        {
            Pairs(a.First, a.First, visit);
            Pairs(a.Second, a.Second, visit);
            Pairs(a.First, a.Second, visit);
        }
        else
        {
            var (larger, kept) = a.End - a.Start > b.End - b.Start ? (a, other) : (b, one);
            Pairs(larger.First, kept, visit);
            Pairs(larger.Second, kept, visit);
        }
    }

    private readonly record struct Bounds(Vector128<float> Low, Vector128<float> High)
    {
        [MethodImpl(AggressiveInlining)]
        public bool Meets(in Bounds other) =>
            Vector128.LessThanOrEqualAll(Vector128.MaxNative(Low, other.Low), Vector128.MinNative(High, other.High));

        [MethodImpl(AggressiveInlining)]
        public Bounds Union(in Bounds other) =>
            new(Vector128.MinNative(Low, other.Low), Vector128.MaxNative(High, other.High));
    }

    private readonly record struct Node(Bounds Box, int Start, int End, int First, int Second)
    {
        public bool IsLeaf => First < 0;
    }
}
