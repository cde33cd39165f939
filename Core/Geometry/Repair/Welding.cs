using System.Runtime.CompilerServices;

namespace AbemCluster.Geometry.Repair;

/// <summary>Makes one of the vertices that are equal, or nearly so on a rim, and of the elements that are.</summary>
internal static class Welding
{
    /// <summary>No gap is a crack if it is wider than this part of the elements beside it.</summary>
    public const double WidestCrackPerEdge = 0.05;

    /// <summary>In crack widths. In so large a cell, few vertices have to look into the next one.</summary>
    private const double CellSize = 16;

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static Draft WeldEqual(Draft draft)
    {
        var vertices = draft.Vertices;
        var (places, match) = (new Buckets(vertices.Length), new int[vertices.Length]);
        Array.Fill(match, Buckets.End);
        var (used, welded) = (0, 0);
        foreach (int vertex in draft.Corners)
        {
            if (match[vertex] != Buckets.End)
            {
                continue;
            }

            Point3 at = vertices[vertex];
            int bucket = places.Of(Bits(at.X), Bits(at.Y), Bits(at.Z)),
                other = places.First(bucket);
            while (other != Buckets.End && vertices[other] != at)
            {
                other = places.Next(other);
            }

            (match[vertex], used, welded) =
                other == Buckets.End ? (vertex, used + 1, welded) : (other, used + 1, welded + 1);
            if (other == Buckets.End)
            {
                places.Add(bucket, vertex);
            }
        }

        // The nodes of curved elements are no corners, but are in use.
        int unused = draft.Atlas is null ? vertices.Length - used : 0;
        return Replace(
            draft.Noting("Unused vertices dropped", unused).Noting("Duplicate vertices welded", welded),
            match
        );

        // Adding zero makes -0 and 0 the same.
        static long Bits(double x) => BitConverter.DoubleToInt64Bits(x + 0.0);
    }

    /// <summary>Moves each vertex of some rim sides to the nearest earlier one within a width.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static Draft WeldNear(Draft draft, int[] rim, double width)
    {
        if (rim.Length == 0)
        {
            return draft;
        }

        var (vertices, reach) = (draft.Vertices, Reaches(draft, rim, width));
        var (cells, match, welded) = (new Buckets(vertices.Length), (0..vertices.Length).Indices(), 0);
        Point3 origin = Box.Around(vertices).Widened(CellSize * width / Math.E).Low;
        for (int vertex = 0; vertex < vertices.Length; vertex++)
        {
            if (reach[vertex] > 0 && (match[vertex] = Nearest(vertex)) == vertex)
            {
                var (x, y, z) = Cell(vertices[vertex]);
                cells.Add(cells.Of(x, y, z), vertex);
            }

            welded += match[vertex] == vertex ? 0 : 1;
        }

        return welded == 0 ? draft : Replace(draft.Noting("Vertices welded across cracks", welded), match);

        (long X, long Y, long Z) Cell(Point3 point)
        {
            Point3 at = 1 / (CellSize * width) * (point - origin);
            return ((long)at.X, (long)at.Y, (long)at.Z);
        }

        [MethodImpl(MethodImplOptions.AggressiveOptimization)]
        int Nearest(int vertex)
        {
            var around = new Box(vertices[vertex], vertices[vertex]).Widened(width);
            var (low, high, nearest, least) = (Cell(around.Low), Cell(around.High), vertex, reach[vertex]);
            for (long x = low.X; x <= high.X; x++)
            {
                for (long y = low.Y; y <= high.Y; y++)
                {
                    for (long z = low.Z; z <= high.Z; z++)
                    {
                        for (
                            int other = cells.First(cells.Of(x, y, z));
                            other != Buckets.End;
                            other = cells.Next(other)
                        )
                        {
                            double distance = (vertices[other] - vertices[vertex]).Length;
                            (nearest, least) =
                                distance <= least && distance <= reach[other] ? (other, distance) : (nearest, least);
                        }
                    }
                }
            }

            return nearest;
        }
    }

    /// <summary>Drops elements that have a corner twice, or the corners of an earlier one.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static Draft DropRepeats(Draft draft)
    {
        var (seen, dropped) = (new Buckets(draft.Count), new bool[draft.Count]);
        List<(int, int)> repeats = [];
        for (int element = 0; element < draft.Count; element++)
        {
            var key = SortedCorners(draft, element);
            int bucket = seen.Of(key.Low, key.Middle, key.High),
                other = seen.First(bucket);
            while (other != Buckets.End && SortedCorners(draft, other) != key)
            {
                other = seen.Next(other);
            }

            dropped[element] = other != Buckets.End || key.Low == key.Middle || key.Middle == key.High;
            if (other != Buckets.End)
            {
                repeats.Add((element, other));
            }
            else if (!dropped[element])
            {
                seen.Add(bucket, element);
            }
        }

        int count = dropped.AsSpan().Count(true);
        return count == 0
            ? draft
            : draft.Repeating(repeats).Without(dropped).Noting($"Repeated or collapsed {draft.Noun}s dropped", count);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static (int Low, int Middle, int High) SortedCorners(Draft draft, int element)
    {
        var at = draft.Corners.AsSpan(draft.Dimension * element, draft.Dimension);
        var (low, high, third) = (Math.Min(at[0], at[1]), Math.Max(at[0], at[1]), at.Length == 3 ? at[2] : -1);
        return third < low ? (third, low, high)
            : third < high ? (low, third, high)
            : (low, high, third);
    }

    /// <summary>How far each vertex may move; zero off the rim.</summary>
    private static double[] Reaches(Draft draft, int[] rim, double width)
    {
        var reach = new double[draft.Vertices.Length];
        foreach (int side in rim)
        {
            int end = draft.Edges.End(side);
            double allowed = Math.Min(width, WidestCrackPerEdge * Longest(draft.Edges.ElementOf(side)));
            reach[draft.Corners[side]] = Math.Max(reach[draft.Corners[side]], allowed);
            reach[draft.Corners[end]] = Math.Max(reach[draft.Corners[end]], allowed);
        }

        return reach;

        // Not the rim side's own length, which is next to nothing round the pole of a sphere.
        double Longest(int element) => draft[element].LongestEdge;
    }

    private static Draft Replace(Draft draft, int[] match) =>
        DropRepeats(draft.With(corners: Array.ConvertAll(draft.Corners, vertex => match[vertex])))
            .WithoutUnusedVertices();
}
