namespace AbemCluster.Geometry;

/// <summary>
/// Finds the outermost points of an <see cref="Atlas"/>, which on a coarse mesh lie between the vertices. It samples
/// each chart, and improves the best samples by a compass search.
/// </summary>
internal sealed class Extremes
{
    private const int SampleDegree = 4,
        ChartsSearched = 6;

    /// <summary>In barycentric coordinates. The error of an extreme value is of the order of its square.</summary>
    private const double LastStep = 1e-5;

    private readonly Atlas atlas;
    private readonly Point3[] lattice,
        samples;

    public Extremes(Atlas atlas)
    {
        (this.atlas, lattice) = (atlas, ElementPolynomial.Lattice(atlas.Dimension, SampleDegree));
        samples = new Point3[atlas.Count * lattice.Length];
        for (int sample = 0; sample < samples.Length; sample++)
        {
            samples[sample] = atlas.At(sample / lattice.Length, lattice[sample % lattice.Length]).Position;
        }

        Bounds = BoundsOf(Enumerable.Range(0, atlas.Count));
    }

    public Box Bounds { get; }

    public Box BoundsOf(IEnumerable<int> charts) =>
        Box.Around([
            .. from axis in Enumerable.Range(0, atlas.Dimension + 1)
            from sign in (int[])[-1, 1]
            select Highest(charts, point => sign * point[axis]),
        ]);

    public Point3 Farthest(Point3 from) => Highest(point => (point - from).Length);

    public Point3 Highest(Func<Point3, double> height) => Highest(Enumerable.Range(0, atlas.Count), height);

    private Point3 Highest(IEnumerable<int> charts, Func<Point3, double> height) =>
        charts
            .Select(chart => BestSample(chart, height))
            .OrderByDescending(sample => height(samples[sample]))
            .Take(ChartsSearched)
            .Select(sample => Search(sample, height))
            .MaxBy(height);

    private int BestSample(int chart, Func<Point3, double> height) =>
        Enumerable.Range(chart * lattice.Length, lattice.Length).MaxBy(sample => height(samples[sample]));

    /// <summary>Steps along the chart's sides while that gains height, and then halves the step.</summary>
    private Point3 Search(int sample, Func<Point3, double> height)
    {
        var (node, best, corners) = (lattice[sample % lattice.Length], samples[sample], atlas.Dimension + 1);
        for (double step = 0.5 / SampleDegree; step > LastStep;)
        {
            Point3 before = node;
            for (int pair = 0; pair < corners * corners; pair++)
            {
                var (from, to) = Math.DivRem(pair, corners);
                Point3 next = node + (step * (Point3.Axis(to) - Point3.Axis(from)));
                if (
                    from != to
                    && next[from] >= 0
                    && atlas.At(sample / lattice.Length, next).Position is var point
                    && height(point) > height(best)
                )
                {
                    (node, best) = (next, point);
                }
            }

            step = node == before ? step / 2 : step;
        }

        return best;
    }
}
