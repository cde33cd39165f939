namespace AbemCluster.Geometry;

/// <summary>
/// Up to three planes at right angles, with a mesh in front of them all. A vertex that belongs to a plane lies in it
/// exactly. Methods name a set of planes by bits, as <see cref="Reflection.All"/> does.
/// </summary>
internal sealed class Mirrors(params MirrorPlane[] planes)
{
    public static Mirrors None { get; } = new();

    public MirrorPlane[] Planes => planes;

    public bool Exist => planes.Length > 0;

    /// <summary>The identity, and then all other reflections.</summary>
    public Reflection[] Images { get; } = Reflection.All(planes);

    /// <summary>The hard and the soft planes.</summary>
    public Mirrors Ground => field ??= Where(plane => plane.IsGround);

    public Mirrors Symmetry => field ??= Where(plane => !plane.IsGround);

    public int SoftPlanes => Bits(plane => plane.Kind == PlaneKind.Soft);

    public static Mirrors InUse(IEnumerable<MirrorPlane> planes) => new([.. planes.Where(plane => !plane.IsUnfolded)]);

    /// <summary>How far from a plane a point of a mesh may be meant to lie in it.</summary>
    public static double Rounding(Mesh mesh) => 2 * SurfaceLift.Reach(mesh);

    public Mirrors Where(Func<MirrorPlane, bool> holds) => new([.. planes.Where(holds)]);

    public Mirrors Of(int bits) => new([.. planes.Where((_, index) => (bits >> index & 1) == 1)]);

    public int Bits(Func<MirrorPlane, bool> holds) =>
        planes.Select((plane, index) => holds(plane) ? 1 << index : 0).Sum();

    public int Holding(Point3 vertex) => Exist ? Bits(plane => plane.Height(vertex) == 0) : 0;

    /// <summary>The planes in which a point of an element lies, given by its barycentric coordinates.</summary>
    public int Holding(Mesh mesh, int element, Point3 node)
    {
        int bits = Images.Length - 1;
        for (int corner = 0; corner < mesh.Dimension && bits != 0; corner++)
        {
            bits &= node[corner] > 0 ? Holding(mesh.Elements[element][corner]) : bits;
        }

        // A curved element may leave a plane between its corners.
        return bits == 0 || !mesh.IsCurved
            ? bits
            : bits & Bits(plane => Math.Abs(plane.Height(mesh.At(element, node).Position)) <= mesh.PlaneRounding);
    }

    public int HoldingElement(Mesh mesh, int element) =>
        Holding(mesh, element, ChartLattice.Centre(mesh.Dimension - 1));

    public int HoldingSide(Mesh mesh, int side)
    {
        var (element, corner) = Math.DivRem(side, mesh.Dimension);
        return Holding(
            mesh,
            element,
            0.5 * (Point3.Axis(corner) + Point3.Axis(mesh.Dimension == 2 ? corner : (corner + 1) % 3))
        );
    }

    /// <summary>The planes across which an element's image is its neighbour at a side.</summary>
    public int Closing(Mesh mesh, int side) =>
        HoldingSide(mesh, side) is var bits and not 0 ? bits & ~HoldingElement(mesh, side / mesh.Dimension) : 0;

    public bool HaveInFront(Point3 point, double rounding = 0) =>
        Array.TrueForAll(planes, plane => plane.Height(point) >= -rounding);

    /// <summary>Whether a direction leads away from the planes, or along them.</summary>
    public bool Admit(Point3 direction) =>
        Array.TrueForAll(planes, plane => plane.Side * direction[plane.Axis] >= -1e-12);

    /// <summary>The image of a point that lies in front of all planes.</summary>
    public Point3 Fold(Point3 point) => Exist ? Folding(point).Of(point) : point;

    /// <summary>The reflection that gives that image.</summary>
    public Reflection Folding(Point3 point) => Images[Exist ? Bits(plane => plane.Height(point) < 0) : 0];

    public Point3 Project(Point3 point) => planes.Aggregate(point, (moved, plane) => plane.Project(moved));

    /// <summary>The box around another and its images.</summary>
    public Box Around(Box box) => Exist ? box.Union(Box.Around(Images[^1].Of(box.Low), Images[^1].Of(box.High))) : box;
}
