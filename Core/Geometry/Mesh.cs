namespace AbemCluster.Geometry;

/// <summary>A conforming, consistently oriented surface of flat triangles. It never changes.</summary>
public sealed class Mesh
{
    private readonly Point3[] vertices;
    private readonly int[] corners;

    /// <summary>Trusts its arguments. An element's refinement edge joins its first two corners.</summary>
    internal Mesh(Point3[] vertices, int[] corners, CurvedSurface surface = CurvedSurface.None)
    {
        (this.vertices, this.corners, Surface) = (vertices, corners, surface);
        Diameter = Box.Around(vertices).Diagonal;
        Elements = new Simplex[corners.Length / 3];
        Areas = new double[Elements.Length];
        Normals = new Point3[Elements.Length];
        for (int element = 0; element < Elements.Length; element++)
        {
            var at = Corners(element);
            Elements[element] = Simplex.Triangle(vertices[at[0]], vertices[at[1]], vertices[at[2]]);
            Areas[element] = Elements[element].AreaVector.Length;
            Normals[element] = Elements[element].AreaVector.Unit();
            LargestRadius = Math.Max(LargestRadius, Elements[element].Radius);
        }
    }

    /// <summary>The number of elements.</summary>
    public int ElementCount => Elements.Length;

    /// <summary>The positions of the vertices.</summary>
    public IReadOnlyList<Point3> Vertices => vertices.AsReadOnly();

    /// <summary>The area of the surface.</summary>
    public double Area => Areas.Sum();

    /// <summary>Whether the surface has no rim. An open surface is solved as a thin screen.</summary>
    public bool IsClosed => Edges.Rim.Count == 0;

    /// <summary>What <see cref="FromTriangles"/> changed in its input, a sentence each.</summary>
    public IReadOnlyList<string> Repairs { get; internal init; } = [];

    internal ReadOnlySpan<Point3> Positions => vertices;

    internal ReadOnlySpan<int> AllCorners => corners;

    internal CurvedSurface Surface { get; }

    internal Simplex[] Elements { get; }

    internal double[] Areas { get; }

    internal Point3[] Normals { get; }

    internal double Diameter { get; }

    internal double LargestRadius { get; }

    internal EdgeTable Edges => field ??= new EdgeTable(corners);

    internal List<Body> Bodies => field ??= Body.Of(this);

    internal SpatialOrder Order => field ??= new(Array.ConvertAll(Elements, element => element.Centroid));

    /// <summary>The elements, ordered so that neighbours in the list are neighbours in space.</summary>
    internal int[] ElementsInSpatialOrder => Order.Items;

    /// <summary>The triangles of <see cref="ElementsInSpatialOrder"/>.</summary>
    internal Simplex[] Cells => field ??= Array.ConvertAll(ElementsInSpatialOrder, element => Elements[element]);

    /// <summary>
    /// Builds a mesh from triangles in any order and orientation. Duplicate vertices are welded, repeated triangles
    /// dropped, and the normals of each closed body turned outward.
    /// </summary>
    /// <param name="vertices">The positions of the vertices.</param>
    /// <param name="corners">Three vertex numbers for each triangle, counted from 0.</param>
    /// <exception cref="InputException">The triangles form no surface that can be solved.</exception>
    public static Mesh FromTriangles(IReadOnlyList<Point3> vertices, IReadOnlyList<int> corners) =>
        MeshBuilder.Build(vertices, corners, []);

    /// <summary>The vertex numbers of an element, anticlockwise as seen from outside.</summary>
    public ReadOnlySpan<int> Corners(int element) => corners.AsSpan(3 * element, 3);

    /// <summary>The local mesh size h(T) = |T|^(1/2).</summary>
    internal double Size(int element) => Math.Sqrt(Areas[element]);
}
