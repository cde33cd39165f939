using System.Runtime.CompilerServices;
using static AbemCluster.Geometry.Repair.EditableSurface;

namespace AbemCluster.Geometry.Repair;

/// <summary>
/// Changes that keep the surface and its groups where they are. An edge is flat if its triangles are in the same groups
/// and, up to rounding, in one plane. Any other edge is a crease, and stays.
/// </summary>
internal sealed class FlatFaces(EditableSurface surface, Draft draft, Rounding rounding)
{
    /// <summary>The cosine of the largest bend, 0.01, that rounding can excuse.</summary>
    private const double Level = 0.99995;

    /// <summary>Keeps rounding from flipping the diagonal of a rectangle back and forth.</summary>
    private const double FlipMargin = 1e-6;

    /// <summary>A vertex with more triangles is not removed, which would leave a worse fan.</summary>
    private const int LargestFan = 24;

    private readonly int[]? kinds = Kinds(draft);
    private readonly Stack<int> doubtful = [];

    /// <summary>Flipping takes quadratic time at worst, so it has a budget.</summary>
    private long flipsLeft = 2_000_000 + (4L * draft.Count);

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public bool IsFlat(int side)
    {
        int across = surface.Opposite(side);
        if (
            across == EdgeTable.NoSide
            || (kinds is not null && kinds[surface.Source(side / 3)] != kinds[surface.Source(across / 3)])
        )
        {
            return false;
        }

        // Moving a corner of a tetrahedron by e changes six times its volume by at most e times twice the face
        // opposite.
        Point3 one = surface.Normal(side),
            other = surface.Normal(across);
        return one.Dot(other) >= Level * one.Length * other.Length
            && Math.Abs(one.Dot(surface.At(Previous(across)) - surface.At(side)))
                <= 2 * rounding.Error * (one.Length + other.Length);
    }

    /// <summary>
    /// Flips flat edges, from those of a triangle on, until each faces two angles of at most pi in sum.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void MakeDelaunay(int triangle)
    {
        for (int side = 3 * triangle; side < 3 * (triangle + 1) && surface.Has(triangle); side++)
        {
            doubtful.Push(side);
        }

        while (doubtful.TryPop(out int side))
        {
            int across = surface.Opposite(side);
            if (
                flipsLeft > 0
                && across != EdgeTable.NoSide
                && Cotangent(side) + Cotangent(across) < -FlipMargin
                && IsFlat(side)
                && StaysLevel(side)
                && surface.CanFlip(side)
            )
            {
                surface.Flip(side);
                flipsLeft--;
                foreach (int first in (ReadOnlySpan<int>)[side / 3 * 3, across / 3 * 3])
                {
                    doubtful.Push(first);
                    doubtful.Push(first + 1);
                }
            }
        }
    }

    /// <summary>
    /// Moves the vertex at one corner of a triangle to another, if it lies inside a face or a straight crease and the
    /// thinnest triangle around it gets better.
    /// </summary>
    public bool TryRemoveVertex(int from, int to)
    {
        if (surface.Fan(from, LargestFan) is not { } fan || !CanSlide(fan, surface.Vertex(to)))
        {
            return false;
        }

        var (target, worst) = (surface.At(to), fan.Max(spoke => surface.Thinness(spoke / 3)));
        if (!fan.TrueForAll(Gains) || !surface.CanCollapse(fan, to))
        {
            return false;
        }

        surface.Collapse(fan, surface.Vertex(to));
        return true;

        bool Gains(int spoke)
        {
            Point3 b = surface.At(Next(spoke)),
                c = surface.At(Previous(spoke));
            return surface.Contains(spoke, surface.Vertex(to))
                || (Simplex.ThinnessOf(target, b, c) < 0.9 * worst && Agrees(target, b, c, surface.Normal(spoke)));
        }
    }

    /// <summary>For each given element, a number that it shares with those in the same groups.</summary>
    private static int[]? Kinds(Draft draft)
    {
        var (kinds, count) = (draft.GivenGroups.Count == 0 ? null : new int[draft.GivenCount], 1);
        foreach (var group in draft.GivenGroups)
        {
            Dictionary<int, int> inGroup = [];
            foreach (int element in group.Elements)
            {
                count += inGroup.TryAdd(kinds![element], count) ? 1 : 0;
                kinds[element] = inGroup[kinds[element]];
            }
        }

        return kinds;
    }

    private static bool Agrees(Point3 a, Point3 b, Point3 c, Point3 normal)
    {
        Point3 own = (b - a).Cross(c - a);
        return own.Dot(normal) > Level * own.Length * normal.Length;
    }

    /// <summary>Of the angle that faces a side.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private double Cotangent(int side)
    {
        Point3 apex = surface.At(Previous(side)),
            a = surface.At(side) - apex,
            b = surface.At(Next(side)) - apex;
        return a.Dot(b) / a.Cross(b).Length;
    }

    private bool StaysLevel(int side)
    {
        int across = surface.Opposite(side);
        Point3 c = surface.At(Previous(side)),
            d = surface.At(Previous(across)),
            normal = surface.Normal(side) + surface.Normal(across);
        return Agrees(c, surface.At(side), d, normal) && Agrees(d, surface.At(across), c, normal);
    }

    /// <summary>Whether a fan's vertex is on no crease, or inside a straight one that leads to the target.</summary>
    private bool CanSlide(List<int> fan, int target)
    {
        List<int> creaseEnds = [];
        foreach (int spoke in fan)
        {
            if (!IsFlat(spoke))
            {
                creaseEnds.Add(Next(spoke));
            }
        }

        if (surface.Opposite(fan[0]) == EdgeTable.NoSide)
        {
            creaseEnds.Add(Previous(fan[^1]));
        }

        if (creaseEnds is not [int one, int other])
        {
            return creaseEnds.Count == 0;
        }

        Point3 at = surface.At(fan[0]),
            back = at - surface.At(one),
            on = surface.At(other) - at;
        return (surface.Vertex(one) == target || surface.Vertex(other) == target)
            && back.Dot(on) >= Level * back.Length * on.Length
            && back.Cross(on).Length <= 2 * rounding.Error * (back + on).Length;
    }
}
