namespace AbemCluster.Geometry;

/// <summary>
/// Reads and moves the nodes of charts of one degree, in the order of <see cref="ElementPolynomial.Lattice"/>.
/// </summary>
internal sealed class ChartLattice(int dimension, int degree)
{
    private readonly Point3[] lattice = ElementPolynomial.Lattice(dimension, degree);

    public int Count => lattice.Length;

    /// <summary>The barycentric coordinates of a node.</summary>
    public Point3 this[int node] => lattice[node];

    public static Point3 Centre(int dimension) => dimension == 2 ? new(1.0 / 3, 1.0 / 3, 1.0 / 3) : new(0.5, 0.5, 0);

    /// <summary>
    /// Extends a shift d(t) of one side, which is zero at its ends, to a node of the triangle. With a and b the node's
    /// coordinates for those ends, that is a b d(t) / (t (1 - t)) at t = (1 + b - a) / 2: a polynomial of the same
    /// degree, which is zero on the other sides.
    /// </summary>
    public static Point3 Blend(ElementPolynomial shift, int side, Point3 node)
    {
        double a = node[side],
            b = node[(side + 1) % 3],
            t = (1 + b - a) / 2;
        return t is > 0 and < 1 ? a * b / (t * (1 - t)) * shift.Position(new(1 - t, t, 0)) : default;
    }

    /// <summary>The flat simplex of a chart's corners.</summary>
    public Simplex Chord(ReadOnlySpan<Point3> chart) => new(dimension, chart[0], chart[degree], chart[^1]);

    /// <summary>The nodes from a corner to the next.</summary>
    public Point3[] Side(ReadOnlySpan<Point3> chart, int side)
    {
        var curve = new Point3[degree + 1];
        for (int step = 0; step <= degree; step++)
        {
            curve[step] = chart[OnSide(side, step)];
        }

        return curve;
    }

    /// <summary>Whether a side's nodes are evenly spaced on its chord, to a distance.</summary>
    public bool IsStraight(Point3[] curve, double distance) =>
        Enumerable
            .Range(1, degree - 1)
            .All(n => (curve[n] - curve[0] - ((double)n / degree * (curve[^1] - curve[0]))).Length <= distance);

    /// <summary>Whether a chart covers just its flat simplex, to a distance. Its nodes may be uneven.</summary>
    public bool IsFlat(ReadOnlySpan<Point3> chart, double distance)
    {
        var chord = Chord(chart);
        for (int node = 0; node < Count; node++)
        {
            Point3 at = lattice[node];
            var home =
                at.Z == 0 ? Simplex.Segment(chord.A, chord.B)
                : at.X == 0 ? Simplex.Segment(chord.B, chord.C)
                : at.Y == 0 ? Simplex.Segment(chord.C, chord.A)
                : chord;

            // A collapsed simplex gives no distance, and counts as flat.
            if (home.DistanceTo(chart[node]) > distance)
            {
                return false;
            }
        }

        return true;
    }

    /// <summary>Adds the affine map that takes a chart's corners to those of a simplex.</summary>
    public void MoveCorners(Span<Point3> chart, in Simplex to)
    {
        var from = Chord(chart);
        var shift = new Simplex(dimension, to.A - from.A, to.B - from.B, to.C - from.C);
        for (int node = 0; node < Count; node++)
        {
            chart[node] += shift.At(lattice[node]);
        }

        (chart[^1], chart[degree], chart[0]) = (to.C, to.B, to.A);
    }

    /// <summary>Bends a triangle's side to a curve with the same ends, and leaves its other sides.</summary>
    public void MoveSide(Span<Point3> chart, int side, ReadOnlySpan<Point3> curve)
    {
        var shifts = new Point3[degree + 1];
        for (int step = 1; step < degree; step++)
        {
            shifts[step] = curve[step] - chart[OnSide(side, step)];
            chart[OnSide(side, step)] = curve[step];
        }

        var shift = new ElementPolynomial(1, degree, shifts);
        for (int node = 0; node < Count; node++)
        {
            if (lattice[node] is { X: > 0, Y: > 0, Z: > 0 } inner)
            {
                chart[node] += Blend(shift, side, inner);
            }
        }
    }

    private int OnSide(int side, int step)
    {
        var (i, j) =
            side == 0 ? (step, 0)
            : side == 1 ? (degree - step, step)
            : (0, degree - step);
        return (j * ((2 * degree) + 3 - j) / 2) + i;
    }
}
