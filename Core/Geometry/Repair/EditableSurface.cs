using System.Runtime.CompilerServices;
using static AbemCluster.Geometry.EdgeTable;

namespace AbemCluster.Geometry.Repair;

/// <summary>
/// An oriented manifold of triangles, with the local changes that keep it one. Sides are numbered as in
/// <see cref="EdgeTable"/>. Whether a change suits the geometry is for the caller to judge.
/// </summary>
internal sealed class EditableSurface(Draft draft)
{
    private const int Removed = -1;

    private readonly List<Point3> vertices = [.. draft.Vertices];
    private readonly List<int> corners = [.. draft.Corners];
    private readonly List<int> sources = [.. draft.Sources];
    private readonly List<int> opposites = [.. Enumerable.Range(0, draft.Corners.Length).Select(draft.Edges.Opposite)];

    /// <summary>The triangles, with those that were removed.</summary>
    public int Count => sources.Count;

    public int VertexCount => vertices.Count;

    /// <summary>The triangles that changes have written since the caller cleared it.</summary>
    public List<int> Changed { get; } = [];

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static int Next(int side) => side % 3 == 2 ? side - 2 : side + 1;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static int Previous(int side) => side % 3 == 0 ? side + 2 : side - 1;

    public bool Has(int triangle) => sources[triangle] != Removed;

    public int Source(int triangle) => sources[triangle];

    public int Opposite(int side) => opposites[side];

    /// <summary>The vertex where a side begins.</summary>
    public int Vertex(int side) => corners[side];

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public Point3 At(int side) => vertices[corners[side]];

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public double Length(int side) => (At(Next(side)) - At(side)).Length;

    /// <summary>That of the side's triangle, twice as long as its area.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public Point3 Normal(int side) => (At(Next(side)) - At(side)).Cross(At(Previous(side)) - At(side));

    public double Thinness(int triangle) =>
        Simplex.ThinnessOf(At(3 * triangle), At((3 * triangle) + 1), At((3 * triangle) + 2));

    public int LongestSide(int triangle)
    {
        var (ab, bc, ca) = (Length(3 * triangle), Length((3 * triangle) + 1), Length((3 * triangle) + 2));
        return (3 * triangle)
            + (
                ab >= bc && ab >= ca ? 0
                : bc >= ca ? 1
                : 2
            );
    }

    /// <summary>
    /// The sides that begin where one does, in order, and from the rim if there is one. Null if they are more than
    /// <paramref name="most"/>.
    /// </summary>
    public List<int>? Fan(int side, int most = int.MaxValue)
    {
        int first = side;
        for (int steps = 0; opposites[first] != NoSide && Next(opposites[first]) != side && steps < most; steps++)
        {
            first = Next(opposites[first]);
        }

        List<int> fan = [first];
        while (opposites[Previous(fan[^1])] is var next and not NoSide && next != first && fan.Count <= most)
        {
            fan.Add(next);
        }

        return fan.Count <= most ? fan : null;
    }

    /// <summary>Whether the two vertices that face an inner edge are different, and not yet joined.</summary>
    public bool CanFlip(int side)
    {
        // The smaller fan tells as much as the larger, which may have thousands of triangles.
        var (one, other) = (Previous(side), Previous(opposites[side]));
        for (int most = 16; corners[one] != corners[other]; most *= 2, (one, other) = (other, one))
        {
            if (Fan(one, most) is { } fan)
            {
                return !fan.Exists(spoke => Contains(spoke, corners[other]));
            }
        }

        return false;
    }

    /// <summary>Replaces an inner edge by the other diagonal, which becomes the last side of both triangles.</summary>
    public void Flip(int side)
    {
        int across = opposites[side],
            one = side / 3,
            other = across / 3;
        var (a, b, c, d) = (corners[side], corners[across], corners[Previous(side)], corners[Previous(across)]);
        var (bc, ca, ad, db) = (
            opposites[Next(side)],
            opposites[Previous(side)],
            opposites[Next(across)],
            opposites[Previous(across)]
        );
        Set(one, (c, a, d), (ca, ad, (3 * other) + 2));
        Set(other, (d, b, c), (db, bc, (3 * one) + 2));
    }

    /// <summary>Makes a triangle part of what another comes from.</summary>
    public void Adopt(int triangle, int source) => sources[triangle] = source;

    /// <summary>Halves an edge and the triangles on it. The new vertex is the last.</summary>
    public void Split(int side)
    {
        int across = opposites[side];
        vertices.Add(0.5 * (At(side) + At(Next(side))));
        var (first, second) = Halve(side);
        if (across != NoSide)
        {
            var (third, fourth) = Halve(across);
            Link(first, fourth);
            Link(second, third);
        }
    }

    /// <summary>Whether the surface stays a manifold if a fan's vertex moves to the neighbour at a corner.</summary>
    public bool CanCollapse(List<int> fan, int corner)
    {
        var (target, otherFan) = (corners[corner], Fan(corner)!);
        int shared = fan.Count(spoke => Contains(spoke, target));
        bool bothOnRim = opposites[fan[0]] == NoSide && opposites[otherFan[0]] == NoSide,
            tetrahedron = shared == 2 && fan.Count == 3 && otherFan.Count == 3 && !bothOnRim;
        return !(bothOnRim && shared == 2)
            && !tetrahedron
            && Neighbours(fan).Intersect(Neighbours(otherFan)).Count() == shared;
    }

    /// <summary>Moves a fan's vertex to a neighbour. The triangles that had both vanish.</summary>
    public void Collapse(List<int> fan, int target)
    {
        foreach (int spoke in fan)
        {
            if (Contains(spoke, target))
            {
                int other = corners[Next(spoke)] == target ? Previous(spoke) : spoke;
                Link(opposites[Next(spoke)], opposites[other]);
                sources[spoke / 3] = Removed;
            }
            else
            {
                corners[spoke] = target;
                Changed.Add(spoke / 3);
            }
        }
    }

    /// <summary>Its neighbours get a rim.</summary>
    public void Remove(int triangle)
    {
        for (int side = 3 * triangle; side < 3 * (triangle + 1); side++)
        {
            if (opposites[side] != NoSide)
            {
                Changed.Add(opposites[side] / 3);
                Link(opposites[side], NoSide);
            }
        }

        sources[triangle] = Removed;
    }

    /// <summary>Whether a side's triangle has a vertex at one of its two other corners.</summary>
    public bool Contains(int side, int vertex) => corners[Next(side)] == vertex || corners[Previous(side)] == vertex;

    public Draft ToDraft() =>
        draft
            .With([.. vertices], [.. corners], [.. sources])
            .Without([.. sources.Select(source => source == Removed)])
            .WithoutUnusedVertices();

    private IEnumerable<int> Neighbours(List<int> fan) =>
        fan.Select(spoke => corners[Next(spoke)]).Append(corners[Previous(fan[^1])]);

    /// <summary>Cuts a triangle from the last vertex, which lies on a side. Returns the halves of that side.</summary>
    private (int First, int Second) Halve(int side)
    {
        var (old, added, middle) = (side / 3, Count, vertices.Count - 1);
        var (a, b, c, bc, ca) = (
            corners[side],
            corners[Next(side)],
            corners[Previous(side)],
            opposites[Next(side)],
            opposites[Previous(side)]
        );
        corners.AddRange(middle, b, c);
        opposites.AddRange(NoSide, NoSide, NoSide);
        sources.Add(sources[old]);
        Set(old, (a, middle, c), (NoSide, (3 * added) + 2, ca));
        Set(added, (middle, b, c), (NoSide, bc, (3 * old) + 1));
        return (3 * old, 3 * added);
    }

    private void Set(int triangle, (int, int, int) at, (int First, int Second, int Third) across)
    {
        int side = 3 * triangle;
        (corners[side], corners[side + 1], corners[side + 2]) = at;
        Link(side, across.First);
        Link(side + 1, across.Second);
        Link(side + 2, across.Third);
        Changed.Add(triangle);
    }

    private void Link(int one, int other)
    {
        if (one != NoSide)
        {
            opposites[one] = other;
        }

        if (other != NoSide)
        {
            opposites[other] = one;
        }
    }
}
