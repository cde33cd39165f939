using static AbemCluster.Geometry.Repair.EditableSurface;

namespace AbemCluster.Geometry.Smoothing;

/// <summary>
/// The triangles around a vertex, from one crease to the next or all the way round. It has one normal.
/// </summary>
internal sealed class Fan
{
    /// <param name="mesh">The flat triangles.</param>
    /// <param name="creases">Their creases.</param>
    /// <param name="sides">The sides that begin at the vertex, in order.</param>
    private Fan(Mesh mesh, Creases creases, List<int> sides)
    {
        IsOpen = creases.IsCrease(sides[0]);
        List<Spoke> spokes = new(sides.Count + 1);
        Point3 mean = default,
            ofFlatFaces = default;
        double bend = 0,
            bendBeyond = 0;
        foreach (int side in sides)
        {
            Point3 chord = Creases.Chord(mesh, side);
            mean += chord.AngleTo(-Creases.Chord(mesh, Previous(side))) * mesh.Normals[side / 3];
            ofFlatFaces += creases.IsFlat(side / 3) ? creases.FacetNormal(side / 3) : default;
            (bend, bendBeyond) = (Math.Max(bend, creases.Bend(side)), Math.Max(bendBeyond, BendBeyond(side)));
            if (!CutsCorner(side))
            {
                spokes.Add(new(chord, Next(side), creases.Bend(side)));
            }
        }

        if (IsOpen)
        {
            spokes.Add(new(-Creases.Chord(mesh, Previous(sides[^1])), Previous(sides[^1]), 0));
        }

        (Spokes, IsFlat) = ([.. spokes], ofFlatFaces != default);
        Mean = (IsFlat ? ofFlatFaces : mean).Unit();
        Reach = Math.Min(Math.Max(bend, bendBeyond), 1);

        // The surface turns by twice the slope across the vertex. If it is smooth, it goes on turning beyond.
        double slope = sides.Max(side => mesh.Normals[side / 3].AngleTo(Mean));
        IsTip = !IsFlat && 2 * slope > creases.Angle && slope > Math.Min(2 * bendBeyond, 1.5 * creases.Angle);

        // A diagonal is left out only if it has edges on both sides that stand for it.
        bool CutsCorner(int side) =>
            creases.IsDiagonal(side)
            && Next(mesh.Edges.Opposite(side)) is var before
            && !creases.IsDiagonal(before)
            && !creases.IsDiagonal(Previous(side))
            && Creases.Chord(mesh, before).AngleTo(-Creases.Chord(mesh, Previous(side))) < 0.75 * Math.PI;

        double BendBeyond(int side)
        {
            int far = Next(side),
                across = mesh.Edges.Opposite(far);
            return creases.IsDiagonal(far)
                ? Math.Max(creases.Bend(Next(across)), creases.Bend(Previous(across)))
                : creases.Bend(far);
        }
    }

    /// <summary>The edges from the vertex, but for diagonals.</summary>
    public Spoke[] Spokes { get; }

    /// <summary>Whether it ends at creases or rims.</summary>
    public bool IsOpen { get; }

    /// <summary>Whether it touches a flat face, whose normal is then the <see cref="Mean"/>.</summary>
    public bool IsFlat { get; }

    /// <summary>Whether the vertex is the tip of a cone, and so has no normal.</summary>
    public bool IsTip { get; }

    /// <summary>The mean of the triangles' normals, weighted by their angles.</summary>
    public Point3 Mean { get; }

    /// <summary>How far the normal may be from the <see cref="Mean"/>: the largest bend nearby.</summary>
    public double Reach { get; }

    /// <summary>All fans, and the number of the fan at each corner of each triangle.</summary>
    public static (Fan[] Fans, int[] FanOf) All(Mesh mesh, Creases creases)
    {
        var (fans, fanOf, sides) = (new List<Fan>(), new int[mesh.AllCorners.Length], new List<int>());
        Array.Fill(fanOf, -1);
        foreach (int first in (0..fanOf.Length).Indices().Where(creases.IsCrease).Concat((0..fanOf.Length).Indices()))
        {
            sides.Clear();
            for (int side = first; fanOf[side] < 0; side = mesh.Edges.Opposite(Previous(side)))
            {
                fanOf[side] = fans.Count;
                sides.Add(side);
                if (creases.IsCrease(Previous(side)))
                {
                    break;
                }
            }

            if (sides.Count > 0)
            {
                fans.Add(new(mesh, creases, sides));
            }
        }

        return ([.. fans], fanOf);
    }

    /// <param name="Chord">From the vertex to its neighbour.</param>
    /// <param name="End">The neighbour's place among all corners, in a triangle of this fan.</param>
    /// <param name="Bend">The angle by which the surface turns across the edge.</param>
    internal readonly record struct Spoke(Point3 Chord, int End, double Bend);
}
