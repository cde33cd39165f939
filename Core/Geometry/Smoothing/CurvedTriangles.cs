using static AbemCluster.Geometry.Repair.EditableSurface;

namespace AbemCluster.Geometry.Smoothing;

/// <summary>
/// Quartic charts for triangles with an arc on each edge, so that neighbours meet. A chart is the cubic through its
/// three arcs that reproduces quadratics, with its three inner nodes moved along the normal to the surface.
/// </summary>
/// <param name="mesh">The flat triangles.</param>
/// <param name="isCrease">Whether a side must not be moved along the surface.</param>
internal sealed class CurvedTriangles(Mesh mesh, Func<int, bool> isCrease)
{
    public const int Degree = 4;

    /// <summary>A chart is folded if its area element, seen along the flat normal, falls below this.</summary>
    private const double LeastJacobian = 0.1;

    /// <summary>So it is if the cosine of its tilt against the flat triangle does.</summary>
    private const double Steepest = 0.5;

    /// <summary>A crease takes along the edges that meet it at a smaller angle than this cosine's.</summary>
    private const double Acute = 0.7;

    /// <summary>After this many halvings an arc is made straight.</summary>
    private const int MostHalvings = 5;

    private static readonly Point3[] Lattice = ElementPolynomial.Lattice(2, Degree);

    private readonly Arc[] arcs = new Arc[mesh.Edges.Count];
    private readonly Point3[] nodes = new Point3[Lattice.Length * mesh.ElementCount];

    /// <summary>For each triangle, how often its arcs have been halved.</summary>
    private readonly int[] halvings = new int[mesh.ElementCount];

    /// <summary>
    /// The surface's point and normal near a node of a triangle; null where the cubic is the surface.
    /// </summary>
    public Func<int, Point3, (Point3 Position, Point3 Normal)?> Target { get; set; } = (_, _) => null;

    public Mesh Mesh => mesh;

    public bool IsFlat => Array.TrueForAll(arcs, arc => arc == default);

    /// <summary>The arc along a side.</summary>
    public Arc this[int side]
    {
        get => Oriented(side, arcs[mesh.Edges.EdgeOf(side)]);
        set => arcs[mesh.Edges.EdgeOf(side)] = Oriented(side, value);
    }

    /// <summary>Makes the charts from the arcs, and returns the triangles whose charts are folded.</summary>
    public int[] Build()
    {
        var followed = new bool[arcs.Length];
        int[] folded = Build((0..mesh.ElementCount).Indices());
        while (folded.SelectMany(triangle => Follow(triangle, followed)).ToArray() is [_, ..] moved)
        {
            folded = Build([.. folded, .. moved.SelectMany(TrianglesAt)]);
        }

        return folded;
    }

    /// <summary>
    /// Halves the arcs of folded triangles until none is folded: first only those on creases, then all.
    /// </summary>
    public void Flatten(int[] folded)
    {
        while (folded.Length > 0)
        {
            int[] sides = [.. folded.SelectMany(SidesToHalve).DistinctBy(mesh.Edges.EdgeOf)];
            Array.ForEach(folded, triangle => halvings[triangle]++);
            Array.ForEach(sides, side => this[side] = TrianglesAt(side).Any(IsSpent) ? default : 0.5 * this[side]);
            folded = Array.FindAll(Build([.. sides.SelectMany(TrianglesAt)]), triangle => !IsSpent(triangle));
        }

        IEnumerable<int> SidesToHalve(int triangle) =>
            halvings[triangle] < MostHalvings - 1
            && mesh.Edges.SidesOf(triangle).Where(isCrease).ToArray() is [_, ..] own
                ? own
                : mesh.Edges.SidesOf(triangle);

        bool IsSpent(int triangle) => halvings[triangle] > MostHalvings;
    }

    public Atlas ToAtlas() => new(2, Degree, nodes);

    private Arc Oriented(int side, Arc arc) => mesh.AllCorners[side] < mesh.AllCorners[Next(side)] ? arc : arc.Reversed;

    private int[] TrianglesAt(int side) =>
        mesh.Edges.Opposite(side) is var across and not EdgeTable.NoSide ? [side / 3, across / 3] : [side / 3];

    /// <summary>Places the nodes of some triangles, and returns those that are folded.</summary>
    private int[] Build(int[] triangles) => Array.FindAll(Indexing.SortedSet(triangles), triangle => !Place(triangle));

    private bool Place(int triangle)
    {
        var own = nodes.AsSpan(triangle * Lattice.Length, Lattice.Length);
        var (flat, ab, bc, ca) = (
            mesh.Elements[triangle],
            this[3 * triangle],
            this[(3 * triangle) + 1],
            this[(3 * triangle) + 2]
        );
        Point3 centre = 1.5 * (ab.First + ab.Second + bc.First + bc.Second + ca.First + ca.Second);
        for (int index = 0; index < own.Length; index++)
        {
            var (a, b, c) = Lattice[index];
            Point3 position = a == 1 ? flat.A : b == 1 ? flat.B : c == 1 ? flat.C : flat.At(Lattice[index]);
            position += Term(ab, a, b) + Term(bc, b, c) + Term(ca, c, a) + (a * b * c * centre);
            if (a * b * c > 0 && halvings[triangle] == 0 && Target(triangle, Lattice[index]) is var (target, normal))
            {
                position += (target - position).Dot(normal) * normal;
            }

            own[index] = position;
        }

        var chart = new ElementPolynomial(2, Degree, own);
        foreach (var node in Lattice)
        {
            var (_, alongU, alongV) = chart.At(node);
            Point3 normal = alongU.Cross(alongV);
            double least = Math.Max(2 * LeastJacobian * mesh.Areas[triangle], Steepest * normal.Length);
            if (!(normal.Dot(mesh.Normals[triangle]) > least))
            {
                return false;
            }
        }

        return true;

        static Point3 Term(Arc arc, double from, double to) => 3 * from * to * ((from * arc.First) + (to * arc.Second));
    }

    /// <summary>
    /// A curved crease can bulge past the other sides of a thin triangle, as on the end of a thin tube. Those sides are
    /// then bent along with it, once each, unless they are far longer. Returns the sides that were bent.
    /// </summary>
    private IEnumerable<int> Follow(int triangle, bool[] followed)
    {
        Point3 normal = mesh.Normals[triangle];
        int leader = mesh.Edges.SidesOf(triangle).MaxBy(side => Turn(side, this[side].First + this[side].Second));
        foreach (int side in new[] { Next(leader), Previous(leader) })
        {
            var (chord, led, edge) = (Creases.Chord(mesh, side), Creases.Chord(mesh, leader), mesh.Edges.EdgeOf(side));
            bool isBeside = -chord.Dot(led) > Acute * chord.Length * led.Length && chord.Length < 2.5 * led.Length;
            if (isCrease(side) || followed[edge] || !isBeside)
            {
                continue;
            }

            // The shared corner gets its angle back. A longer side's far end turns less, so that it bulges less.
            bool after = side == Next(leader);
            Arc arc = after ? this[side] : this[side].Reversed;
            double closing = Turn(leader, after ? this[leader].Second : this[leader].First) + Turn(side, arc.First);
            Point3 outward = Math.Max(closing, 0) * chord.Cross(normal);
            arc = new(arc.First + outward, arc.Second + (Math.Min(1, led.Length / chord.Length) * outward));
            (this[side], followed[edge]) = (after ? arc : arc.Reversed, true);
            yield return side;
        }

        // A third of the angle by which an arc's handle turns a side into the triangle.
        double Turn(int side, Point3 handle)
        {
            Point3 chord = Creases.Chord(mesh, side);
            return handle.Dot(normal.Cross(chord)) / chord.Dot(chord);
        }
    }
}
