namespace AbemCluster.Geometry.Repair;

/// <summary>
/// Carries the curved elements of a file over to a repaired mesh. Each element takes its part of its source's chart,
/// and is bent so that it meets its corners and its neighbours exactly.
/// </summary>
internal sealed class Charts
{
    /// <summary>In slacks of rounding: how far a node may lie from where it belongs, and still be there.</summary>
    private const double Noise = 4;

    private readonly Draft draft;
    private readonly Atlas given;
    private readonly ChartLattice lattice;
    private readonly Point3[] nodes;
    private readonly double noise;

    private Charts(Draft draft, Atlas given, Rounding rounding)
    {
        (this.draft, this.given, noise) = (draft, given, Noise * rounding.Slack);
        lattice = new(given.Dimension, given.Degree);
        nodes = new Point3[draft.Count * lattice.Count];
    }

    /// <summary>Whether any chart differs from its flat simplex by more than rounding.</summary>
    public static bool AnyBends(Atlas atlas, Rounding rounding)
    {
        var lattice = new ChartLattice(atlas.Dimension, atlas.Degree);
        return Enumerable
            .Range(0, atlas.Count)
            .Any(chart =>
                !lattice.IsFlat(atlas.Nodes.Slice(chart * lattice.Count, lattice.Count), Noise * rounding.Slack)
            );
    }

    /// <summary>The charts of a draft's elements, and how many edges had to be closed.</summary>
    /// <exception cref="InputException">Two elements disagree on an edge.</exception>
    public static (Atlas Atlas, int ClosedEdges) Fit(Draft draft, Atlas given, Rounding rounding)
    {
        var charts = new Charts(draft, given, rounding);
        for (int element = 0; element < draft.Count; element++)
        {
            charts.Inherit(element);
        }

        int closed = draft.Dimension == 3 ? Enumerable.Range(0, draft.Corners.Length).Count(charts.Close) : 0;
        var atlas = new Atlas(given.Dimension, given.Degree, charts.nodes)
        {
            Deviations = given.Deviations is [] ? [] : Array.ConvertAll(draft.Sources, from => given.Deviations[from]),
        };
        return (atlas, closed);
    }

    /// <summary>The barycentric coordinates of the nearest point on a simplex's sides.</summary>
    private static Point3 OnSides(in Simplex simplex, Point3 point)
    {
        var (nearest, least) = (default(Point3), double.PositiveInfinity);
        for (int side = 0; side <= simplex.Dimension; side++)
        {
            int next = (side + 1) % (simplex.Dimension + 1);
            Point3 along = simplex[next] - simplex[side],
                offset = point - simplex[side];
            double share = Math.Clamp(along.Dot(offset) / along.Dot(along), 0, 1),
                distance = (offset - (share * along)).Length;
            if (distance < least)
            {
                (nearest, least) = (((1 - share) * Point3.Axis(side)) + (share * Point3.Axis(next)), distance);
            }
        }

        return nearest;
    }

    private Span<Point3> Of(int element) => nodes.AsSpan(element * lattice.Count, lattice.Count);

    /// <summary>Repairs turn an element, move its corners a little, or split it at points on its sides.</summary>
    private void Inherit(int element)
    {
        var (source, flat) = (draft.Sources[element], draft[element]);
        var whole = given.Nodes.Slice(source * lattice.Count, lattice.Count);
        var chord = lattice.Chord(whole);
        var part = new ChartPart(source, OnSides(chord, flat.A), OnSides(chord, flat.B), OnSides(chord, flat.C));
        var own = Of(element);
        bool isFlat = lattice.IsFlat(whole, noise);
        for (int node = 0; node < own.Length; node++)
        {
            own[node] = isFlat ? flat.At(lattice[node]) : given.At(source, part.At(lattice[node])).Position;
        }

        lattice.MoveCorners(own, flat);
    }

    /// <summary>
    /// Gives a side and its opposite one curve. A straight side follows a curved one, since a file may list an edge's
    /// nodes in only one element. Returns whether two curved sides differed by more than rounding.
    /// </summary>
    private bool Close(int side)
    {
        int across = draft.Edges.Opposite(side);
        if (across < side)
        {
            return false;
        }

        var (kept, moved) = lattice.IsStraight(Curve(side), noise) ? (across, side) : (side, across);
        Point3[] curve = Curve(kept),
            before = Curve(moved);
        curve.AsSpan().Reverse();
        double gap = lattice.IsStraight(before, noise) ? 0 : curve.Zip(before, (a, b) => (a - b).Length).Max();
        if (gap > Math.Max(noise, Welding.WidestCrackPerEdge * (curve[^1] - curve[0]).Length))
        {
            throw new InputException(
                $"Two curved elements disagree on their common edge: {draft.Describe(side / 3)} and "
                    + $"{draft.Describe(across / 3)} are {gap:G3} apart there. Give them the same middle nodes."
            );
        }

        lattice.MoveSide(Of(moved / 3), moved % 3, curve);
        return gap > noise;
    }

    private Point3[] Curve(int side) => lattice.Side(Of(side / 3), side % 3);
}
