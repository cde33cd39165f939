using static AbemCluster.Geometry.Repair.EditableSurface;

namespace AbemCluster.Geometry.Smoothing;

/// <summary>
/// The smooth surface's normal at each corner of each triangle. The first guess is a quadratic <see cref="HeightFit"/>
/// to a vertex's neighbours, which lie on the same face of a CAD model. It is poor at a crease, where it sees one side
/// only, and where faces of different curvature join. There the normals follow from their neighbours', since (n + n') .
/// e = 0 for an edge e on a plane, a cylinder or a sphere. Where the curvature varies, that holds only to the third
/// order, and a cubic fit to two rings of neighbours takes over.
/// </summary>
internal sealed class VertexNormals
{
    private const int Rounds = 8,
        Sweeps = 4;

    /// <summary>The weight of the fit beside the edges, where those decide.</summary>
    private const double WeightOfFit = 0.01;

    /// <summary>A fit is poor if its edges would change its slopes by more than this part.</summary>
    private const double Poor = 0.04;

    /// <summary>
    /// An edge this many times as long as what lies behind its vertex may be straight, or probably is.
    /// </summary>
    private const double Long = 1.5,
        VeryLong = 4;

    /// <summary>A cubic fit needs this many points. A neighbour with more edges, such as a pole, adds none.</summary>
    private const int FewestPoints = 12,
        MostSpokes = 12;

    /// <summary>It may miss its points by this part of their heights.</summary>
    private const double Residual = 0.015;

    /// <summary>It may move the edges by this many times the amount by which they miss (n + n') . e = 0.</summary>
    private const double MostChange = 4;

    private readonly IReadOnlyDictionary<int, Arc> creaseArcs;
    private readonly Fan[] fans;
    private readonly int[] fanOf;
    private readonly Point3[] fitted;
    private readonly Point3[] normals;
    private readonly HeightFit?[] cubics;

    /// <summary>The fans whose normals are final, or are already left to their edges.</summary>
    private readonly bool[] settled;

    /// <param name="mesh">The flat triangles.</param>
    /// <param name="creases">Their creases.</param>
    /// <param name="creaseArcs">The arcs along those sides that lie on creases, as far as they are known.</param>
    public VertexNormals(Mesh mesh, Creases creases, IReadOnlyDictionary<int, Arc> creaseArcs)
    {
        this.creaseArcs = creaseArcs;
        (fans, fanOf) = Fan.All(mesh, creases);
        settled = Array.ConvertAll(fans, fan => fan.IsFlat || fan.IsTip);
        fitted = [.. fans.Select((fan, index) => settled[index] ? fan.Mean : Quadratic(fan).Normal)];
        normals = [.. fitted];
        KeepLongEdgesStraight();
        MendPoorFits();
        double[] mismatches = [.. fans.Select((_, fan) => Mismatch(fan))];
        cubics = [.. fans.Select((_, fan) => Cubic(fan, mismatches))];
        normals = [.. normals.Zip(cubics, (normal, cubic) => cubic?.Normal ?? normal)];

        static HeightFit Quadratic(Fan fan) =>
            new(fan, Array.ConvertAll(fan.Spokes, spoke => spoke.Chord), HeightFit.Quadratic);
    }

    /// <summary>Null at the tip of a cone.</summary>
    public Point3? this[int corner] => fans[fanOf[corner]].IsTip ? null : normals[fanOf[corner]];

    /// <summary>The cubic fit around a corner's vertex, if there is a good one.</summary>
    public HeightFit? CubicAt(int corner) => cubics[fanOf[corner]];

    /// <summary>A fan's longest edge, and its length over that of the longest behind it; 0 if none is.</summary>
    private static (Point3 Direction, double Ratio) LongestEdge(Fan fan)
    {
        Point3 longest = default;
        foreach (var (chord, _, _) in fan.Spokes)
        {
            longest = chord.Dot(chord) > longest.Dot(longest) ? chord : longest;
        }

        var (direction, behind) = (longest.Unit(), 0.0);
        foreach (var (chord, _, _) in fan.Spokes)
        {
            behind = Math.Max(behind, IsBehind(fan, chord, direction) ? chord.Length : 0);
        }

        return (direction, behind > 0 ? longest.Length / behind : 0);
    }

    private static double Square(double x) => x * x;

    /// <summary>A crease beside a slanted edge is not behind it.</summary>
    private static bool IsBehind(Fan fan, Point3 chord, Point3 direction) =>
        chord.Dot(direction) < (fan.IsOpen ? -0.85 : -0.45) * chord.Length;

    /// <summary>
    /// Where a cylinder or a cone meets a fillet, the fit would bend its long edge. That edge is made straight, unless
    /// the normals behind the vertex bear the fit out.
    /// </summary>
    private void KeepLongEdgesStraight()
    {
        var longest = Array.ConvertAll(fans, LongestEdge);
        foreach (int fan in (0..fans.Length).Indices().Where(fan => !settled[fan] && longest[fan].Ratio > Long))
        {
            var (direction, ratio) = longest[fan];
            Point3 straight = fitted[fan].Across(direction).Unit();
            double ofFit = 0,
                ofStraight = 0;
            foreach (var (chord, end, _) in fans[fan].Spokes)
            {
                int other = fanOf[end];
                if (IsBehind(fans[fan], chord, direction) && longest[other].Ratio <= VeryLong && !fans[other].IsTip)
                {
                    ofFit += Math.Abs((fitted[fan] + fitted[other]).Dot(chord));
                    ofStraight += Math.Abs((straight + fitted[other]).Dot(chord));
                }
            }

            if (ratio > VeryLong ? ofStraight <= 5 * ofFit : 5 * ofStraight < ofFit)
            {
                (normals[fan], settled[fan]) = (straight, true);
            }
        }
    }

    /// <summary>
    /// A poor fit makes its neighbours look poor too, though less so. Each round therefore takes only the worst of each
    /// neighbourhood, and relaxes all that were taken.
    /// </summary>
    private void MendPoorFits()
    {
        List<int> mended = [];
        int[] all = (0..fans.Length).Indices(),
            taken = [.. all.Where(fan => !settled[fan] && fans[fan].IsOpen)];
        for (int round = 0; round < Rounds && (round == 0 || taken.Length > 0); round++)
        {
            mended.AddRange(taken);
            Array.ForEach(taken, fan => settled[fan] = true);
            for (int sweep = 0; sweep < Sweeps; sweep++)
            {
                mended.ForEach(fan => normals[fan] = FromEdges(fan));
            }

            double[] gains = Array.ConvertAll(all, fan => settled[fan] ? 0 : Gain(fan));
            taken = Array.FindAll(all, fan =>
                gains[fan] > 0 && fans[fan].Spokes.All(spoke => gains[fan] > 0.7 * gains[fanOf[spoke.End]])
            );
        }
    }

    /// <summary>Null where the fit is poor, or would spoil normals that their edges bear out.</summary>
    private HeightFit? Cubic(int fan, double[] mismatches)
    {
        if (fans[fan].IsFlat || fans[fan].IsTip || fans[fan].Spokes.Any(spoke => fans[fanOf[spoke.End]].IsFlat))
        {
            return null;
        }

        var points = TwoRings(fan);
        if (points.Length < FewestPoints)
        {
            return null;
        }

        var fit = new HeightFit(fans[fan], points, HeightFit.Cubic);
        var (missed, heights, moved, mismatch) = (0.0, 0.0, 0.0, 0.0);
        foreach (var point in points)
        {
            missed += Square(fit.StepFrom(point).Length);
            heights += Square(point.Dot(fit.Normal));
        }

        foreach (var (chord, end, _) in fans[fan].Spokes)
        {
            moved += Square((fit.Normal - normals[fan]).Dot(chord));
            mismatch = Math.Max(mismatch, mismatches[fanOf[end]]);
        }

        return missed < Square(Residual) * heights && moved < Square(MostChange) * mismatch ? fit : null;
    }

    private double Mismatch(int fan) =>
        fans[fan].Spokes.Sum(spoke => Square((normals[fan] + normals[fanOf[spoke.End]]).Dot(spoke.Chord)));

    /// <summary>A vertex's neighbours and theirs, relative to it, as far as no crease is between.</summary>
    private Point3[] TwoRings(int fan)
    {
        Dictionary<int, Point3> points = [];
        foreach (var (chord, end, _) in fans[fan].Spokes)
        {
            points[fanOf[end]] = chord;
            foreach (var next in fans[fanOf[end]].Spokes is { Length: <= MostSpokes } spokes ? spokes : [])
            {
                points.TryAdd(fanOf[next.End], chord + next.Chord);
            }
        }

        points.Remove(fan);
        return [.. points.Values];
    }

    /// <summary>The sum of the squares by which a fan's edges would move; 0 if its fit is good.</summary>
    private double Gain(int fan)
    {
        Point3 change = FromEdges(fan) - normals[fan];
        double moved = 0,
            bent = 0;
        foreach (var (chord, _, _) in fans[fan].Spokes)
        {
            var (move, rise) = (change.Dot(chord), normals[fan].Dot(chord));
            (moved, bent) = (moved + (move * move), bent + (rise * rise));
        }

        return moved > Poor * Poor * bent ? moved : 0;
    }

    /// <summary>The tangent of a fan's first or last edge, about as long as that, if it is a rounded crease.</summary>
    private Point3? CreaseTangent(Fan fan, int spoke)
    {
        var (chord, end, _) = fan.Spokes[spoke];
        return !fan.IsOpen ? null
            : spoke == 0 && creaseArcs.TryGetValue(Previous(end), out var arc) ? chord + arc.Slope(0)
            : spoke == fan.Spokes.Length - 1 && creaseArcs.TryGetValue(end, out arc) ? chord - arc.Slope(1)
            : null;
    }

    /// <summary>
    /// The normal that makes (n + n') . e least in the mean square over a fan's edges, and n . t for a crease's
    /// tangent.
    /// </summary>
    private Point3 FromEdges(int fan)
    {
        Point3 normal = normals[fan];
        var (first, second) = normal.Tangents();
        var (xx, xy, yy, alongX, alongY) = (0.0, 0.0, 0.0, 0.0, 0.0);
        for (int spoke = 0; spoke < fans[fan].Spokes.Length; spoke++)
        {
            var (chord, end, _) = fans[fan].Spokes[spoke];
            Point3? tangent = CreaseTangent(fans[fan], spoke);
            chord = tangent ?? chord;
            double x = chord.Dot(first),
                y = chord.Dot(second),
                ofFit = (normal - fitted[fan]).Dot(chord),
                ofEdge =
                    tangent is not null ? normal.Dot(chord)
                    : fans[fanOf[end]].IsTip ? ofFit
                    : (normal + normals[fanOf[end]]).Dot(chord),
                residual = double.Lerp(ofEdge, ofFit, WeightOfFit);
            (xx, xy, yy) = (xx + (x * x), xy + (x * y), yy + (y * y));
            (alongX, alongY) = (alongX + (x * residual), alongY + (y * residual));
        }

        double determinant = (xx * yy) - (xy * xy);
        Point3 step = (((yy * alongX) - (xy * alongY)) * first) + (((xx * alongY) - (xy * alongX)) * second);
        return determinant > 1e-12 * (xx + yy) * (xx + yy)
            ? (normal - (1 / determinant * step)).Unit().Within(fans[fan].Reach, fans[fan].Mean)
            : normal;
    }
}
