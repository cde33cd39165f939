using AbemCluster.Adaptivity;
using AbemCluster.Geometry;
using AbemCluster.Problems;

namespace AbemCluster.Tests.Support.Known;

/// <summary>Polygons in the plane, and their field under a plane wave.</summary>
/// <param name="Corners">Those of each.</param>
internal sealed record Outlines(params (double X, double Y)[][] Corners)
{
    /// <summary>Two solves for the right values have to agree this well.</summary>
    private const double Agreement = 1e-4;

    /// <summary>Each element at a corner is this much shorter than the next, down to the shortest.</summary>
    private const double Grading = 4,
        Shortest = 2e-5;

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
        var solutions = new Lazy<Task<Solution[]>>(async () => [await Solve(4), await Solve(3)]);
        return new(On((from, _) => [from], 0), points, async (kind, targets) =>
        {
            Complex[][] fields = Array.ConvertAll(await solutions.Value, solution =>
                kind == FieldKind.Far ? solution.FarField(targets) : solution.ScatteredField(targets)
            );
            return SphereSeries.RelativeError(fields[1], fields[0]) is var apart && apart < Agreement
                ? fields[0]
                : throw new InvalidOperationException($"The reference solutions differ by {apart:0.0e0}.");
        });

        Task<Solution> Solve(int degree) =>
            AdaptiveSolver.SolveAsync(
                On((from, to) => Graded(from, to, Math.Min(0.25, 1.5 / k)), degree),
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
                Conditions = condition.Kind == ConditionKind.Impedance ? [condition] : [],
            };
    }

    /// <summary>The vertices on a side, without its end.</summary>
    private static IEnumerable<Point3> Graded(Point3 from, Point3 to, double longest)
    {
        double length = (to - from).Length;
        int pieces = Math.Max(2, (int)Math.Ceiling(length / longest));
        List<double> cuts = [.. Enumerable.Range(0, pieces).Select(piece => piece * length / pieces)];

        // The same distances on every side, so that the two walls of a gap match.
        for (double cut = Shortest; 2 * cut < length / pieces; cut *= Grading)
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
