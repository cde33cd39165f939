using System.Runtime.InteropServices;

namespace AbemCluster.Geometry;

/// <summary>
/// The edges of a set of triangles. Side 3 e + s of element e runs from its corner s to the next corner, and an edge
/// is known by the one or two sides that lie on it. Of segments, side 2 e + s is corner s, and an edge is a vertex.
/// </summary>
internal sealed class EdgeTable
{
    public const int NoSide = -1;

    private readonly int perElement;
    private readonly int[] edgeOfSide;
    private readonly int[] oppositeSide;
    private readonly List<(int Low, int High)> ends = [];

    public EdgeTable(ReadOnlySpan<int> corners, int perElement)
    {
        this.perElement = perElement;
        edgeOfSide = new int[corners.Length];
        oppositeSide = new int[corners.Length];
        Array.Fill(oppositeSide, NoSide);
        var firstSide = new Dictionary<(int, int), int>(corners.Length / 2);
        for (int side = 0; side < corners.Length; side++)
        {
            int from = corners[side],
                to = corners[End(side)];
            var key = (Math.Min(from, to), Math.Max(from, to));
            ref int first = ref CollectionsMarshal.GetValueRefOrAddDefault(firstSide, key, out bool known);
            if (!known)
            {
                (first, edgeOfSide[side]) = (side, ends.Count);
                ends.Add(key);
            }
            else if (oppositeSide[first] == NoSide)
            {
                (oppositeSide[first], oppositeSide[side], edgeOfSide[side]) = (side, first, edgeOfSide[first]);
            }
            else
            {
                Junction ??= [first, oppositeSide[first], side];
                edgeOfSide[side] = edgeOfSide[first];
            }
        }

        Rim = [.. Enumerable.Range(0, corners.Length).Where(side => oppositeSide[side] == NoSide).Select(EdgeOf)];
    }

    public int Count => ends.Count;

    /// <summary>The edges that belong to one element only.</summary>
    public IReadOnlyList<int> Rim { get; }

    /// <summary>Three sides that share an edge, if the elements form no manifold.</summary>
    public int[]? Junction { get; }

    public IEnumerable<int> RimVertices => Rim.SelectMany(edge => new[] { ends[edge].Low, ends[edge].High }).Distinct();

    /// <summary>The place, among all corners, where a side ends.</summary>
    public int End(int side) =>
        perElement == 2 ? side
        : side % 3 == 2 ? side - 2
        : side + 1;

    public IEnumerable<int> SidesOf(int element) => Enumerable.Range(perElement * element, perElement);

    public int ElementOf(int side) => side / perElement;

    public int EdgeOf(int side) => edgeOfSide[side];

    public int Opposite(int side) => oppositeSide[side];

    public (int Low, int High) Ends(int edge) => ends[edge];
}
