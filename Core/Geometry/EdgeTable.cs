using System.Runtime.CompilerServices;

namespace AbemCluster.Geometry;

/// <summary>
/// The edges of a set of triangles. Side 3 e + s of element e runs from its corner s to the next corner, and an edge
/// is known by the sides that lie on it. Of segments, side 2 e + s is corner s, and an edge is a vertex. On a seam,
/// more than two sides meet, or two that a mirror plane keeps apart.
/// </summary>
internal sealed class EdgeTable
{
    public const int NoSide = -1;

    private readonly int perElement;
    private readonly int[] edgeOfSide;
    private readonly int[] oppositeSide;
    private readonly (int Low, int High)[] ends;

    private readonly Dictionary<int, int[]> seams = [];
    private readonly HashSet<int> onMirrors = [];

    /// <summary>Edges are numbered in the order of their first sides.</summary>
    /// <param name="corners">The vertices of one element after another.</param>
    /// <param name="perElement">Their number in each.</param>
    /// <param name="meetsImage">Whether a mirror image of its element lies across a side.</param>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public EdgeTable(ReadOnlySpan<int> corners, int perElement, Func<int, bool>? meetsImage = null)
    {
        this.perElement = perElement;
        // Each entry is a first side until the loop puts the edge's number there.
        (edgeOfSide, int count) = FirstSides(corners);
        (oppositeSide, ends) = (new int[corners.Length], new (int, int)[count]);
        Array.Fill(oppositeSide, NoSide);
        for (int side = 0, next = 0; side < corners.Length; side++)
        {
            int first = edgeOfSide[side];
            if (first == side)
            {
                (ends[next], edgeOfSide[side]) = (EndsOf(corners, side), next++);
                continue;
            }

            edgeOfSide[side] = edgeOfSide[first];
            if (oppositeSide[first] == NoSide)
            {
                (oppositeSide[first], oppositeSide[side]) = (side, first);
            }
            else
            {
                seams[edgeOfSide[side]] =
                [
                    .. seams.GetValueOrDefault(edgeOfSide[side], [first, oppositeSide[first]]),
                    side,
                ];
            }
        }

        onMirrors.UnionWith(meetsImage is null ? [] : Enumerable.Range(0, corners.Length).Where(meetsImage));
        Junction = PairAtSeams();
        List<int> open = [];
        for (int side = 0; side < corners.Length; side++)
        {
            if (IsRim(side))
            {
                open.Add(side);
            }
        }

        (RimSides, Rim) = ([.. open], open.ConvertAll(EdgeOf));
    }

    public int Count => ends.Length;

    public int ElementCount => edgeOfSide.Length / perElement;

    public int SidesPerElement => perElement;

    /// <summary>The sides that meet no other and no mirror image, in increasing order.</summary>
    public int[] RimSides { get; }

    /// <summary>The edges of those sides.</summary>
    public IReadOnlyList<int> Rim { get; }

    /// <summary>The sides of each seam.</summary>
    public IReadOnlyCollection<int[]> Seams => seams.Values;

    /// <summary>The sides across which a mirror image lies.</summary>
    public IReadOnlySet<int> OnMirrors => onMirrors;

    /// <summary>The sides of a seam on which more than two belong to closed surfaces, if there is one.</summary>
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

    /// <summary>The side of the same body across an edge. On a seam, only a closed body has one.</summary>
    public int Opposite(int side) => oppositeSide[side];

    public bool IsSeam(int side) => seams.Count > 0 && seams.ContainsKey(edgeOfSide[side]);

    public bool IsRim(int side) => oppositeSide[side] == NoSide && !onMirrors.Contains(side) && !IsSeam(side);

    /// <summary>All other sides on the same edge.</summary>
    public IEnumerable<int> Across(int side) =>
        IsSeam(side) ? seams[edgeOfSide[side]].Where(other => other != side)
        : oppositeSide[side] == NoSide ? []
        : [oppositeSide[side]];

    public (int Low, int High) Ends(int edge) => ends[edge];

    /// <summary>Cuts the surface along its seams, and joins again the sides of closed bodies.</summary>
    private int[]? PairAtSeams()
    {
        foreach (int side in onMirrors.Where(side => oppositeSide[side] != NoSide).Order())
        {
            seams.TryAdd(edgeOfSide[side], [Math.Min(side, oppositeSide[side]), Math.Max(side, oppositeSide[side])]);
        }

        foreach (int side in Seams.SelectMany(sides => sides))
        {
            oppositeSide[side] = NoSide;
        }

        int[][] closed = seams.Count == 0 ? [] : Sheets.ClosedSidesOfSeams(this);
        foreach (int[] pair in closed.Where(sides => sides.Length == 2))
        {
            (oppositeSide[pair[0]], oppositeSide[pair[1]]) = (pair[1], pair[0]);
        }

        return Array.Find(closed, sides => sides.Length > 2);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private (int Low, int High) EndsOf(ReadOnlySpan<int> corners, int side) =>
        (Math.Min(corners[side], corners[End(side)]), Math.Max(corners[side], corners[End(side)]));

    /// <summary>
    /// For each side the first one on its edge, and the number of edges. Among the sides with one lower vertex, the
    /// higher vertex names the edge, so no hashing is needed.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private (int[] First, int Count) FirstSides(ReadOnlySpan<int> corners)
    {
        var (first, vertices, count) = (new int[corners.Length], 0, 0);
        for (int side = 0; side < corners.Length; side++)
        {
            (first[side], vertices) = (EndsOf(corners, side).Low, Math.Max(vertices, corners[side] + 1));
        }

        var byLow = new Preimages(first, vertices);
        var met = new (int Low, int Side)[vertices];
        Array.Fill(met, (-1, NoSide));
        for (int low = 0; low < vertices; low++)
        {
            foreach (int side in byLow[low])
            {
                ref var edge = ref met[EndsOf(corners, side).High];
                if (edge.Low != low)
                {
                    (edge, count) = ((low, side), count + 1);
                }

                first[side] = edge.Side;
            }
        }

        return (first, count);
    }
}
