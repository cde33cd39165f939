using System.Diagnostics.CodeAnalysis;
using System.Runtime.CompilerServices;
using AbemCluster.Geometry.Smoothing;

namespace AbemCluster.Geometry;

/// <summary>
/// A conforming, consistently oriented surface of triangles, or a curve of segments in the plane z = 0. Its elements
/// are flat or curved. It never changes.
/// </summary>
public sealed class Mesh
{
    private readonly Point3[] vertices;
    private readonly int[] corners;
    private readonly Box boxOfVertices;
    private readonly double ownLargestRadius;

    /// <summary>Boxed, so that threads see all of it or none.</summary>
    private StrongBox<Scene>? scene;

    /// <summary>Trusts its arguments. An element's refinement edge joins its first two corners.</summary>
    internal Mesh(Point3[] vertices, int[] corners, CurvedSurface surface = CurvedSurface.None, int dimension = 3)
    {
        (this.vertices, this.corners, Surface, Dimension) = (vertices, corners, surface, dimension);
        boxOfVertices = vertices is [] ? Box.Empty : Box.Around(vertices);
        Elements = new Simplex[corners.Length / dimension];
        Areas = new double[Elements.Length];
        Normals = new Point3[Elements.Length];
        for (int element = 0; element < Elements.Length; element++)
        {
            var at = Corners(element);
            Elements[element] = new(dimension - 1, vertices[at[0]], vertices[at[1]], vertices[at[^1]])
            {
                FirstCorner = dimension * element,
            };
            Areas[element] = Elements[element].AreaVector.Length;
            Normals[element] = Elements[element].AreaVector.Unit();
            ownLargestRadius = Math.Max(ownLargestRadius, Elements[element].Radius);
        }
    }

    /// <summary>That of the space around it: 3 for triangles, 2 for segments.</summary>
    public int Dimension { get; }

    /// <summary>The number of elements.</summary>
    public int ElementCount => Elements.Length;

    /// <summary>The positions of the vertices.</summary>
    public IReadOnlyList<Point3> Vertices => vertices.AsReadOnly();

    /// <summary>The area of the surface, or the length of the curve.</summary>
    public double Area => TrueAreas.Sum();

    /// <summary>Whether the elements follow a curved surface between their vertices.</summary>
    public bool IsCurved => !Map.IsFlat;

    /// <summary>Whether the surface has no rim. An open surface is solved as a thin screen.</summary>
    public bool IsClosed => Edges.Rim.Count == 0;

    /// <summary>What was changed in the input that the mesh was built from, a sentence each.</summary>
    public IReadOnlyList<string> Repairs { get; internal set; } = [];

    /// <summary>What was left as it is in that input, but may not be meant, a sentence each.</summary>
    public IReadOnlyList<string> Warnings { get; internal set; } = [];

    /// <summary>The parts that the mesh's file names or numbers. Refinement keeps them.</summary>
    public IReadOnlyList<MeshGroup> Groups { get; internal set; } = [];

    internal EmptyGroups? EmptyGroups { get; init; }

    /// <summary>Whether its file has curved elements, which were made flat.</summary>
    internal bool IsFlattened { get; init; }

    /// <summary>The triangles before slivers were improved; null if they were not.</summary>
    internal Mesh? GivenFacets { get; init; }

    /// <summary>The unit that messages give positions in. The vertices are in metres whatever it is.</summary>
    internal LengthUnit FileUnit { get; private init; }

    /// <summary>In metres, the unit that the mesh's file states. Only CAD files do.</summary>
    internal double? StatedUnit { get; private init; }

    internal ReadOnlySpan<Point3> Positions => vertices;

    internal ReadOnlySpan<int> AllCorners => corners;

    internal CurvedSurface Surface { get; }

    /// <summary>Where the points of the elements lie. Areas and normals here are those of the flat simplices.</summary>
    internal ElementMap Map { get; init; } = ElementMap.Flat;

    internal Simplex[] Elements { get; }

    internal double[] Areas { get; }

    /// <summary>The areas of the elements themselves, flat or curved.</summary>
    internal double[] TrueAreas =>
        field ??= IsCurved ? Array.ConvertAll(Elements, element => CurvedMeasures.Area(Map, element)) : Areas;

    internal Point3[] Normals { get; }

    /// <summary>The least box around the surface. All refinements of a curved mesh have the same.</summary>
    internal Box Bounds => scene?.Value.Bounds ?? Map.Atlas?.Extremes.Bounds ?? boxOfVertices;

    internal double Diameter => Bounds.Diagonal;

    /// <summary>Nearly the largest distance of two points. <see cref="Diameter"/> is that of their box.</summary>
    internal double Span
    {
        get
        {
            Point3 end = Farthest(Farthest(vertices[0]));
            return (Farthest(end) - end).Length;
        }
    }

    internal double LargestRadius => scene?.Value.LargestRadius ?? ownLargestRadius;

    /// <summary>
    /// A patch's part of a mesh is given that of the whole, and takes its <see cref="Bounds"/> and
    /// <see cref="LargestRadius"/> from it.
    /// </summary>
    internal Scene Scene
    {
        get => (scene ??= new(Scene.Of(this))).Value;
        init => scene = new(value);
    }

    /// <summary>Whether it is cut out of a larger mesh. The cut then looks like a rim.</summary>
    internal bool IsPartial => scene?.Value.Elements > ElementCount;

    internal EdgeTable Edges =>
        field ??= new(corners, Dimension, Mirrors.Exist ? side => Mirrors.Closing(this, side) != 0 : null);

    internal Fans Fans => field ??= new(corners, vertices, Edges);

    /// <summary>The planes in which the surface has mirror images.</summary>
    internal Mirrors Mirrors { get; init; } = Mirrors.None;

    /// <inheritdoc cref="Mirrors.Rounding"/>
    internal double PlaneRounding => field > 0 ? field : field = Mirrors.Rounding(this);

    /// <summary>The box around the surface and all its images.</summary>
    internal Box BoundsWithImages => Mirrors.Around(Bounds);

    /// <summary>For a mesh that holds its own images: what lies in front of these planes leads each order.</summary>
    internal Mirrors LeadingSide { get; init; } = Mirrors.None;

    /// <summary>How many elements a uniform step makes of one.</summary>
    internal int Sons => 1 << (Dimension - 1);

    /// <summary>The first coordinate that n x grad u has: on a curve it points along z.</summary>
    internal int FirstCurlAxis => Dimension == 2 ? 2 : 0;

    /// <summary>For a curve: the largest ratio of neighbours' lengths in the mesh that it was refined from.</summary>
    internal double FirstSizeRatio
    {
        get => field > 0 ? field : field = Dimension == 2 ? ExtendedBisection.SizeRatio(this) : 1;
        init;
    }

    internal List<Body> Bodies => field ??= Body.Of(Edges);

    [AllowNull]
    internal SpatialOrder Order
    {
        get => field ??= new(Array.ConvertAll(Elements, element => element.Centroid));
        set;
    }

    /// <summary>The elements, ordered so that neighbours in the list are neighbours in space.</summary>
    internal int[] ElementsInSpatialOrder => Order.Items;

    /// <summary>The simplices of <see cref="ElementsInSpatialOrder"/>.</summary>
    internal Simplex[] Cells => field ??= Array.ConvertAll(ElementsInSpatialOrder, element => Elements[element]);

    /// <summary>
    /// Builds a mesh from triangles in any order and orientation. Cracks are closed, repeated and degenerate triangles
    /// removed, slivers improved, and the normals of each closed body turned outward.
    /// </summary>
    /// <param name="vertices">The positions of the vertices.</param>
    /// <param name="corners">Three vertex numbers for each triangle, counted from 0.</param>
    /// <exception cref="InputException">The triangles form no surface that can be solved.</exception>
    public static Mesh FromTriangles(IReadOnlyList<Point3> vertices, IReadOnlyList<int> corners) =>
        MeshBuilder.Build(new([.. vertices], [.. corners]));

    /// <summary>The same, with the choice to leave long thin triangles as they are.</summary>
    /// <exception cref="InputException">The triangles form no surface that can be solved.</exception>
    public static Mesh FromTriangles(
        IReadOnlyList<Point3> vertices,
        IReadOnlyList<int> corners,
        SliverTreatment slivers
    ) => MeshBuilder.Build(new([.. vertices], [.. corners]), slivers);

    /// <summary>Builds a mesh in the plane z = 0 from segments in any order and sense, with the same repairs.</summary>
    /// <param name="vertices">The positions of the vertices.</param>
    /// <param name="ends">Two vertex numbers for each segment, counted from 0.</param>
    /// <exception cref="InputException">The segments leave the plane, cross, or make an inner wall.</exception>
    public static Mesh FromSegments(IReadOnlyList<Point3> vertices, IReadOnlyList<int> ends) =>
        MeshBuilder.Build(new([.. vertices], [.. ends], Dimension: 2));

    /// <summary>
    /// The mesh in metres, if its coordinates were given in another unit. <see cref="Repairs"/> and
    /// <see cref="Warnings"/> keep the positions that they have in the input.
    /// </summary>
    /// <exception cref="InputException">
    /// The mesh is a curved built-in shape, its CAD file states another unit, or it would be too small.
    /// </exception>
    public Mesh ToMetres(LengthUnit from) =>
        from == LengthUnit.Metre || this.StatesUnit(from) ? this : Scaled(from, stated: null);

    /// <summary>The mesh in metres, with the unit that its file states, if any.</summary>
    internal Mesh Scaled(LengthUnit from, double? stated)
    {
        double factor = from.Metres();
        InputException.Unless(
            Surface == CurvedSurface.None && Map.Atlas is not { OnUnitSphere: true },
            "The built-in sphere and circle have a radius of one metre, and take no other unit."
        );
        MeshBuilder.CheckSize(factor * Diameter);
        return new(Array.ConvertAll(vertices, vertex => factor * vertex), corners, Surface, Dimension)
        {
            Map = Map.Scaled(factor),
            GivenFacets = GivenFacets?.ToMetres(from),
            Repairs = Repairs,
            Warnings = Warnings,
            Groups = Groups,
            EmptyGroups = EmptyGroups,
            IsFlattened = IsFlattened,
            FileUnit = from,
            StatedUnit = stated,
        };
    }

    /// <summary>
    /// Rounds flat elements into a smooth surface or curve through the vertices that were given. Creases, rims, corners
    /// and flat faces are kept. A mesh that is curved already, or has nothing to round, stays as it is.
    /// </summary>
    /// <param name="creaseAngle">An edge that turns by more than this many degrees is a crease.</param>
    /// <exception cref="InputException">The angle is out of range, or the rounded surfaces would cross.</exception>
    public Mesh Smoothed(double creaseAngle = SmoothSurface.DefaultCreaseAngle) => SmoothMesh.Of(this, creaseAngle);

    /// <summary>The vertex numbers of an element, anticlockwise as seen from outside, or around the body.</summary>
    public ReadOnlySpan<int> Corners(int element) => corners.AsSpan(Dimension * element, Dimension);

    /// <summary>A finer mesh of the same surface, given each element's parent and, if curved, its place.</summary>
    /// <remarks>It measures its own scene unless one is given.</remarks>
    internal Mesh Refined(
        Point3[] fineVertices,
        int[] fineCorners,
        int[] parents,
        ChartPart[] parts,
        Scene? given = null
    ) =>
        new(fineVertices, fineCorners, Surface, Dimension)
        {
            scene = given is { } known ? new(known) : null,
            Map = Map.Atlas is { } atlas ? new(atlas, parts) : ElementMap.Flat,
            FirstSizeRatio = FirstSizeRatio,
            Groups = MeshGroup.Inherit(Groups, parents),
            EmptyGroups = EmptyGroups,
            Mirrors = Mirrors,
        };

    /// <summary>A mesh that stands for this one, with elements that each come from one of its own.</summary>
    internal Mesh Rebuilt(Point3[] newVertices, int[] newCorners, ElementMap map, int[] sources, Mirrors mirrors) =>
        new(newVertices, newCorners, Surface, Dimension)
        {
            Map = map,
            Mirrors = mirrors,
            Repairs = Repairs,
            Warnings = Warnings,
            Groups = MeshGroup.Inherit(Groups, sources),
            EmptyGroups = EmptyGroups,
            IsFlattened = IsFlattened,
            FileUnit = FileUnit,
            StatedUnit = StatedUnit,
        };

    /// <summary>Where a new vertex lies on an element. One that belongs to a mirror plane lies in it exactly.</summary>
    internal Point3 VertexAt(int element, Point3 node) =>
        Mirrors.Exist
            ? Mirrors.Of(Mirrors.Holding(this, element, node)).Project(At(element, node).Position)
            : At(element, node).Position;

    /// <summary>The spatial order of some points of the surface.</summary>
    /// <param name="points">The points.</param>
    /// <param name="isTied">Whether a point must stay in one cluster with the one before it, which is the same.</param>
    internal SpatialOrder OrderOf(Point3[] points, Func<int, bool>? isTied = null)
    {
        double rounding = LeadingSide.Exist ? SurfaceLift.Height(this) : 0;
        return new(
            points,
            LeadingSide.Exist ? point => LeadingSide.HaveInFront(points[point], rounding) : null,
            isTied
        );
    }

    /// <summary>The same mesh with one more group.</summary>
    internal Mesh With(MeshGroup group)
    {
        var copy = (Mesh)MemberwiseClone();
        copy.Groups = [.. Groups, group];
        return copy;
    }

    /// <summary>The same elements on a curved surface, which must pass through their corners.</summary>
    internal Mesh On(ElementMap map) => On(map, this);

    /// <summary>The same with the vertices, elements and groups of another mesh, which stands for this one.</summary>
    internal Mesh On(ElementMap map, Mesh elements, params string[] moreWarnings) =>
        new(elements.vertices, elements.corners, CurvedSurface.None, Dimension)
        {
            Map = map,
            Repairs = Repairs,
            Warnings = [.. Warnings, .. moreWarnings],
            Groups = elements.Groups,
            EmptyGroups = EmptyGroups,
            FileUnit = FileUnit,
            StatedUnit = StatedUnit,
        };

    /// <summary><see cref="ElementMap.At"/> on an element. A flat one's normal is already known.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    internal SurfacePoint At(int element, Point3 node)
    {
        ref readonly var simplex = ref Elements[element];
        return Map.IsFlat
            ? new(simplex.At(node), Normals[element], 1, simplex.B - simplex.A, simplex.C - simplex.A)
            : Map.At(simplex, node);
    }

    /// <summary>The point of an element that its chord's centroid is mapped to.</summary>
    internal SurfacePoint Centre(int element)
    {
        var point = At(element, ChartLattice.Centre(Dimension - 1));
        return IsCurved ? point : point with { Position = Elements[element].Centroid };
    }

    /// <summary>The local mesh size h(T) = |T|^(1 / (d - 1)).</summary>
    internal double Size(int element) => SizeOf(Areas[element], Dimension);

    /// <summary>The same for any piece of a boundary with this area, which in the plane is a length.</summary>
    internal static double SizeOf(double area, int dimension) => dimension == 2 ? area : Math.Sqrt(area);

    /// <summary>Where refinement of flat elements puts the vertex between two others.</summary>
    internal Point3 Midpoint(int first, int second)
    {
        Point3 middle = 0.5 * (vertices[first] + vertices[second]);
        return Surface == CurvedSurface.UnitSphere ? middle.Unit() : middle;
    }

    /// <summary>The point of the surface that is farthest from a given one.</summary>
    internal Point3 Farthest(Point3 from) =>
        Map.Atlas?.Extremes.Farthest(from) ?? vertices.MaxBy(vertex => (vertex - from).Length);
}
