using System.Runtime.CompilerServices;

namespace AbemCluster.Geometry.Repair;

/// <summary>A mesh under repair, in the unit of its file. It never changes: each step makes a new one.</summary>
internal sealed class Draft
{
    private readonly LooseMesh given;
    private List<Body>? bodies;

    public Draft(LooseMesh given) =>
        (this.given, Atlas, Vertices, Corners, Sources, Dimension) = (
            given,
            given.Atlas,
            given.Vertices,
            given.Corners,
            (0..(given.Corners.Length / given.Dimension)).Indices(),
            given.Dimension
        );

    private Draft(Draft before, Point3[] vertices, int[] corners, int[] sources) =>
        (given, Atlas, Dimension, Changes, Repeats, Vertices, Corners, Sources) = (
            before.given,
            before.Atlas,
            before.Dimension,
            before.Changes,
            before.Repeats,
            vertices,
            corners,
            sources
        );

    public Point3[] Vertices { get; }

    public int[] Corners { get; }

    /// <summary>For each element, the given one that it comes from.</summary>
    public int[] Sources { get; }

    public int Dimension { get; }

    /// <summary>The charts of the given elements, if they are curved.</summary>
    public Atlas? Atlas { get; private init; }

    /// <summary>Where the elements lie on those charts, which need not meet exactly.</summary>
    public ElementMap Map =>
        field ??= Atlas is null
            ? ElementMap.Flat
            : new(Atlas, [.. Sources.Select((source, element) => Charts.PartOf(this[element], source, Given(source)))]);

    public int Count => Sources.Length;

    public int GivenCount => given.Corners.Length / Dimension;

    public string Noun => Dimension == 2 ? "segment" : "triangle";

    public string CapitalNoun => Dimension == 2 ? "Segment" : "Triangle";

    public EdgeTable Edges => field ??= new(Corners, Dimension);

    public List<Body> Bodies => bodies ??= Body.Of(Edges);

    /// <summary>What was done, a sentence each.</summary>
    public IEnumerable<string> Repairs =>
        given.Repairs.Concat(
            Changes.GroupBy(change => change.What).Select(kind => $"{kind.Key}: {kind.Sum(change => change.Count)}.")
        );

    /// <summary>On the given elements. One that was repeated is in the groups of all its copies.</summary>
    public IReadOnlyList<MeshGroup> GivenGroups => field ??= Repeats.Length == 0 ? given.Groups : WithRepeats();

    public EmptyGroups? EmptyGroups => given.EmptyGroups;

    public bool IsFlattened => given.IsFlattened;

    /// <summary>The given elements that were dropped as copies of others.</summary>
    public (int Dropped, int Kept)[] Repeats { get; private init; } = [];

    private (string What, int Count)[] Changes { get; init; } = [];

    public Simplex this[int element] => Element(Vertices, Corners, element);

    public Simplex Given(int source) => Element(given.Vertices, given.Corners, source);

    /// <summary>The element as its <see cref="Map"/> knows it.</summary>
    public Simplex Numbered(int element) => this[element] with { FirstCorner = Dimension * element };

    public Draft WithoutAtlas() => new(this, Vertices, Corners, Sources) { Atlas = null };

    /// <summary>Where a side begins.</summary>
    public ref readonly Point3 At(int side) => ref Vertices[Corners[side]];

    public Draft With(Point3[]? vertices = null, int[]? corners = null, int[]? sources = null) =>
        new(this, vertices ?? Vertices, corners ?? Corners, sources ?? Sources);

    /// <summary>With the same elements and neighbours, and so the same bodies.</summary>
    public Draft Rearranged(Point3[] vertices, int[] corners) =>
        new(this, vertices, corners, Sources) { bodies = bodies };

    /// <summary>Adds to the report, unless the count is zero.</summary>
    public Draft Noting(string what, int count) =>
        count == 0
            ? this
            : new(this, Vertices, Corners, Sources) { Changes = [.. Changes, (what, count)], bodies = bodies };

    public Draft Repeating(IEnumerable<(int Dropped, int Kept)> elements) =>
        new(this, Vertices, Corners, Sources)
        {
            Repeats = [.. Repeats, .. elements.Select(pair => (Sources[pair.Dropped], Sources[pair.Kept]))],
        };

    public Draft Without(bool[] dropped)
    {
        int count = Count - dropped.AsSpan().Count(true);
        var (corners, sources) = (new int[Dimension * count], new int[count]);
        for (int element = 0, next = 0; element < Count; element++)
        {
            if (!dropped[element])
            {
                Array.Copy(Corners, Dimension * element, corners, Dimension * next, Dimension);
                sources[next++] = Sources[element];
            }
        }

        InputException.Unless(count > 0, $"Every {Noun} of the mesh has collapsed corners, or no area.");
        return count == Count ? this : With(Vertices, corners, sources);
    }

    /// <summary>The vertices that are left keep their order.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public Draft WithoutUnusedVertices()
    {
        var numbers = new int[Vertices.Length];
        foreach (int vertex in Corners)
        {
            numbers[vertex] = 1;
        }

        int count = numbers.AsSpan().Count(1);
        if (count == Vertices.Length)
        {
            return this;
        }

        var used = new Point3[count];
        for (int vertex = 0, next = 0; vertex < numbers.Length; vertex++)
        {
            if (numbers[vertex] == 1)
            {
                (used[next], numbers[vertex]) = (Vertices[vertex], next++);
            }
        }

        return With(used, Array.ConvertAll(Corners, vertex => numbers[vertex]));
    }

    /// <summary>The number and the centroid that the file gives an element's source.</summary>
    public string Describe(int element) => DescribeGiven(Sources[element]);

    public string DescribeGiven(int source) => $"{Noun} {LabelOfGiven(source)} at {Place(Given(source).Centroid)}";

    public long Label(int element) => LabelOfGiven(Sources[element]);

    public string Place(Point3 point) => Lengths.Place(point, Box.Around(Vertices).Diagonal);

    private long LabelOfGiven(int source) => given.Labels?[source] ?? source + 1;

    private Simplex Element(Point3[] vertices, int[] corners, int element)
    {
        var at = corners.AsSpan(Dimension * element, Dimension);
        return new(Dimension - 1, vertices[at[0]], vertices[at[1]], vertices[at[^1]]);
    }

    private MeshGroup[] WithRepeats()
    {
        // What is kept once may be dropped later, so the last repeat is resolved first.
        int[] kept = (0..GivenCount).Indices();
        foreach (var repeat in Enumerable.Reverse(Repeats))
        {
            kept[repeat.Dropped] = kept[repeat.Kept];
        }

        return
        [
            .. given.Groups.Select(group =>
                group with
                {
                    Elements = Indexing.SortedSet([
                        .. group.Elements,
                        .. group.Elements.Select(element => kept[element]),
                    ]),
                }
            ),
        ];
    }
}
