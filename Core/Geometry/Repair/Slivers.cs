using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using static AbemCluster.Geometry.Repair.EditableSurface;

namespace AbemCluster.Geometry.Repair;

/// <summary>
/// Divides the same surface into better triangles, since close pairs of long thin ones are slow to integrate and
/// bisection keeps their shape. Edges are flipped and needless vertices removed, which adds nothing. Then the worst
/// triangle's longest edge is halved, and flat edges flipped again, until all are good or the budget is spent.
/// </summary>
internal sealed class Slivers
{
    /// <summary>
    /// Length over height. A mesh with no triangle above the first stays as it is; the second is the aim.
    /// </summary>
    private const double Tolerated = 20,
        Aim = 10;

    /// <summary>A mesh may grow by its own size, but by at least the first of these and at most the second.</summary>
    private const int LeastBudget = 4000,
        LargestBudget = 100_000;

    private readonly EditableSurface surface;
    private readonly FlatFaces faces;
    private readonly PriorityQueue<int, double> worstFirst = new();

    /// <summary>
    /// For each vertex, the least height near it before any split. The tip between two creases stays as thin however
    /// it is cut, so cutting ends when triangles are short for that height.
    /// </summary>
    private readonly List<double> heights = [];

    private Slivers(Draft draft, Rounding rounding)
    {
        surface = new(draft);
        faces = new(surface, draft, rounding);
    }

    /// <summary>The triangles must form an oriented manifold with no pinched vertex.</summary>
    public static (Draft Draft, string? Report) Improve(Draft draft, Rounding rounding)
    {
        var before = Census(draft);
        if (before.Count == 0)
        {
            return (draft, null);
        }

        var slivers = new Slivers(draft, rounding);
        slivers.Simplify();
        slivers.Refine(draft.Count + Math.Clamp(draft.Count, LeastBudget, LargestBudget));
        var improved = slivers.surface.ToDraft();
        var after = Census(improved);

        return after.Mean < before.Mean || after.Count < before.Count
            ? (
                improved,
                $"Slivers improved without moving the surface: {draft.Count} triangles became "
                    + $"{improved.Count}, and their mean length over height, by area, went from "
                    + $"{before.Mean:F1} to {after.Mean:F1}."
            )
            : (draft, null);
    }

    /// <summary>The number of slivers, and the mean thinness by area, which is what refinement multiplies.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static (int Count, double Mean) Census(Draft draft)
    {
        var (count, weighted, total) = (0, 0.0, 0.0);
        for (int side = 0; side < draft.Corners.Length; side += 3)
        {
            Point3 a = draft.At(side),
                b = draft.At(side + 1),
                c = draft.At(side + 2);
            double thinness = Simplex.ThinnessOf(a, b, c),
                area = (b - a).Cross(c - a).Length;
            (count, weighted, total) = (
                count + (thinness > Tolerated ? 1 : 0),
                weighted + (area * thinness),
                total + area
            );
        }

        return (count, weighted / total);
    }

    private bool IsThin(int triangle) => surface.Has(triangle) && surface.Thinness(triangle) > Aim;

    private void Simplify()
    {
        for (int triangle = 0; triangle < surface.Count; triangle++)
        {
            if (IsThin(triangle))
            {
                faces.MakeDelaunay(triangle);
                surface.Changed.Clear();
            }
        }

        var waiting = new Queue<int>(Enumerable.Range(0, surface.Count).Where(IsThin));
        while (waiting.TryDequeue(out int triangle))
        {
            if (IsThin(triangle) && TryRemoveCorner(triangle))
            {
                Settle(waiting.Enqueue);
            }
        }
    }

    /// <summary>Along one of its two shorter sides, as no move along the longest makes it better.</summary>
    private bool TryRemoveCorner(int triangle)
    {
        int longest = surface.LongestSide(triangle),
            apex = Previous(longest),
            nearer = surface.Length(apex) < surface.Length(Next(longest)) ? longest : Next(longest);
        return faces.TryRemoveVertex(apex, nearer) || faces.TryRemoveVertex(nearer, apex);
    }

    /// <summary>Flips what a change has made necessary, and hands on each triangle that is new.</summary>
    private void Settle(Action<int> visit)
    {
        for (int index = 0, count = surface.Changed.Count; index < count; index++)
        {
            faces.MakeDelaunay(surface.Changed[index]);
        }

        Array.ForEach(Indexing.SortedSet(CollectionsMarshal.AsSpan(surface.Changed)), visit);
        surface.Changed.Clear();
    }

    private void Refine(int mostTriangles)
    {
        int[] present = [.. Enumerable.Range(0, surface.Count).Where(surface.Has)];
        heights.AddRange(Enumerable.Repeat(double.PositiveInfinity, surface.VertexCount));
        foreach (int triangle in present)
        {
            double height = surface.Length(surface.LongestSide(triangle)) / surface.Thinness(triangle);
            for (int side = 3 * triangle; side < 3 * (triangle + 1); side++)
            {
                heights[surface.Vertex(side)] = Math.Min(heights[surface.Vertex(side)], height);
            }
        }

        Array.ForEach(present, Enqueue);
        int removed = surface.Count - present.Length;
        while (
            surface.Count - removed + 2 <= mostTriangles && worstFirst.TryDequeue(out int triangle, out double priority)
        )
        {
            // An entry is stale if its triangle has changed since.
            if (priority == -Excess(triangle) && SideToSplit(triangle) is var side && !Spoils(side, -priority))
            {
                heights.Add(Height(triangle));
                surface.Split(side);
                surface.Changed.Add(triangle);
                Settle(Enqueue);
            }
        }
    }

    private void Enqueue(int triangle)
    {
        if (Excess(triangle) is var excess && excess > Aim && !IsTip(triangle))
        {
            worstFirst.Enqueue(triangle, -excess);
        }
    }

    /// <summary>Whether its smallest angle lies between two creases, where nothing can widen it.</summary>
    private bool IsTip(int triangle)
    {
        int longest = surface.LongestSide(triangle);
        return !faces.IsFlat(longest)
            && !faces.IsFlat(
                surface.Length(Next(longest)) > surface.Length(Previous(longest)) ? Next(longest) : Previous(longest)
            );
    }

    /// <summary>
    /// Halving a long side of a tip leaves two thin parts, so it must mend something worse than the tip.
    /// </summary>
    private bool Spoils(int side, double mended) =>
        new[] { side, surface.Opposite(side) }.Any(half =>
            half != EdgeTable.NoSide
            && surface.Thinness(half / 3) > mended
            && IsTip(half / 3)
            && surface.Length(half) > surface.Length(surface.LongestSide(half / 3)) / 2
        );

    private double Height(int triangle) =>
        Math.Min(
            heights[surface.Vertex(3 * triangle)],
            Math.Min(heights[surface.Vertex((3 * triangle) + 1)], heights[surface.Vertex((3 * triangle) + 2)])
        );

    /// <summary>The thinness, as far as cutting can lessen it.</summary>
    private double Excess(int triangle) =>
        Math.Min(surface.Thinness(triangle), surface.Length(surface.LongestSide(triangle)) / Height(triangle));

    /// <summary>
    /// Follows ever longer edges across a face, to a crease or to an edge that is the longest of both its triangles. A
    /// long crease beside that edge is taken instead, so that a strip is cut across and gets no inner vertex.
    /// </summary>
    private int SideToSplit(int triangle)
    {
        int side = surface.LongestSide(triangle);
        while (faces.IsFlat(side))
        {
            int across = surface.Opposite(side),
                next = surface.LongestSide(across / 3);
            if (surface.Length(next) <= surface.Length(side))
            {
                var (best, least) = (side, 0.7 * surface.Length(side));
                foreach (int beside in (ReadOnlySpan<int>)[Next(side), Previous(side), Next(across), Previous(across)])
                {
                    (best, least) =
                        surface.Length(beside) > least && !faces.IsFlat(beside)
                            ? (beside, surface.Length(beside))
                            : (best, least);
                }

                return best;
            }

            side = next;
        }

        return side;
    }
}
