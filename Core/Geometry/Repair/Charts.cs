namespace AbemCluster.Geometry.Repair;

/// <summary>
/// Carries the curved elements of a file over to a repaired mesh. Each element takes its part of its source's chart,
/// and is bent so that it meets its corners and its neighbours exactly.
/// </summary>
internal sealed class Charts
{
    /// <summary>In errors of rounding: how far a node may lie from where it belongs, and still be there.</summary>
    private const double Roundings = 4;

    /// <summary>The least Jacobian, over the element's mean. At a corner of 180 degrees it is about zero.</summary>
    private const double LeastJacobian = -0.01;

    private readonly Draft draft;
    private readonly Rounding rounding;
    private readonly ChartLattice lattice;
    private readonly Point3[] nodes;

    private Charts(Draft draft, Atlas given, Rounding rounding)
    {
        (this.draft, this.rounding, lattice) = (draft, rounding, new(given.Dimension, given.Degree));
        nodes = new Point3[draft.Count * lattice.Count];
    }

    /// <summary>An element that bulges no more than this is straight.</summary>
    public static double Noise(Rounding rounding) => Roundings * rounding.Slack;

    /// <summary>Whether any chart differs from its flat simplex by more than rounding.</summary>
    public static bool AnyBends(Atlas atlas, Rounding rounding)
    {
        var lattice = new ChartLattice(atlas.Dimension, atlas.Degree);
        return Enumerable.Range(0, atlas.Count).Any(chart => !lattice.IsFlat(atlas.NodesOf(chart), Noise(rounding)));
    }

    /// <summary>Where an element lies in its source's chart. Repairs turn it, or split its sides.</summary>
    public static ChartPart PartOf(in Simplex element, int source, in Simplex whole) =>
        new(source, OnSides(whole, element.A), OnSides(whole, element.B), OnSides(whole, element.C));

    /// <summary>Two elements with the same corners repeat each other only if they have the same shape.</summary>
    public static void CheckRepeats(Draft draft)
    {
        if (draft.Atlas is not { } given)
        {
            return;
        }

        foreach (var (dropped, kept) in draft.Repeats)
        {
            double gap = (Centre(dropped) - Centre(kept)).Length;
            if (gap > Welding.WidestCrackPerEdge * draft.Given(kept).LongestEdge)
            {
                throw new InputException(
                    $"Two curved elements have the same corners, but not the same shape: {draft.DescribeGiven(kept)} "
                        + $"and {draft.DescribeGiven(dropped)}. Make the mesh finer there."
                );
            }
        }

        Point3 Centre(int chart) => given.At(chart, ChartLattice.Centre(given.Dimension)).Position;
    }

    /// <summary>The map of an oriented draft, and how many edges had to be closed.</summary>
    /// <exception cref="InputException">Two elements disagree on an edge, or one is folded.</exception>
    public static (ElementMap Map, int ClosedEdges) Fit(Draft draft, Rounding rounding)
    {
        if (draft.Atlas is not { } given)
        {
            return (ElementMap.Flat, 0);
        }

        var charts = new Charts(draft, given, rounding);
        for (int element = 0; element < draft.Count; element++)
        {
            charts.Inherit(element, given);
        }

        int closed = draft.Dimension == 3 ? Enumerable.Range(0, draft.Corners.Length).Count(charts.Close) : 0;
        var atlas = new Atlas(given.Dimension, given.Degree, charts.nodes)
        {
            Deviations = given.Deviations is [] ? [] : Array.ConvertAll(draft.Sources, from => given.Deviations[from]),
        };
        CheckJacobians(draft, atlas);
        return (new(atlas), closed);
    }

    /// <summary>A normal that points against the element's mean normal shows a fold.</summary>
    private static void CheckJacobians(Draft draft, Atlas atlas)
    {
        Point3[] samples = ElementPolynomial.Lattice(atlas.Dimension, 2 * atlas.Degree),
            normals = new Point3[samples.Length];
        for (int element = 0; element < draft.Count; element++)
        {
            Point3 mean = default;
            for (int sample = 0; sample < samples.Length; sample++)
            {
                var (_, alongU, alongV) = atlas.At(element, samples[sample]);
                normals[sample] = new Simplex(atlas.Dimension, default, alongU, alongV).AreaVector;
                mean += 1.0 / samples.Length * normals[sample];
            }

            int fold = Array.FindIndex(normals, normal => !(normal.Dot(mean) > LeastJacobian * mean.Dot(mean)));
            if (fold >= 0)
            {
                throw new InputException(
                    $"A curved element is folded: the Jacobian of {draft.Describe(element)} changes sign near "
                        + $"{draft.Place(atlas.At(element, samples[fold]).Position)}. Make the mesh finer there, "
                        + "optimise its curved elements, or take the surface as flat."
                );
            }
        }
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

    /// <summary>A flat element gets evenly spaced nodes, whatever its source has.</summary>
    private void Inherit(int element, Atlas given)
    {
        var (source, flat, part) = (draft.Sources[element], draft[element], draft.Map.Parts[element]);
        var own = Of(element);
        bool isFlat = lattice.IsFlat(given.NodesOf(source), Roundings * rounding.Error);
        for (int node = 0; node < own.Length; node++)
        {
            own[node] = isFlat ? flat.At(lattice[node]) : given.At(source, part.At(lattice[node])).Position;
        }

        lattice.MoveCorners(own, flat);
    }

    /// <summary>
    /// Gives the sides of an edge one curve. A straight side follows a curved one, since a file may list an edge's
    /// nodes in only one element. Returns whether there was a gap wider than rounding.
    /// </summary>
    private bool Close(int side)
    {
        // On a seam, all follow the first side that is curved.
        int[] others = [.. draft.Edges.Across(side)];
        if (others.Any(other => other < side))
        {
            return false;
        }

        bool hadGap = false;
        foreach (int other in others.OrderBy(other => lattice.IsStraight(Curve(other), Noise(rounding))))
        {
            hadGap |= Close(side, other);
        }

        return hadGap;
    }

    private bool Close(int side, int across)
    {
        double noise = Noise(rounding);
        var (kept, moved) = lattice.IsStraight(Curve(side), noise) ? (across, side) : (side, across);
        Point3[] curve = Curve(kept),
            before = Curve(moved);
        if (draft.Corners[kept] != draft.Corners[moved])
        {
            curve.AsSpan().Reverse();
        }

        var chord = Simplex.Segment(curve[0], curve[^1]);
        bool isStraight = lattice.IsStraight(before, noise);
        double gap = isStraight ? curve.Max(chord.DistanceTo) : curve.Zip(before, (a, b) => (a - b).Length).Max();
        if (!isStraight && gap > Math.Max(noise, Welding.WidestCrackPerEdge * chord.Measure))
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
