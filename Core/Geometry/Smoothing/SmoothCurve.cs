namespace AbemCluster.Geometry.Smoothing;

/// <summary>
/// Rounds a chain of segments, in the plane or in space, and keeps its corners and its straight parts. Segment i runs
/// from vertex i to the next. Circular arcs get their exact tangents, also where they join something else, and other
/// curves get tangents of the fourth order.
/// </summary>
internal sealed class SmoothCurve
{
    /// <summary>Four points lie on a circle if they miss it by less than this part of what those nearby do.</summary>
    private const double Circular = 0.02;

    private readonly Point3[] chords;
    private readonly bool closed;

    /// <summary>For each vertex, the angle by which the chain turns; NaN at a corner.</summary>
    private readonly double[] bends;
    private readonly bool[] straight;

    private SmoothCurve(Simplex[] segments, double creaseAngle, Func<int, bool> isStraight)
    {
        (chords, closed) = (Array.ConvertAll(segments, one => one.B - one.A), segments[0].A == segments[^1].B);
        bends = [.. segments.Select(BendBefore)];
        straight = [.. chords.Select((_, segment) => isStraight(segment) || LooksStraight(segment))];
        bends = [.. bends.Select((bend, vertex) => IsCorner(vertex) ? double.NaN : bend)];

        double BendBefore(Simplex segment, int vertex)
        {
            double bend = vertex > 0 || closed ? Chord(vertex - 1).AngleTo(Chord(vertex)) : double.NaN;
            return !(bend <= creaseAngle) ? double.NaN
                : Angles.IsLevel(bend, segment.A, Length(vertex - 1), Length(vertex)) ? 0
                : bend;
        }
    }

    /// <summary>The arc over each segment; null for a segment between two corners, of which nothing is known.</summary>
    /// <param name="segments">Each begins where the one before ends.</param>
    /// <param name="creaseAngle">A vertex that turns by more, in radians, is a corner.</param>
    /// <param name="isStraight">Whether a segment is known to be straight.</param>
    public static Arc?[] Arcs(Simplex[] segments, double creaseAngle, Func<int, bool> isStraight)
    {
        var curve = new SmoothCurve(segments, creaseAngle, isStraight);
        Point3?[] tangents = [.. segments.Select((_, vertex) => curve.Tangent(vertex))];
        return [.. curve.chords.Select(Over)];

        Arc? Over(Point3 chord, int segment) =>
            (tangents[segment], tangents[(segment + 1) % tangents.Length]) switch
            {
                _ when curve.straight[segment] => default(Arc),
                ({ } start, var end) => Arc.Along(chord, start, end ?? start.Mirrored(chord)),
                (null, { } end) => Arc.Along(chord, end.Mirrored(chord), end),
                _ => null,
            };
    }

    private int Wrapped(int index) => ((index % chords.Length) + chords.Length) % chords.Length;

    private Point3 Chord(int segment) => chords[Wrapped(segment)];

    private double Length(int segment) => Chord(segment).Length;

    private double Bend(int vertex) =>
        closed || (vertex > 0 && vertex < chords.Length) ? bends[Wrapped(vertex)] : double.NaN;

    private bool Joins(int vertex) => !double.IsNaN(Bend(vertex));

    private double BendOrZero(int vertex) => Joins(vertex) ? Bend(vertex) : 0;

    /// <summary>Whether a vertex joins two curved segments.</summary>
    private bool IsInner(int vertex) => Joins(vertex) && !straight[Wrapped(vertex - 1)] && !straight[Wrapped(vertex)];

    private bool LooksStraight(int segment)
    {
        var (before, after) = (Joins(segment), Joins(segment + 1));
        return Bend(segment) == 0
            || Bend(segment + 1) == 0
            || (
                (before || after)
                && Angles.IsFlatFace(
                    Length(segment) / Math.Max(before ? Length(segment - 1) : 0, after ? Length(segment + 1) : 0),
                    Math.Max(BendOrZero(segment), BendOrZero(segment + 1)),
                    Math.Max(before ? BendOrZero(segment - 1) : 0, after ? BendOrZero(segment + 2) : 0)
                )
            );
    }

    private bool IsCorner(int vertex)
    {
        return (straight[Wrapped(vertex - 1)] && straight[vertex])
            || Sag(vertex) > Angles.Lone * Math.Max(Sag(vertex - 1), Sag(vertex + 1));

        double Sag(int at) => BendOrZero(at) * Math.Min(Length(at - 1), Length(at));
    }

    /// <summary>The tangent of the circle through a vertex and its two neighbours.</summary>
    private Point3 Central(int vertex) =>
        ((Length(vertex) * Chord(vertex - 1).Unit()) + (Length(vertex - 1) * Chord(vertex).Unit())).Unit();

    /// <summary>How far a segment's ends and their neighbours are from lying on a circle; NaN if unknown.</summary>
    private double Mismatch(int segment) =>
        IsInner(segment) && IsInner(segment + 1)
            ? (Central(segment).Mirrored(Chord(segment)) - Central(segment + 1)).Length
            : double.NaN;

    private Point3? Tangent(int vertex)
    {
        if (!IsInner(vertex))
        {
            return Joins(vertex) ? Chord(straight[vertex] ? vertex : vertex - 1).Unit() : null;
        }

        Point3 central = Central(vertex),
            behind = IsInner(vertex - 1) ? Central(vertex - 1).Mirrored(Chord(vertex - 1)) : central,
            ahead = IsInner(vertex + 1) ? Central(vertex + 1).Mirrored(Chord(vertex)) : central;
        Point3 tangent = (CircularSegment(vertex) - vertex) switch
        {
            null => Blend(vertex, behind, central, ahead),
            -2 => behind,
            1 => ahead,
            _ => central,
        };
        double largest = Math.Max(Bend(vertex), Math.Min(BendOrZero(vertex - 1), BendOrZero(vertex + 1)));
        return tangent.Within(largest / 2, central);
    }

    /// <summary>
    /// The middle segment of four points that include a vertex and lie on a circle. The shortest is taken, since the
    /// points around a long one between two like arcs lie on a circle by symmetry.
    /// </summary>
    private int? CircularSegment(int vertex)
    {
        int[] near = [vertex - 1, vertex, vertex - 2, vertex + 1];
        double[] mismatches = Array.ConvertAll(near, Mismatch);
        double bound = Circular * mismatches.Max();
        return near.Where((_, index) => mismatches[index] < bound).Cast<int?>().MinBy(one => Length(one!.Value));
    }

    /// <summary>Neville's scheme, which joins three parabolas' slopes to that of the quartic.</summary>
    private Point3 Blend(int vertex, Point3 behind, Point3 central, Point3 ahead)
    {
        var (last, next) = (Length(vertex - 1), Length(vertex));
        var (back, on) = (last + Length(vertex - 2), next + Length(vertex + 1));
        Point3 early = 1 / (back + next) * ((next * behind) + (back * central)),
            late = 1 / (last + on) * ((last * ahead) + (on * central));
        return (
            !IsInner(vertex + 1) ? early
            : !IsInner(vertex - 1) ? late
            : (on * early) + (back * late)
        ).Unit();
    }
}
