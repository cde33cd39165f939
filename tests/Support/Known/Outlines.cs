using AbemCluster.Adaptivity;
using AbemCluster.Fields;
using AbemCluster.Geometry;
using AbemCluster.Problems;

namespace AbemCluster.Tests.Support.Known;

/// <summary>Polygons in the plane, and their field under a plane wave.</summary>
/// <param name="Corners">Those of each.</param>
internal sealed record Outlines(params (double X, double Y)[][] Corners)
{
    /// <summary>Two solves for the right values have to agree this well.</summary>
    private const double Agreement = 1e-4;

    /// <summary>The elements at a corner.</summary>
    private const double Shortest = 2e-5;

    /// <summary>By how much elements shrink towards a corner. The second is tried if the first is not enough.</summary>
    private static readonly double[] Gradings = [4, 2.5];

    public bool Closed { get; init; } = true;

    /// <summary>Two rectangles of one length, side by side.</summary>
    public static Outlines Gap(double length, double gap, double width) =>
        new(
            [(-width, 0), (0, 0), (0, length), (-width, length)],
            [(gap, 0), (gap + 1, 0), (gap + 1, length), (gap, length)]
        );

    /// <summary>A block with a slot along x from the origin, which opens into a cavity if that has a size.</summary>
    public static Outlines Slot(double depth, double width, double wall, double cavity = 0)
    {
        double half = Math.Max(width, cavity) / 2,
            end = depth + cavity;
        (double X, double Y)[] inner = cavity > 0 ? [(depth, half), (end, half)] : [],
            upper = [(end + wall, half + wall), (0, half + wall), (0, width / 2), (depth, width / 2), .. inner];
        return new([
            [.. upper, .. upper.Reverse().Select(corner => (corner.X, -corner.Y))],
        ]);
    }

    /// <summary>
    /// No series is known, so the right values are those of degree 4 on a mesh that is graded beforehand, with dense
    /// matrices and fixed tolerances. They owe nothing to an estimate, and degree 3 has to confirm them.
    /// </summary>
    public KnownProblem Struck(double k, double angle, SurfaceCondition condition, params Point3[] points)
    {
        Dictionary<(int, double), Solution> solutions = [];
        return new(On((from, _) => [from], 0), points, RightAsync);

        async Task<Complex[]> RightAsync(FieldKind kind, Point3[] targets)
        {
            foreach (double grading in Gradings)
            {
                Complex[] right = await Field(4, grading);
                if (SphereSeries.RelativeError(await Field(3, grading), right) < Agreement)
                {
                    return right;
                }
            }

            throw new InvalidOperationException("The reference solutions of degrees 3 and 4 disagree.");

            async Task<Complex[]> Field(int degree, double grading)
            {
                var solution = solutions[(degree, grading)] = solutions.GetValueOrDefault((degree, grading))
                    ?? await Solve(degree, grading);
                return kind == FieldKind.Far ? solution.FarField(targets) : solution.ScatteredField(targets);
            }
        }

        Task<Solution> Solve(int degree, double grading) =>
            AdaptiveSolver.SolveAsync(
                On((from, to) => Graded(from, to, Math.Min(0.25, 1.5 / k), grading), degree),
                new()
                {
                    MaxLevels = 0,
                    Matrix = MatrixForm.Dense,
                    QuadratureTolerance = 1e-9,
                    GmresTolerance = 1e-8,
                }
            );

        ScatteringProblem On(Func<Point3, Point3, IEnumerable<Point3>> divide, int degree) =>
            new(
                Shapes.Polygons(Corners.Select(corners => (Divided(corners, divide), Closed))),
                k,
                condition.Kind == ConditionKind.Soft ? BoundaryCondition.Soft : BoundaryCondition.Hard,
                new PlaneWave(new(Math.Cos(angle), Math.Sin(angle), 0))
            )
            {
                Equation = Equation.Auto,
                Degree = degree,
                Conditions = condition.Kind is ConditionKind.Soft or ConditionKind.Hard ? [] : [condition],
            };
    }

    /// <summary>The vertices on a side, without its end.</summary>
    private static IEnumerable<Point3> Graded(Point3 from, Point3 to, double longest, double grading)
    {
        double length = (to - from).Length;
        int pieces = Math.Max(2, (int)Math.Ceiling(length / longest));
        List<double> cuts = [.. Enumerable.Range(0, pieces).Select(piece => piece * length / pieces)];

        // The same distances on every side, so that the two walls of a gap match.
        for (double cut = Shortest; 2 * cut < length / pieces; cut *= grading)
        {
            cuts.AddRange(cut, length - cut);
        }

        return cuts.Order().Select(cut => from + (cut / length * (to - from)));
    }

    private IReadOnlyList<Point3> Divided(
        (double X, double Y)[] corners,
        Func<Point3, Point3, IEnumerable<Point3>> divide
    )
    {
        Point3[] path = [.. corners.Concat(corners.Take(Closed ? 1 : 0)).Select(at => new Point3(at.X, at.Y, 0))];
        return [.. path.Zip(path.Skip(1), divide).SelectMany(side => side), .. path.TakeLast(Closed ? 0 : 1)];
    }
}
