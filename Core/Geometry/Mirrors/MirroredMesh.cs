namespace AbemCluster.Geometry;

/// <summary>
/// Some elements of a mesh, followed by their images in some of its planes. The images are joined to them along the
/// planes, and have the reflected normals. An element that lies in a plane is its own image there.
/// </summary>
internal sealed class MirroredMesh
{
    private readonly Mesh source;
    private readonly Point3[] vertices;
    private readonly int[] corners;

    public MirroredMesh(Mesh source, IReadOnlyList<int> elements, Mirrors mirrors)
    {
        (this.source, Mirrors, Originals) = (source, mirrors, elements.Count);
        (int Element, int Planes)[] placed = [.. elements.Select(one => (one, mirrors.HoldingElement(source, one)))];
        Origins =
        [
            .. from image in Enumerable.Range(0, mirrors.Images.Length)
            from one in placed
            where (image & one.Planes) == 0
            select (one.Element, image),
        ];
        (vertices, corners) = Number(elements);
    }

    public Mirrors Mirrors { get; }

    /// <summary>The number of elements that are no images.</summary>
    public int Originals { get; }

    /// <summary>For each element, the one that it is an image of, and the index of that reflection.</summary>
    public (int Element, int Image)[] Origins { get; }

    /// <summary>A mesh like any other. It has the planes that were not unfolded.</summary>
    public Mesh Unfolded()
    {
        int[] parents = Array.ConvertAll(Origins, origin => origin.Element);
        return source.Rebuilt(
            vertices,
            corners,
            Map(),
            parents,
            source.Mirrors.Where(plane => !Mirrors.Planes.Contains(plane))
        );
    }

    /// <summary>A mesh for sums from all elements to the originals, which lead its spatial orders.</summary>
    /// <param name="withTouching">Whether the images that touch the originals' side of the planes lead too.</param>
    public Mesh ForSums(bool withTouching)
    {
        var mesh = new Mesh(vertices, corners, dimension: source.Dimension)
        {
            Map = Map(),
            LeadingSide = Mirrors,
            Scene = source.Scene with { Bounds = Mirrors.Around(source.Bounds), Elements = Origins.Length },
        };
        mesh.Order = new(Array.ConvertAll(mesh.Elements, element => element.Centroid), element =>
            element < Originals || (withTouching && mesh.Corners(element).ToArray().Any(IsInFront))
        );
        return mesh;

        bool IsInFront(int vertex) => Mirrors.HaveInFront(vertices[vertex], source.PlaneRounding);
    }

    public Reflection ReflectionOf(int element) => Mirrors.Images[Origins[element].Image];

    public MirrorPlane[] PlanesHolding(int element) =>
        Mirrors.HoldingElement(source, Origins[element].Element) is var bits and not 0 ? Mirrors.Of(bits).Planes : [];

    /// <summary>The corner of its original that a corner of an element is the image of.</summary>
    private int CornerOfOriginal(int element, int corner) =>
        corner < 2 && ReflectionOf(element).Reverses ? 1 - corner : corner;

    /// <summary>A vertex that only touches a plane is not joined to its image, as in any pinch.</summary>
    private (Point3[], int[]) Number(IReadOnlyList<int> elements)
    {
        var joinedAcross = new int[source.Positions.Length];
        foreach (int side in Mirrors.Exist ? elements.SelectMany(source.Edges.SidesOf) : [])
        {
            int planes = Mirrors.HoldingSide(source, side);
            joinedAcross[source.AllCorners[side]] |= planes;
            joinedAcross[source.AllCorners[source.Edges.End(side)]] |= planes;
        }

        var (keys, count) = (new int[Origins.Length * source.Dimension], source.Positions.Length);
        for (int place = 0; place < keys.Length; place++)
        {
            var (element, corner) = Math.DivRem(place, source.Dimension);
            int vertex = source.Corners(Origins[element].Element)[CornerOfOriginal(element, corner)];
            keys[place] = checked(((Origins[element].Image & ~joinedAcross[vertex]) * count) + vertex);
        }

        int[] used = Indexing.SortedSet([.. keys]);
        return (
            Array.ConvertAll(used, key => Mirrors.Images[key / count].Of(source.Positions[key % count])),
            Array.ConvertAll(keys, key => Array.BinarySearch(used, key))
        );
    }

    private ElementMap Map() =>
        source.Map.Atlas is not { } atlas
            ? ElementMap.Flat
            : new(
                atlas.Mirrored(Mirrors.Planes),
                [
                    .. from origin in Origins
                    let part = source.Map.Parts[origin.Element]
                    select (Mirrors.Images[origin.Image].Reverses ? part.Reversed(atlas.Dimension) : part) with
                    {
                        Chart = part.Chart + (origin.Image * atlas.Count),
                    },
                ]
            );
}
