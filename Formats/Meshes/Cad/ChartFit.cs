using AbemCluster.Geometry;

namespace AbemCluster.Formats.Meshes.Cad;

/// <summary>
/// Makes charts of Gmsh's triangles. Gmsh's nodes lie on the surface, but near poles and tips and on thin faces they
/// may be uneven or folded. So each edge becomes a curve over evenly spaced points of its chord, and each chart is the
/// smooth blend of its edges, lifted to its <see cref="HeightFit"/>.
/// </summary>
internal sealed class ChartFit
{
    /// <summary>That of the charts, and the order of Gmsh's triangles.</summary>
    public const int Degree = 8;

    /// <summary>Ratios of a chart's least Jacobian to its largest.</summary>
    private const double Distorted = 0.4,
        Folded = 0.005;

    /// <summary>Relative to an element's radius. A fit with a larger residual has met a tip or a crease.</summary>
    private const double LargestResidual = 1e-3;

    /// <summary>Between its points, a fit's error is taken to be this many times its residual.</summary>
    private const double ResidualMargin = 4;

    /// <summary>Without a fit, the deviation is this many times the largest distance from a node.</summary>
    private const double NodeMargin = 1.5;

    /// <summary>A node whose foot on the chord is off its place by more steps than this is misplaced.</summary>
    private const double Uneven = 0.45;

    private const int BendingRounds = 4,
        Sweeps = 30,
        StraighteningRounds = 7;

    private static readonly ChartLattice Lattice = new(2, Degree);

    /// <summary>Where charts are checked. It has nodes near the corners, where interpolation errs most.</summary>
    private static readonly Point3[] Probes =
    [
        .. ElementPolynomial
            .Lattice(2, 6)
            .Select(node => new Point3(Math.Pow(node.X, 1.8), Math.Pow(node.Y, 1.8), Math.Pow(node.Z, 1.8)))
            .Select(node => 1 / (node.X + node.Y + node.Z) * node),
    ];

    private readonly FaceMesh mesh;
    private readonly HeightFit?[] fits;
    private readonly Point3[][] curves;
    private readonly Chart?[] charts;

    private ChartFit(FaceMesh mesh)
    {
        (this.mesh, curves, charts) = (mesh, new Point3[mesh.Corners.Length][], new Chart?[mesh.Count]);
        fits = [.. Elements.Select(FitOf)];
    }

    private IEnumerable<int> Elements => Enumerable.Range(0, mesh.Count);

    public static Atlas Of(FaceMesh mesh)
    {
        var fit = new ChartFit(mesh);
        fit.SpaceEdgesEvenly();
        fit.BendInnerEdges();
        fit.StraightenFolds();
        return new(2, Degree, [.. fit.Elements.SelectMany(element => fit.ChartOf(element).Nodes)])
        {
            Deviations = [.. fit.Elements.Select(fit.Deviation)],
        };
    }

    /// <summary>The curve over evenly spaced points of a chord, whose offset from the chord is given.</summary>
    private static Point3[] Over(Point3[] ends, Func<double, Point3> offset)
    {
        Point3[] curve = [.. ends];
        for (int step = 1; step < Degree; step++)
        {
            double t = (double)step / Degree;
            curve[step] = ends[0] + (t * (ends[^1] - ends[0])) + offset(t);
        }

        return curve;
    }

    /// <summary>Lagrange's formula for the offsets from the chord. Null if a node is misplaced.</summary>
    private static Point3[]? EvenlySpaced(Point3[] nodes)
    {
        Point3 chord = nodes[^1] - nodes[0];
        double[] feet = Array.ConvertAll(nodes, node => (node - nodes[0]).Dot(chord) / chord.Dot(chord));
        return feet.Index().All(foot => Math.Abs((Degree * foot.Item) - foot.Index) <= Uneven)
            ? Over(nodes, Offset)
            : null;

        Point3 Offset(double t)
        {
            Point3 sum = default;
            for (int node = 1; node < Degree; node++)
            {
                double weight = 1;
                for (int other = 0; other <= Degree; other++)
                {
                    weight *= other == node ? 1 : (t - feet[other]) / (feet[node] - feet[other]);
                }

                sum += weight * (nodes[node] - nodes[0] - (feet[node] * chord));
            }

            return sum;
        }
    }

    private HeightFit? FitOf(int element) =>
        !mesh.Triangles[element].IsAtTip
        && new HeightFit(mesh[element], mesh.Triangles[element].Nodes) is var fit
        && fit.Residual <= LargestResidual * mesh[element].Radius
            ? fit
            : null;

    private void SpaceEdgesEvenly()
    {
        foreach (int side in Edges(Elements))
        {
            var nodes = mesh.Side(side, Degree);
            Set(side, EvenlySpaced(nodes) ?? (mesh.IsOnCurve(side) ? nodes : Lifted(side, Over(nodes, _ => default))));
        }
    }

    /// <summary>
    /// On a narrow face, a curved rim may cut across the straight edges beside it. They must bend with it. Their bulges
    /// are those of the quadratic displacement with the least integral of its squared gradient.
    /// </summary>
    private void BendInnerEdges()
    {
        SortedSet<int> free = [];
        for (int round = 0; round < BendingRounds; round++)
        {
            var distorted = Elements.Where(at => fits[at] is not null && ChartOf(at).Evenness < Distorted);
            free.UnionWith(Edges(distorted).Where(side => !mesh.IsOnCurve(side)));
            for (int sweep = 0; sweep < Sweeps; sweep++)
            {
                foreach (int side in free)
                {
                    var (own, other) = (Pull(side), Pull(mesh.Edges.Opposite(side)));
                    Point3 bulge = 1 / (own.Stiffness + other.Stiffness) * (own.Force + other.Force);
                    Set(side, Lifted(side, Over(curves[side], t => 4 * t * (1 - t) * bulge)));
                }
            }
        }
    }

    /// <summary>
    /// One element's row of the stiffness matrix. With e the sides as vectors and A the area, the entry of two sides is
    /// proportional to e.e' / A, and that on the diagonal to half the sum of all e.e / A.
    /// </summary>
    private (double Stiffness, Point3 Force) Pull(int side)
    {
        var (stiffness, force, area) = (0.0, default(Point3), mesh[side / 3].Measure);
        foreach (int other in mesh.Edges.SidesOf(side / 3))
        {
            Point3[] curve = curves[other];
            Point3 along = curve[^1] - curve[0],
                bulge = curve[Degree / 2] - curve[0] - (0.5 * along);
            stiffness += along.Dot(along) / (2 * area);
            force -= other == side ? default : along.Dot(curves[side][^1] - curves[side][0]) / area * bulge;
        }

        return (stiffness, force);
    }

    /// <summary>
    /// No chart fits a corner of 0 or 180 degrees, or the tip of a cone. Its edges give up as much of their bulge as is
    /// needed: first 1/64, and at last all of it.
    /// </summary>
    private void StraightenFolds()
    {
        // From the last round on, each folded chart becomes flat and stays so.
        for (int round = 1; Elements.Where(at => ChartOf(at).Evenness < Folded).ToList() is [_, ..] folded; round++)
        {
            double kept = Math.Max(0, 1 - Math.ScaleB(1, round - StraighteningRounds));
            foreach (int side in Edges(folded))
            {
                var chord = Over(curves[side], _ => default);
                Set(side, [.. chord.Zip(curves[side], (straight, bent) => straight + (kept * (bent - straight)))]);
            }

            folded.ForEach(element => fits[element] = kept > 0 ? fits[element] : null);
            if (kept == 0 && !folded.Exists(element => ChartOf(element).Evenness >= Folded))
            {
                // Only triangles with no area are left, which the repair of the mesh removes.
                return;
            }
        }
    }

    /// <summary>One side for each edge of some elements.</summary>
    private int[] Edges(IEnumerable<int> elements) =>
        [
            .. elements
                .SelectMany(mesh.Edges.SidesOf)
                .Select(side => Math.Max(side, mesh.Edges.Opposite(side)))
                .Distinct(),
        ];

    private void Set(int side, Point3[] curve)
    {
        (curves[side], charts[side / 3]) = (curve, null);
        if (mesh.Edges.Opposite(side) is >= 0 and var across)
        {
            bool sameWay = mesh.Corners[across] == mesh.Corners[side];
            (curves[across], charts[across / 3]) = (sameWay ? curve : [.. Enumerable.Reverse(curve)], null);
        }
    }

    /// <summary>Puts a curve inside a face on the better of the fits beside it.</summary>
    private Point3[] Lifted(int side, Point3[] curve) =>
        new[] { fits[side / 3], fits[mesh.Edges.Opposite(side) / 3] }.OfType<HeightFit>().MinBy(fit => fit.Residual)
            is { } best
            ? [curve[0], .. curve[1..^1].Select(best.Project), curve[^1]]
            : curve;

    private Chart ChartOf(int element) => charts[element] ??= MakeChart(element);

    private Chart MakeChart(int element)
    {
        var flat = mesh[element];
        var nodes = new Point3[Lattice.Count];
        for (int node = 0; node < nodes.Length; node++)
        {
            nodes[node] = flat.At(Lattice[node]);
        }

        MeetEdges();
        if (fits[element] is { } fit)
        {
            nodes = Array.ConvertAll(nodes, fit.Project);
            MeetEdges();
        }

        var polynomial = new ElementPolynomial(2, Degree, nodes);
        var (least, most, gap) = (double.PositiveInfinity, 0.0, 0.0);
        foreach (var probe in Probes)
        {
            var (offset, alongU, alongV) = polynomial.At(probe);
            Point3 normal = alongU.Cross(alongV);
            (least, most) = (Math.Min(least, normal.Dot(flat.AreaVector.Unit())), Math.Max(most, normal.Length));
            gap = Math.Max(gap, Math.Abs(fits[element]?.Gap(polynomial.Origin + offset) ?? 0));
        }

        return new(nodes, least / most, gap);

        void MeetEdges()
        {
            Lattice.MoveCorners(nodes, flat);
            for (int side = 0; side < 3; side++)
            {
                Lattice.MoveSide(nodes, side, curves[(3 * element) + side]);
            }
        }
    }

    /// <summary>An estimate of a chart's largest distance from the CAD surface.</summary>
    private double Deviation(int element)
    {
        if (fits[element] is { } fit)
        {
            return ChartOf(element).Gap + (ResidualMargin * fit.Residual);
        }

        // Where Gmsh's projection fails, it may put a node anywhere on the face.
        var map = new ElementMap(new(2, Degree, ChartOf(element).Nodes));
        var (flat, nodes) = (mesh[element] with { FirstCorner = 0 }, mesh.Triangles[element].Nodes);
        return flat.Measure > 0 ? Math.Min(flat.Radius, NodeMargin * nodes.Max(node => map.Distance(flat, node))) : 0;
    }

    /// <param name="Nodes">On the lattice.</param>
    /// <param name="Evenness">The least Jacobian over the largest. It is negative at a fold.</param>
    /// <param name="Gap">The largest distance from the fit.</param>
    private sealed record Chart(Point3[] Nodes, double Evenness, double Gap);
}
