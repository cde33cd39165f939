using AbemCluster.Geometry;

namespace AbemCluster.Integration.General;

/// <summary>
/// Nodes for two elements that lie very close, as across a thin plate, a gap or a wedge. The inner integral over the
/// trial element is polar about its point nearest to x. As a function of x it is singular only near the trial's edges,
/// so the outer integral is cut there. The cost grows as a power of ln(size / gap), where halving pays (size / gap)^2.
/// Weights are for the mean. An instance serves one thread.
/// </summary>
internal sealed class IteratedRules
{
    /// <summary>An outer singularity holds little, so it is resolved to only this many tolerances of a width.</summary>
    private const double Finest = 10;

    /// <summary>A typical pair takes so many pairs of points, for each square of the tolerance's digits.</summary>
    private const double TypicalWork = 15_000;

    private readonly ElementMap map;
    private readonly double wavenumber,
        tolerance;
    private readonly GradedRules radial;
    private readonly LineRules angular,
        across,
        along;
    private readonly List<Singularity> singularities = [];
    private readonly List<(Point3 Node, double Weight)> outer = [],
        inner = [];

    public IteratedRules(IntegralSettings settings, ElementMap map)
    {
        (this.map, wavenumber, tolerance) = (map, settings.Wave.Modulus, settings.Tolerance);
        int degree = settings.Trial.Degree + (map.IsFlat ? 0 : 1);
        var onTest = new GradedRules(settings.Test.Degree + degree + 1, settings.Tolerance, peaked: false);
        (across, along) = (new(onTest), new(onTest));
        radial = new(degree, settings.Tolerance, peaked: true);
        angular = new(radial);
    }

    /// <summary>
    /// The number of pieces beyond which these rules are cheaper than a <see cref="DuffyPlan"/>; null if they cannot
    /// take the pair.
    /// </summary>
    public static double? BreakEven(
        IntegralSettings settings,
        in Simplex test,
        in Simplex trial,
        SharedCorners shared,
        int coneNodes
    )
    {
        if (
            shared.Count > test.Dimension
            || test.Dimension < trial.Dimension && test.Dimension > 0
            || 2 * settings.Wave.Modulus * Math.Max(test.Radius, trial.Radius) > GradedRules.LargestPhase
        )
        {
            return null;
        }

        // Each dimension of a piece has about six points, and each of an iterated rule about six for a digit.
        int dimensions = test.Dimension + trial.Dimension;
        double digits = -Math.Log10(settings.Tolerance),
            work = Math.Pow(TypicalWork * digits * digits, dimensions / 4.0);
        return Math.Max(16, work / (coneNodes * Math.Pow(5, dimensions - shared.Count)));
    }

    /// <summary>The nodes on the test element, valid until the next call.</summary>
    public List<(Point3 Node, double Weight)> Outer(in Simplex test, in Simplex trial)
    {
        outer.Clear();
        along.Finest = across.Finest =
            Finest * tolerance * Math.Min(1, Math.Min(test.Height, trial.Height) / test.Radius);
        if (test.Dimension == 0)
        {
            outer.Add((Point3.Axis(0), 1));
        }
        else if (test.Dimension == 1)
        {
            AddLine(ElementLine.Side(test, 0), trial, 1);
        }
        else
        {
            AddTriangle(test, trial);
        }

        return outer;
    }

    /// <summary>The nodes on the trial element for one x, valid until the next call.</summary>
    public List<(Point3 Node, double Weight)> Inner(in Simplex trial, Point3 x)
    {
        inner.Clear();
        var (apex, distance) = map.Nearest(trial, x);
        var foot = map.At(trial, apex);
        distance = Math.Min(distance, map.SmoothLength(trial));
        for (int corner = 0; corner <= trial.Dimension; corner++)
        {
            // The part between the apex and the side opposite a corner has that corner's coordinate as its share.
            if (!(apex[corner] > 0))
            {
                continue;
            }

            Point3 from = Point3.Axis((corner + 1) % (trial.Dimension + 1)) - apex;
            if (trial.Dimension == 1)
            {
                AddRay(apex, from, InSpace(from).Length, distance, apex[corner], dimension: 1);
                continue;
            }

            Point3 side = Point3.Axis((corner + 2) % 3) - apex - from,
                start = InSpace(from),
                way = InSpace(side);
            double place = Math.Clamp(-start.Dot(way) / way.Dot(way), 0, 1);
            singularities.Clear();
            singularities.Add(new(place, double.Hypot((start + (place * way)).Length, distance) / way.Length));
            foreach (var (s, weight) in angular.For(singularities, wavenumber * way.Length))
            {
                AddRay(apex, from + (s * side), (start + (s * way)).Length, distance, 2 * weight * apex[corner], 2);
            }
        }

        return inner;

        Point3 InSpace(Point3 step) => (step.Y * foot.AlongAB) + (step.Z * foot.AlongAC);
    }

    /// <summary>The corner whose opposite side is least parallel to any side of the trial element.</summary>
    private static int Apex(Simplex test, Simplex trial) =>
        Enumerable
            .Range(0, 3)
            .MaxBy(corner => Enumerable.Range(0, 3).Min(other => Sine(test, corner + 1, trial, other)));

    private static double Sine(in Simplex test, int side, in Simplex trial, int other) =>
        (test[(side + 1) % 3] - test[side % 3]).Unit().Cross((trial[(other + 1) % 3] - trial[other]).Unit()).Length;

    private void AddRay(Point3 apex, Point3 ray, double length, double distance, double weight, int dimension)
    {
        foreach (var (t, own) in radial.For(distance / length, wavenumber * length))
        {
            inner.Add((apex + (t * ray), weight * own * (dimension == 2 ? t : 1)));
        }
    }

    /// <summary>
    /// Sweeps the triangle with lines parallel to one side, from the opposite corner on. Their integrals are singular
    /// where a line passes a corner of the trial element, or its ends pass an edge.
    /// </summary>
    private void AddTriangle(in Simplex test, in Simplex trial)
    {
        int corner = Apex(test, trial);
        Point3 apex = Point3.Axis(corner);
        ElementLine first = new(test, apex, Point3.Axis((corner + 1) % 3)),
            last = new(test, apex, Point3.Axis((corner + 2) % 3));
        double height = 2 * test.Measure / (test[(corner + 1) % 3] - test[(corner + 2) % 3]).Length;
        singularities.Clear();
        singularities.Add(new(0, map.SmoothLength(test) / test.LongestEdge));
        for (int other = 0; other < 3; other++)
        {
            var (node, distance) = map.Nearest(test, trial[other]);
            singularities.Add(new(1 - node[corner], distance / Math.Max(height, test.Radius)));
            singularities.Add(Approach.Of(map, first, ElementLine.Side(trial, other)));
            singularities.Add(Approach.Of(map, last, ElementLine.Side(trial, other)));
        }

        foreach (var (s, weight) in across.For(singularities, wavenumber * test.LongestEdge))
        {
            AddLine(new(test, first.Node(s), last.Node(s)), trial, 2 * s * weight);
        }
    }

    private void AddLine(in ElementLine line, in Simplex trial, double weight)
    {
        double length = (line.Element.At(line.To) - line.Element.At(line.From)).Length;
        singularities.Clear();
        singularities.Add(new(0, map.SmoothLength(line.Element) / length));
        for (int corner = 0; corner <= trial.Dimension; corner++)
        {
            singularities.Add(Approach.Of(map, line, ElementLine.Corner(trial, corner)));
            if (trial.Dimension == 2)
            {
                singularities.Add(Approach.Of(map, line, ElementLine.Side(trial, corner)));
            }
        }

        foreach (var (t, own) in along.For(singularities, wavenumber * length))
        {
            outer.Add((line.Node(t), weight * own));
        }
    }
}
