namespace AbemCluster.Geometry;

/// <summary>
/// The true surface of a curved mesh: a polynomial chart for each element of the first mesh. Refinement only divides
/// the charts' domains, so every level has the same surface. Two charts take an edge that they share to one curve, at
/// one speed.
/// </summary>
internal sealed class Atlas
{
    /// <summary>The order of the highest derivative that <see cref="SmoothLength"/> looks at.</summary>
    private const int Orders = 4;

    private readonly Point3[] nodes;
    private readonly ElementPolynomial[] charts;
    private readonly double[] smoothLengths;
    private readonly Reflection[] images = [Reflection.Identity];

    /// <param name="dimension">That of the elements: 2 for triangles, and 1 for segments.</param>
    /// <param name="degree">That of all charts.</param>
    /// <param name="nodes">For each chart, the image of each node of <see cref="ElementPolynomial.Lattice"/>.</param>
    public Atlas(int dimension, int degree, Point3[] nodes)
    {
        (Dimension, Degree, this.nodes) = (dimension, degree, nodes);
        int count = ElementPolynomial.NodeCount(dimension, degree);
        charts = new ElementPolynomial[nodes.Length / count];
        for (int chart = 0; chart < charts.Length; chart++)
        {
            charts[chart] = new(dimension, degree, nodes.AsSpan(chart * count, count));
        }

        smoothLengths = new double[charts.Length];
    }

    private Atlas(Atlas other, MirrorPlane[] planes)
    {
        (Dimension, Degree, nodes, charts, smoothLengths) = (
            other.Dimension,
            other.Degree,
            other.nodes,
            other.charts,
            other.smoothLengths
        );
        (OnUnitSphere, Deviations, Planes, images) = (
            other.OnUnitSphere,
            other.Deviations,
            planes,
            Reflection.All(planes)
        );
    }

    public int Dimension { get; }

    public int Degree { get; }

    public int Count => charts.Length * images.Length;

    /// <summary>The charts that have <see cref="Nodes"/> are followed by their images in these planes.</summary>
    public MirrorPlane[] Planes { get; } = [];

    public ReadOnlySpan<Point3> Nodes => nodes;

    /// <summary>Whether the charts' points are then projected from the origin on the unit sphere or circle.</summary>
    public bool OnUnitSphere { get; init; }

    /// <summary>
    /// For each chart, its largest distance from the CAD surface that it stands for. Empty if the charts are the
    /// surface.
    /// </summary>
    public double[] Deviations { get; init; } = [];

    public Extremes Extremes => field ??= new(this);

    public ReadOnlySpan<Point3> NodesOf(int chart) =>
        nodes.AsSpan(chart * (nodes.Length / charts.Length), nodes.Length / charts.Length);

    public double DeviationOf(int chart) => Deviations[chart % charts.Length];

    public Atlas Mirrored(MirrorPlane[] planes) => planes is [] ? this : new(this, [.. Planes, .. planes]);

    /// <summary>A point of a chart less an origin, and its derivatives in u and in v.</summary>
    public (Point3 Position, Point3 AlongU, Point3 AlongV) At(int chart, Point3 node, Point3 origin = default)
    {
        if (chart >= charts.Length)
        {
            var image = images[chart / charts.Length];
            var original = At(chart % charts.Length, node, image.Of(origin));
            return (
                image.OfVector(original.Position),
                image.OfVector(original.AlongU),
                image.OfVector(original.AlongV)
            );
        }

        var (offset, alongU, alongV) = charts[chart].At(node);
        if (!OnUnitSphere)
        {
            return (charts[chart].Origin - origin + offset, alongU, alongV);
        }

        Point3 flat = charts[chart].Origin + offset;
        double shrinking = 1 / flat.Length;
        Point3 normal = shrinking * flat;
        return (
            normal - origin,
            shrinking * (alongU - (alongU.Dot(normal) * normal)),
            shrinking * (alongV - (alongV.Dot(normal) * normal))
        );
    }

    /// <inheritdoc cref="ElementMap.SmoothLength"/>
    public double SmoothLength(int chart) =>
        chart >= charts.Length ? SmoothLength(chart % charts.Length)
        : smoothLengths[chart] > 0 ? smoothLengths[chart]
        : smoothLengths[chart] = MeasureSmoothLength(chart);

    public Atlas Scaled(double factor) =>
        new(Dimension, Degree, Array.ConvertAll(nodes, node => factor * node))
        {
            Deviations = Array.ConvertAll(Deviations, deviation => factor * deviation),
        };

    /// <summary>
    /// The least of <see cref="SmoothLengthAlong"/> on the sides and the medians, times the longest side. So a chart
    /// that is long only where it is straight counts as smooth.
    /// </summary>
    private double MeasureSmoothLength(int chart)
    {
        Point3 Corner(int corner) => At(chart, Point3.Axis(corner % (Dimension + 1))).Position;
        double least = SmoothLengthAlong(chart, Point3.Axis(0), Point3.Axis(1));
        for (int corner = 0; corner < 3 && Dimension == 2; corner++)
        {
            Point3 from = Point3.Axis(corner),
                next = Point3.Axis((corner + 1) % 3),
                last = Point3.Axis((corner + 2) % 3);
            least = Math.Min(least, SmoothLengthAlong(chart, next, last));
            least = Math.Min(least, SmoothLengthAlong(chart, from, 0.5 * (next + last)));
        }

        return least * new Simplex(Dimension, Corner(0), Corner(1), Corner(2)).LongestEdge;
    }

    /// <summary>
    /// The largest s for which the tangent's Taylor coefficient of each order n is at most 1 / s^n, along a line whose
    /// length is the unit. Finite differences stand in for the derivatives.
    /// </summary>
    private double SmoothLengthAlong(int chart, Point3 from, Point3 to)
    {
        Span<Point3> differences = stackalloc Point3[Orders + 1];
        for (int i = 0; i <= Orders; i++)
        {
            differences[i] = At(chart, from + ((double)i / Orders * (to - from)), charts[chart].Origin).Position;
        }

        double step = (differences[Orders] - differences[0]).Length / Orders,
            rounding = 1e-14 * (charts[chart].Origin.Length + step),
            factorial = 1,
            least = double.PositiveInfinity;
        for (int order = 1; order <= Orders; factorial *= order++)
        {
            for (int i = 0; i + order <= Orders; i++)
            {
                differences[i] = differences[i + 1] - differences[i];
                if (order > 1 && differences[i].Length > rounding)
                {
                    double perStep = Math.Pow(differences[i].Length / (factorial * step), 1.0 / (order - 1));
                    least = Math.Min(least, 1 / (Orders * perStep));
                }
            }
        }

        return least;
    }
}
