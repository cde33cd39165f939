using static AbemCluster.Geometry.Repair.EditableSurface;

namespace AbemCluster.Geometry.Smoothing;

/// <summary>
/// Rounds flat triangles. Creases and rims are rounded as curves, and other edges by the normals at their ends.
/// </summary>
internal sealed class TriangleFit
{
    /// <summary>A side is a ruling if it bulges by less than this part of what another side does.</summary>
    private const double Ruling = 0.005;

    private readonly Mesh mesh;
    private readonly Creases creases;
    private readonly VertexNormals normals;

    public TriangleFit(Mesh mesh, Creases creases)
    {
        (this.mesh, this.creases) = (mesh, creases);
        var creaseArcs = RoundCreases();
        normals = new(mesh, creases, creaseArcs);
        Triangles = new(mesh, creases.IsCrease) { Target = Target };
        foreach (int side in Creases.FirstSides(mesh))
        {
            bool betweenFaces = creases.IsCrease(side) && mesh.Edges.Opposite(side) != EdgeTable.NoSide;
            Triangles[side] =
                creaseArcs.TryGetValue(side, out var arc) ? arc
                : betweenFaces || FlatFacesAt(side).Any() ? default
                : UnderNormals(side);
        }

        foreach (int side in Creases.FirstSides(mesh).Where(side => creases.IsDiagonal(side) && IsRuled(side / 3)))
        {
            Triangles[side] = OnCone(side);
        }
    }

    public CurvedTriangles Triangles { get; }

    /// <summary>
    /// The length of a cone's gradient g at a chord's end, over that at its start. It is linear along the chord, and
    /// (g + g') . chord = 0.
    /// </summary>
    private static double GradientRatio(Point3 chord, Point3 start, Point3 end) =>
        -start.Dot(chord) / end.Dot(chord) is > 0.05 and < 20 and var ratio ? ratio : 1;

    /// <summary>Whether a triangle and the one across its diagonal both have a straight side.</summary>
    private bool IsRuled(int triangle) =>
        (3 * triangle) + mesh.Elements[triangle].LongestSide is var diagonal
        && creases.IsDiagonal(diagonal)
        && HasRuling(triangle)
        && HasRuling(mesh.Edges.Opposite(diagonal) / 3);

    private bool HasRuling(int triangle)
    {
        var (a, b, c) = (Bulge(3 * triangle), Bulge((3 * triangle) + 1), Bulge((3 * triangle) + 2));
        return !creases.IsFlat(triangle) && Math.Min(a, Math.Min(b, c)) < Ruling * Math.Max(a, Math.Max(b, c));

        double Bulge(int side) => Triangles[side].First.Length + Triangles[side].Second.Length;
    }

    /// <summary>Over the diagonal of a cone's strip, the height is t (1 - t) over the gradient's length.</summary>
    private Arc OnCone(int side)
    {
        if (normals[side] is not { } start || normals[Next(side)] is not { } end)
        {
            return Triangles[side];
        }

        var (arc, ratio) = (Triangles[side], GradientRatio(Creases.Chord(mesh, side), start, end));
        return Arc.Through(Offset(1.0 / 3), Offset(2.0 / 3));

        Point3 Offset(double t) => 1 / (double.Lerp(1, ratio, t) * double.Lerp(1, 1 / ratio, t)) * arc.Offset(t);
    }

    private IEnumerable<int> FlatFacesAt(int side) =>
        new[] { side, mesh.Edges.Opposite(side) }
            .Where(one => one != EdgeTable.NoSide && creases.IsFlat(one / 3))
            .Select(one => one / 3);

    /// <summary>From the tip of a cone, an edge is the arc of a circle.</summary>
    private Arc UnderNormals(int side)
    {
        Point3 chord = Creases.Chord(mesh, side);
        return (normals[side], normals[Next(side)]) switch
        {
            ({ } start, var end) => Arc.Under(chord, start, end ?? -start.Mirrored(chord)),
            (null, { } end) => Arc.Under(chord, -end.Mirrored(chord), end),
            _ => default,
        };
    }

    /// <summary>
    /// For the sides on creases and rims, but for lone ones. A flat face keeps its outline in its plane.
    /// </summary>
    private Dictionary<int, Arc> RoundCreases()
    {
        int[] sides = [.. Creases.FirstSides(mesh).Where(creases.IsCrease)],
            ends = [.. sides.SelectMany(side => new[] { mesh.AllCorners[side], mesh.AllCorners[Next(side)] })];
        var along = Chains.Arcs(mesh, ends, creases.Angle, link => FlatFacesAt(sides[link]).Count() == 2);
        Dictionary<int, Arc> arcs = [];
        foreach (var (side, arc) in sides.Zip(along).Where(entry => entry.Second is not null))
        {
            arcs[side] = FlatFacesAt(side).Select(creases.FacetNormal).Aggregate(arc!.Value, InPlane);
            if (mesh.Edges.Opposite(side) is var across and not EdgeTable.NoSide)
            {
                arcs[across] = arcs[side].Reversed;
            }
        }

        return arcs;

        static Arc InPlane(Arc arc, Point3 normal) => new(arc.First.Across(normal), arc.Second.Across(normal));
    }

    /// <summary>The <see cref="Section"/>, corrected by the cubic fits at the corners if all three have one.</summary>
    private (Point3, Point3)? Target(int triangle, Point3 node)
    {
        if (Section(triangle, node) is not var (point, normal))
        {
            return null;
        }

        Point3 step = default;
        for (int corner = 0; corner < 3; corner++)
        {
            if (normals.CubicAt((3 * triangle) + corner) is not { } cubic)
            {
                return (point, normal);
            }

            step += node[corner] * cubic.StepFrom(point - mesh.Elements[triangle][corner]);
        }

        return (point + step, normal);
    }

    /// <summary>
    /// The surface at an inner node, from the arc through it that runs beside the triangle's shortest side, or around
    /// the tip of a cone.
    /// </summary>
    private (Point3, Point3)? Section(int triangle, Point3 node)
    {
        if (creases.IsFlat(triangle))
        {
            return null;
        }

        int apex = 3 * triangle;
        for (int corner = apex + 1; corner < 3 * (triangle + 1); corner++)
        {
            apex = Width(corner) < Width(apex) ? corner : apex;
        }

        if (normals[Next(apex)] is not { } first || normals[Previous(apex)] is not { } second)
        {
            return null;
        }

        double down = 1 - node[apex % 3],
            across = node[Previous(apex) % 3] / down;
        var (top, otherTop) = (normals[apex] ?? first, normals[apex] ?? second);
        bool isRuled = IsRuled(triangle);
        var (from, start) = OnSide(Creases.Chord(mesh, apex), Triangles[apex], top, first);
        var (to, end) = OnSide(
            -Creases.Chord(mesh, Previous(apex)),
            Triangles[Previous(apex)].Reversed,
            otherTop,
            second
        );
        Point3 offset = from + (across * (to - from)) + Arc.Under(to - from, start, end).Offset(across);
        return (mesh.Elements[triangle][apex % 3] + offset, (start + (across * (end - start))).Unit());

        double Width(int corner) => normals[corner] is null ? 0 : Creases.Chord(mesh, Next(corner)).Length;

        (Point3 Offset, Point3 Normal) OnSide(Point3 chord, Arc arc, Point3 above, Point3 below)
        {
            double ratio = isRuled ? GradientRatio(chord, above, below) : 1;
            Point3 normal = ((1 - down) * above) + (down * ratio * below);
            return ((down * chord) + arc.Offset(down), normal.Across((chord + arc.Slope(down)).Unit()).Unit());
        }
    }
}
