using AbemCluster.Adaptivity;
using AbemCluster.Fields;
using AbemCluster.Geometry;
using AbemCluster.Kernels;
using AbemCluster.Patches;
using AbemCluster.Problems;

namespace AbemCluster.Tests.Support.Known;

/// <summary>A problem, and the right values of its outputs.</summary>
/// <param name="Problem">The problem.</param>
/// <param name="Points">Where the scattered field is asked for.</param>
/// <param name="Right">Gives the right far field in some directions, or scattered field at some points.</param>
internal sealed record KnownProblem(
    ScatteringProblem Problem,
    Point3[] Points,
    Func<FieldKind, Point3[], Task<Complex[]>> Right
)
{
    public static KnownProblem Exact(
        ScatteringProblem problem,
        Point3[] points,
        Func<Point3, Complex>? far = null,
        Func<Point3, Complex>? near = null
    ) =>
        new(problem, points, (kind, targets) =>
            Task.FromResult(targets.Select(kind == FieldKind.Far ? far! : near!).ToArray())
        );

    /// <summary>The scattered field cancels a source inside a body, whatever its shape and condition.</summary>
    public static KnownProblem SourceInside(
        Mesh mesh,
        double k,
        BoundaryCondition condition,
        Point3 position,
        params Point3[] points
    )
    {
        var source = new PointSource(position, mesh.Dimension);
        return Exact(
            new(mesh, k, condition, source) { Equation = Equation.Auto },
            points,
            direction =>
                -Wave.FarFieldOfSource(mesh.Dimension, k)
                * Complex.FromPolarCoordinates(1, -k * direction.Dot(position)),
            point => -source.Value(point, k)
        );
    }

    /// <summary>As the command poses it, with the built-in sphere and circle exact.</summary>
    public KnownProblem WithAutoDegree() =>
        Problem.Mesh.Surface == CurvedSurface.None
            ? With(autoDegree: true)
            : (this with { Problem = Problem.On(Shapes.Exact(Problem.Mesh)) }).With(autoDegree: true);

    public KnownProblem With(
        int? degree = null,
        Equation? equation = null,
        bool autoDegree = false,
        SurfaceCondition[]? conditions = null
    ) =>
        this with
        {
            Problem = new(Problem.Mesh, Problem.Wavenumber, Problem.Condition, Problem.Excitations)
            {
                Side = Problem.Side,
                Conditions = conditions ?? Problem.Conditions,
                Fluid = Problem.Fluid,
                Planes = Problem.Planes,
                AutoDegree = autoDegree,
                Degree = degree ?? Problem.Degree,
                Equation = equation ?? Problem.Equation,
            },
        };

    public async Task<Solution> SolveAsync(SolverOptions options)
    {
        using var patches = new LocalPatches(1);
        return await new AdaptiveLoop(Problem.Placed(), options, patches, null) { Points = Points }.RunAsync(default);
    }

    /// <summary>The true relative error of the far field or at the points, whichever is larger.</summary>
    public async Task<double> ErrorAsync(Solution solution)
    {
        double error = 0;
        if (Problem.HasFarField)
        {
            Point3[] directions = Problem.Mesh.Dimension == 3 ? SphereSeries.Directions(500) : CircleSeries.Around(360);
            error = SphereSeries.RelativeError(solution.FarField(directions), await Right(FieldKind.Far, directions));
        }

        return Points is []
            ? error
            : Math.Max(
                error,
                SphereSeries.RelativeError(solution.ScatteredField(Points), await Right(FieldKind.Near, Points))
            );
    }
}
