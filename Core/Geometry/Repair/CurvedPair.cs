namespace AbemCluster.Geometry.Repair;

/// <summary>
/// Finds what two curved elements have in common. They are split until their pieces are farther apart than they bulge,
/// or are flat enough to be compared as flat. So the chords of a thin shell may cross, if its faces do not.
/// </summary>
/// <param name="map">The surface.</param>
/// <param name="slack">A piece that bulges no more than this is flat.</param>
/// <param name="meet">Compares two flat simplices, and is told whether they are neighbours.</param>
internal sealed class CurvedPair(ElementMap map, double slack, Func<Simplex, Simplex, bool, Meeting> meet)
{
    /// <summary>Each split halves a piece, and quarters its bulge.</summary>
    private const int MostSplits = 6;

    /// <summary>Pieces of neighbours that still share a corner after this many splits are taken to be sound.</summary>
    private const int SplitsAtCorner = 3;

    /// <param name="one">An element.</param>
    /// <param name="other">Another.</param>
    /// <param name="adjacent">They share a corner, so touching is no news.</param>
    public Meeting Meet(in Simplex one, in Simplex other, bool adjacent)
    {
        var (first, second) = (Whole(one), Whole(other));
        if (first.Bulge <= slack && second.Bulge <= slack)
        {
            return meet(one, other, adjacent);
        }

        // Neighbours can meet again only where the surface turns back.
        return adjacent && Normal(one).Dot(Normal(other)) > 0 ? Meeting.None : Meet(first, second, adjacent);
    }

    /// <summary>Whether two simplices are over a distance apart along a normal of the first or its sides.</summary>
    private static bool AreApart(in Simplex one, in Simplex other, double distance)
    {
        Point3 normal = one.AreaVector;
        bool apart = Gap(one, other, normal) > distance;
        for (int side = 0; side < (one.Dimension == 2 ? 3 : 1) && !apart; side++)
        {
            Point3 along = one[(side + 1) % 3] - one[side];
            apart = Gap(one, other, one.Dimension == 2 ? along.Cross(normal) : along) > distance;
        }

        return apart;
    }

    private static double Gap(in Simplex one, in Simplex other, Point3 axis)
    {
        var (least, most) = (double.PositiveInfinity, double.NegativeInfinity);
        for (int pair = 0; pair < 9; pair++)
        {
            double step = axis.Dot(other[pair / 3] - one[pair % 3]);
            (least, most) = (Math.Min(least, step), Math.Max(most, step));
        }

        return Math.Max(least, -most) / axis.Length;
    }

    private Meeting Meet(in Piece one, in Piece other, bool adjacent)
    {
        double reach = one.Bulge + other.Bulge + slack;
        if (AreApart(one.Chord, other.Chord, reach) || AreApart(other.Chord, one.Chord, reach))
        {
            return Meeting.None;
        }

        bool joined = adjacent && ShareCorner(one, other.Chord);
        bool firstSplits = CanSplit(one, joined),
            secondSplits = CanSplit(other, joined);
        if (!firstSplits && !secondSplits)
        {
            var flat = joined ? Meeting.None : meet(one.Chord, other.Chord, false);
            return adjacent && flat == Meeting.Touch ? Meeting.None : flat;
        }

        bool takesFirst = firstSplits && (!secondSplits || one.Bulge >= other.Bulge);
        var worst = Meeting.None;
        foreach (var part in Split(takesFirst ? one : other))
        {
            var meeting = Meet(part, takesFirst ? other : one, adjacent);
            if (meeting > Meeting.Touch)
            {
                return meeting;
            }

            worst = meeting == Meeting.Touch ? meeting : worst;
        }

        return worst;
    }

    /// <summary>A flat piece is split too while it shares a corner, so that the rest of it is compared.</summary>
    private bool CanSplit(in Piece piece, bool joined) =>
        joined ? piece.Splits < SplitsAtCorner : piece.Splits < MostSplits && piece.Bulge > slack;

    /// <summary>Only a corner on the boundary of its element counts.</summary>
    private bool ShareCorner(in Piece one, in Simplex other)
    {
        for (int pair = 0; pair < 9; pair++)
        {
            Point3 node = one.Part[pair % 3];
            if (
                node.X * node.Y * (other.Dimension == 2 ? node.Z : 1) == 0
                && (other[pair / 3] - one.Chord[pair % 3]).Length <= slack
            )
            {
                return true;
            }
        }

        return false;
    }

    private Point3 Normal(in Simplex element) => map.At(element, ChartLattice.Centre(element.Dimension)).Normal;

    private Piece Whole(in Simplex element) =>
        new(element, ChartPart.Whole(0, element.Dimension), element, map.Bulge(element), Splits: 0);

    private Piece[] Split(Piece piece)
    {
        var (element, (_, a, b, c)) = (piece.Element, piece.Part);
        Point3 ab = 0.5 * (a + b),
            bc = 0.5 * (b + c),
            ca = 0.5 * (c + a);
        return element.Dimension == 1
            ? [Part(a, ab, a), Part(ab, b, ab)]
            : [Part(a, ab, ca), Part(ab, b, bc), Part(ca, bc, c), Part(ab, bc, ca)];

        Piece Part(Point3 first, Point3 second, Point3 third) =>
            new(
                element,
                new(0, first, second, third),
                new(element.Dimension, At(first), At(second), At(third)),
                piece.Bulge / 4,
                piece.Splits + 1
            );

        Point3 At(Point3 node) => map.Tangents(element, node, default).Position;
    }

    /// <summary>A part of an element, with the flat simplex of its corners and its distance from that.</summary>
    private readonly record struct Piece(Simplex Element, ChartPart Part, Simplex Chord, double Bulge, int Splits);
}
