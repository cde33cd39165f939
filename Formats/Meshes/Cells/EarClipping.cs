using AbemCluster.Geometry;

namespace AbemCluster.Formats.Meshes.Cells;

/// <summary>
/// Cuts a polygon, as seen along its mean normal, by clipping the ear with the shortest diagonal first. Only corners
/// that are not convex can lie in an ear, and they are sorted along the polygon so that few are tried.
/// </summary>
internal sealed class EarClipping
{
    /// <summary>Sines of the turn at a corner: none, and so slight that its ear is a sliver and waits.</summary>
    private const double Straight = 1e-9,
        Slight = 1e-3;

    private const double Warped = 0.1;

    private readonly int[] ring,
        before,
        after,
        hollows;
    private readonly Point3[] at;
    private readonly double[] depths;
    private readonly Point3 normal,
        along;
    private readonly PriorityQueue<(int A, int Tip, int C), (bool, float, (double, double, double))> ears = new();

    public EarClipping(ReadOnlySpan<Point3> vertices, ReadOnlySpan<int> corners)
    {
        int count = corners.Length;
        (ring, at, before, after) = ([.. corners], new Point3[count], new int[count], new int[count]);
        for (int i = 0; i < count; i++)
        {
            (at[i], before[i], after[i]) = (vertices[ring[i]], (i + count - 1) % count, (i + 1) % count);
            normal += (at[Math.Max(i - 1, 0)] - at[0]).Cross(at[i] - at[0]);
            along = (at[i] - at[0]).Length > along.Length ? at[i] - at[0] : along;
        }

        normal = normal.Length > Straight * along.Dot(along) ? normal.Unit() : default;
        along = (along - (along.Dot(normal) * normal)).Unit();
        hollows = Array.FindAll((0..count).Indices(), corner => Turn(corner) <= Slight);
        depths = Array.ConvertAll(hollows, corner => at[corner].Dot(along));
        Array.Sort(depths, hollows);
    }

    public bool TryCut(List<int> corners)
    {
        if (Winding() > 1.75 && hollows.Length == 0)
        {
            return false;
        }

        int left = ring.Length,
            some = 0;
        for (int earlier = int.MaxValue; left > 3 && left < earlier;)
        {
            earlier = left;
            for (int i = 0; i < left; i++, some = after[some])
            {
                Offer(some);
            }

            while (left > 3 && ears.TryDequeue(out var ear, out _))
            {
                var (a, tip, c) = ear;
                if (before[tip] == a && after[tip] == c && IsEmpty(at[a], at[tip], at[c]))
                {
                    corners.AddRange(ring[a], ring[tip], ring[c]);
                    (after[a], before[c], after[tip], some, left) = (c, a, -1, a, left - 1);
                    Offer(a);
                    Offer(c);
                }
            }
        }

        // What is left is one triangle, or else must have no area.
        bool sound = true;
        for (int tip = after[some]; after[tip] != some; tip = after[tip])
        {
            corners.AddRange(ring[some], ring[tip], ring[after[tip]]);
            Point3 area = (at[tip] - at[some]).Cross(at[after[tip]] - at[some]);
            sound &=
                (left == 3 && area.Dot(normal) > 0)
                || area.Length <= 1e-6 * Math.Pow((at[tip] - at[some]).Length + (at[after[tip]] - at[some]).Length, 2);
        }

        // A strongly warped face may only seem to cross itself, from this side.
        return sound || at.Any(point => Math.Abs((point - at[0]).Dot(normal)) > Warped * (point - at[0]).Length);
    }

    private double Turn(int tip)
    {
        Point3 into = at[tip] - at[before[tip]],
            onward = at[after[tip]] - at[tip];
        return into.Cross(onward).Dot(normal) / Math.Max(into.Length * onward.Length, double.Epsilon);
    }

    /// <summary>The turns that the rim makes. A star makes two, though all its corners are convex.</summary>
    private double Winding() =>
        Enumerable
            .Range(0, at.Length)
            .Sum(tip =>
            {
                Point3 into = at[tip] - at[before[tip]],
                    onward = at[after[tip]] - at[tip];
                return double.Atan2Pi(
                        into.Cross(onward).Dot(normal),
                        into.Dot(onward) - (into.Dot(normal) * onward.Dot(normal))
                    ) / 2;
            });

    private void Offer(int tip)
    {
        double turn = Turn(tip);
        if (turn > Straight)
        {
            var (a, c) = (before[tip], after[tip]);
            ears.Enqueue((a, tip, c), (turn <= Slight, (float)(at[c] - at[a]).Length, Polygons.Order(at[tip])));
        }
    }

    /// <summary>No other corner lies in the ear or on its diagonal. The bridge to a hole repeats corners.</summary>
    private bool IsEmpty(Point3 a, Point3 b, Point3 c)
    {
        double size = (b - a).Length + (c - b).Length,
            slack = Straight * size,
            low = Math.Min(a.Dot(along), Math.Min(b.Dot(along), c.Dot(along))) - slack,
            high = Math.Max(a.Dot(along), Math.Max(b.Dot(along), c.Dot(along))) + slack;
        int first = Array.BinarySearch(depths, low);
        for (int i = first < 0 ? ~first : first; i < depths.Length && depths[i] <= high; i++)
        {
            Point3 point = at[hollows[i]];
            if (
                after[hollows[i]] >= 0
                && IsLeft(c, a, point)
                && IsLeft(a, b, point)
                && IsLeft(b, c, point)
                && point != a
                && point != b
                && point != c
            )
            {
                return false;
            }
        }

        return true;

        bool IsLeft(Point3 from, Point3 to, Point3 point) =>
            (to - from).Cross(point - from).Dot(normal) >= -slack * size;
    }
}
