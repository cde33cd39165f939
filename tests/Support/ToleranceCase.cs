using AbemCluster.Adaptivity;
using AbemCluster.CommandLine;
using AbemCluster.Geometry;
using AbemCluster.Problems;

namespace AbemCluster.Tests.Support;

/// <summary>A run to a tolerance, and a far field to judge it by that owes nothing to its estimate.</summary>
/// <param name="Shape">A built-in one.</param>
/// <param name="Condition">That on its surface.</param>
/// <param name="Wavenumber">k.</param>
/// <param name="Tolerance">That asked for.</param>
/// <param name="Source">If given, the wave comes from this point inside the body, and the exact field is known.</param>
internal sealed record ToleranceCase(
    string Shape,
    BoundaryCondition Condition,
    double Wavenumber,
    double Tolerance,
    Point3? Source = null
)
{
    private const BoundaryCondition Soft = BoundaryCondition.Soft,
        Hard = BoundaryCondition.Hard;

    public static ToleranceCase[] Quick =>
        [
            new("circle", Soft, 0.5, 1e-3),
            new("circle", Hard, 1.8412, 1e-2),
            new("circle", Soft, 8, 3e-3),
            new("circle", Hard, 16, 3e-2),
            new("circle", Soft, 16, 1e-2),
            new("square", Soft, 0.5, 1e-3),
            new("square", Hard, 1, 3e-3),
            new("square", Soft, 4.4429, 1e-2),
            new("square", Hard, 16, 3e-2),
            new("square", Hard, 7, 1e-3),
            new("slit", Soft, 2, 3e-3),
            new("slit", Hard, 0.5, 1e-2),
            new("slit", Hard, 12, 1e-3),
            new("slit", Soft, 16, 3e-2),
            new("sphere", Soft, 0.5, 1e-2),
            new("sphere", Hard, 1, 3e-2),
            new("sphere", Soft, 4, 3e-2),
            new("cube", Soft, 1, 1e-2),
            new("cube", Hard, 0.5, 3e-2),
            new("screen", Soft, 3, 3e-2),
            new("lshape", Soft, 2, 1e-3, new(-0.5, 0.4, 0.1)),
            new("cube", Hard, 4, 1e-2, new(0.4, 0.5, 0.7)),
        ];

    public static ToleranceCase[] Slow =>
        [
            new("sphere", Soft, 16, 1e-2),
            new("sphere", Hard, 16, 3e-2),
            new("sphere", Hard, 6, 1e-2),
            new("sphere", Soft, 2, 1e-3),
            new("sphere", Hard, 0.5, 3e-3),
            new("cube", Soft, 16, 1e-2),
            new("cube", Hard, 10, 1e-2),
            new("cube", Hard, 2, 3e-3),
            new("cube", Soft, 0.7, 1e-3),
            new("lshape", Soft, 1, 3e-3),
            new("lshape", Hard, 3, 1e-2),
            new("lshape", Soft, 8, 3e-2),
            new("lshape", Hard, 0.5, 3e-2),
            new("screen", Hard, 16, 3e-2),
            new("screen", Soft, 8, 1e-2),
            new("screen", Hard, 2, 3e-2),
        ];

    /// <summary>
    /// The run and its true error. Where no exact field is known, the reference is a run of a higher degree that is
    /// estimated to be six times as accurate, or in the plane a hundred times.
    /// </summary>
    public async Task<(Solution Solution, double Error)> RunAsync()
    {
        var mesh = Inputs.LoadMesh(Shape);
        Point3 direction = new(0.6, -1, mesh.Dimension == 3 ? 0.7 : 0);
        Point3[] targets =
            mesh.Dimension == 3
                ? SphereSeries.Directions(100 + (int)(4 * Wavenumber * Wavenumber))
                : CircleSeries.Around(360);
        var solution = await Solve(0, Tolerance);
        IEnumerable<Complex> exact =
            Source is { } source
                ? targets.Select(target =>
                    -Complex.FromPolarCoordinates(1 / (4 * Math.PI), -Wavenumber * target.Dot(source))
                )
            : Shape == "sphere" ? targets.Select(new SphereSeries(Wavenumber, Condition, direction).FarField)
            : Shape == "circle" ? targets.Select(new CircleSeries(Wavenumber, Condition, direction).FarField)
            : (await (mesh.Dimension == 2 ? Solve(2, Tolerance / 100) : Solve(1, Tolerance / 6))).FarField(targets);
        return (solution, SphereSeries.RelativeError(solution.FarField(targets), exact));

        Task<Solution> Solve(int degree, double tolerance) =>
            AdaptiveSolver.SolveAsync(
                new(
                    mesh,
                    Wavenumber,
                    Condition,
                    Source is { } place ? new PointSource(place) : new PlaneWave(direction)
                )
                {
                    Equation = Equation.Auto,
                    Degree = degree,
                },
                new() { Tolerance = tolerance, Theta = degree == 0 ? 0.4 : 0.6 }
            );
    }

    public override string ToString() =>
        $"{Shape}, {Condition}, k = {Wavenumber}, {Tolerance:0e0}".ToLowerInvariant()
        + (Source is null ? "" : ", source");
}
