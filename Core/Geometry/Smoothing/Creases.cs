using static AbemCluster.Geometry.EdgeTable;
using static AbemCluster.Geometry.Repair.EditableSurface;

namespace AbemCluster.Geometry.Smoothing;

/// <summary>
/// What stays as it is on a surface of triangles: its creases, its rims and its flat faces. A facet here is all the
/// triangles that are joined in one plane, such as the two halves of a strip of a cylinder.
/// </summary>
internal sealed class Creases
{
    private readonly Mesh mesh;

    /// <summary>For each edge, the angle between its triangles' normals; NaN on a crease or a rim.</summary>
    private readonly double[] bends;
    private readonly int[] facetOf;
    private readonly List<Facet> facets = [];

    /// <param name="mesh">The flat triangles.</param>
    /// <param name="creaseAngle">An edge that turns by more, in radians, is a crease.</param>
    public Creases(Mesh mesh, double creaseAngle)
    {
        (this.mesh, Angle, bends) = (mesh, creaseAngle, new double[mesh.Edges.Count]);
        foreach (int side in FirstSides(mesh))
        {
            bends[mesh.Edges.EdgeOf(side)] = BendOf(mesh, side) is var bend && bend <= creaseAngle ? bend : double.NaN;
        }

        facetOf = new int[mesh.ElementCount];
        FindFacets();
        if (BreakUpBentFacets())
        {
            FindFacets();
        }

        FindFlatFaces();
        AddGentleCreases();
    }

    public double Angle { get; }

    /// <summary>Whether all faces are flat and meet in straight edges.</summary>
    public bool IsPolyhedron => mesh.IsClosed && facets.TrueForAll(facet => facet.IsFlat);

    /// <summary>One side of each edge.</summary>
    public static IEnumerable<int> FirstSides(Mesh mesh) =>
        Enumerable.Range(0, 3 * mesh.ElementCount).Where(side => (uint)mesh.Edges.Opposite(side) > side);

    public static Point3 Chord(Mesh mesh, int side) =>
        mesh.Positions[mesh.AllCorners[Next(side)]] - mesh.Positions[mesh.AllCorners[side]];

    /// <summary>The angle by which the surface turns at a side: 0 if rounding explains it, and NaN on a rim.</summary>
    public static double BendOf(Mesh mesh, int side)
    {
        int across = mesh.Edges.Opposite(side);
        if (across == NoSide)
        {
            return double.NaN;
        }

        double bend = Turn(mesh, side);
        return Angles.IsLevel(bend, mesh.Elements[side / 3].A, Height(mesh, side), Height(mesh, across)) ? 0 : bend;
    }

    /// <summary>Whether a side lies on a crease or a rim.</summary>
    public bool IsCrease(int side) => double.IsNaN(bends[mesh.Edges.EdgeOf(side)]);

    /// <summary>The bend that is to be rounded at a side, so 0 on a crease.</summary>
    public double Bend(int side) => IsCrease(side) ? 0 : bends[mesh.Edges.EdgeOf(side)];

    public bool IsFlat(int triangle) => facets[facetOf[triangle]].IsFlat;

    public Point3 FacetNormal(int triangle) => facets[facetOf[triangle]].AreaVector.Unit();

    /// <summary>Whether a side only cuts a facet into triangles, and so says nothing of the curved surface.</summary>
    public bool IsDiagonal(int side) =>
        IsLevel(side) && (IsLongest(side) || IsLongest(mesh.Edges.Opposite(side)));

    private static double Turn(Mesh mesh, int side) =>
        mesh.Normals[side / 3].AngleTo(mesh.Normals[mesh.Edges.Opposite(side) / 3]);

    private static double Height(Mesh mesh, int side) => 2 * mesh.Areas[side / 3] / Chord(mesh, side).Length;

    private bool IsLongest(int side) => mesh.Elements[side / 3].LongestSide == side % 3;

    private bool IsLevel(int side) => bends[mesh.Edges.EdgeOf(side)] == 0;

    private Facet FacetAt(int side) => facets[facetOf[side / 3]];

    private void FindFacets()
    {
        Array.Fill(facetOf, -1);
        facets.Clear();
        Stack<int> waiting = [];
        for (int seed = 0; seed < facetOf.Length; seed++)
        {
            if (facetOf[seed] >= 0)
            {
                continue;
            }

            var facet = new Facet(mesh.Elements[seed].A);
            facetOf[seed] = facets.Count;
            facets.Add(facet);
            for (waiting.Push(seed); waiting.TryPop(out int triangle);)
            {
                facet.Triangles++;
                facet.AreaVector += mesh.Elements[triangle].AreaVector;
                for (int side = 3 * triangle; side < 3 * (triangle + 1); side++)
                {
                    if (!IsLevel(side))
                    {
                        facet.Perimeter += Chord(mesh, side).Length;
                        facet.Bend = Math.Max(facet.Bend, Bend(side));
                    }
                    else if (mesh.Edges.Opposite(side) / 3 is var next && facetOf[next] < 0)
                    {
                        facetOf[next] = facetOf[seed];
                        waiting.Push(next);
                    }
                }
            }
        }
    }

    /// <summary>
    /// Rounding can excuse each bend between thin triangles and not their sum, as around the pole of a fine sphere.
    /// Such bends count after all. Returns whether there are any.
    /// </summary>
    private bool BreakUpBentFacets()
    {
        HashSet<Facet> bent = [];
        for (int side = 0; side < mesh.AllCorners.Length; side++)
        {
            var (facet, corner) = (FacetAt(side), mesh.Positions[mesh.AllCorners[side]]);
            if (!Angles.IsInPlane((corner - facet.Origin).Dot(facet.AreaVector.Unit()), corner, facet.Width))
            {
                bent.Add(facet);
            }
        }

        foreach (int side in FirstSides(mesh).Where(side => IsLevel(side) && bent.Contains(FacetAt(side))))
        {
            bends[mesh.Edges.EdgeOf(side)] = Turn(mesh, side);
        }

        return bent.Count > 0;
    }

    /// <summary>A facet is a flat face if it has an inner vertex or no bend, or by its neighbours.</summary>
    private void FindFlatFaces()
    {
        var onOutline = new bool[mesh.Positions.Length];
        for (int side = 0; side < mesh.AllCorners.Length; side++)
        {
            onOutline[mesh.AllCorners[side]] |= !IsLevel(side);
            if (Bend(side) > 0)
            {
                int across = mesh.Edges.Opposite(side);
                var (own, other) = (FacetAt(side), FacetAt(across));
                own.WidthBeyond = Math.Max(own.WidthBeyond, Math.Max(other.Width, Height(mesh, across)));
                own.BendBeyond = Math.Max(own.BendBeyond, other.Bend);
            }
        }

        foreach (var facet in facets)
        {
            // A single triangle between slivers is common on curved faces.
            double ratio = facet.Triangles > 1 ? facet.Width / facet.WidthBeyond : 0;
            facet.IsFlat = facet.Bend == 0 || Angles.IsFlatFace(ratio, facet.Bend, facet.BendBeyond);
        }

        for (int side = 0; side < mesh.AllCorners.Length; side++)
        {
            FacetAt(side).IsFlat |= !onOutline[mesh.AllCorners[side]];
        }
    }

    /// <summary>A bend is a crease too if it lies between flat faces, or if no like bend is near.</summary>
    private void AddGentleCreases()
    {
        int[] bent = [.. FirstSides(mesh).Where(side => Bend(side) > 0)];
        var largest = new double[mesh.Positions.Length];
        foreach (int side in bent)
        {
            var (from, to, sag) = (mesh.AllCorners[side], mesh.AllCorners[Next(side)], Sag(side));
            (largest[from], largest[to]) = (Math.Max(largest[from], sag), Math.Max(largest[to], sag));
        }

        foreach (int side in bent)
        {
            int across = mesh.Edges.Opposite(side);
            var (before, after) = (mesh.AllCorners[Previous(side)], mesh.AllCorners[Previous(across)]);
            double near = Math.Max(largest[before], largest[after]);
            if ((IsFlat(side / 3) && IsFlat(across / 3)) || Sag(side) > Angles.Lone * near)
            {
                bends[mesh.Edges.EdgeOf(side)] = double.NaN;
            }
        }

        double Sag(int side) => Bend(side) * Math.Min(Height(mesh, side), Height(mesh, mesh.Edges.Opposite(side)));
    }

    private sealed class Facet(Point3 origin)
    {
        public Point3 Origin => origin;

        public int Triangles { get; set; }

        public Point3 AreaVector { get; set; }

        public double Perimeter { get; set; }

        /// <summary>That of a long strip, and the radius of a disc.</summary>
        public double Width => 2 * AreaVector.Length / Perimeter;

        /// <summary>The largest on its outline.</summary>
        public double Bend { get; set; }

        /// <summary>The largest of any facet beyond a bend.</summary>
        public double WidthBeyond { get; set; }

        /// <inheritdoc cref="WidthBeyond"/>
        public double BendBeyond { get; set; }

        public bool IsFlat { get; set; }
    }
}
