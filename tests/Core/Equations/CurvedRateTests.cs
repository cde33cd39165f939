using AbemCluster.Adaptivity;
using AbemCluster.Geometry;
using AbemCluster.Problems;
using Xunit.Abstractions;

namespace AbemCluster.Tests.Core.Equations;

/// <summary>
/// On the exact sphere and circle, the far field's error falls as h^(2 p + 3). An impedance adds a mass term
/// for the single layer, whose rate is h^(2 p + 2).
/// </summary>
public sealed class CurvedRateTests(ITestOutputHelper output)
{
    private static readonly Complex RelativeImpedance = new(0.4, 0.3);

    public static TheoryData<int, ConditionKind> OnTheSphere => Cases(highestDegree: 3);

    public static TheoryData<int, ConditionKind> OnTheCircle => Cases(highestDegree: 4);

    /// <summary>
    /// At degree 0, an error of 1e-6 takes tens of thousands of triangles. The higher degrees get there on meshes so
    /// coarse that they show only most of their order.
    /// </summary>
    [Theory]
    [MemberData(nameof(OnTheSphere))]
    public Task TheSphereConverges(int degree, ConditionKind kind) =>
        degree switch
        {
            0 => AssertRateAsync(Shapes.ExactSphere(), degree, kind, k: 0.5, (3, 6), bound: 1e-3),
            1 => AssertRateAsync(Shapes.ExactSphere(), degree, kind, k: 0.4, (2, 5), bound: 1e-6),
            2 => AssertRateAsync(
                Shapes.ExactSphere(),
                degree,
                kind,
                k: kind == ConditionKind.Soft ? 1 : 0.5,
                (1, 2),
                bound: 1e-6
            ),
            _ => AssertRateAsync(Shapes.ExactSphere(), degree, kind, k: 1.9, (1, 2), bound: 1e-6),
        };

    [Theory]
    [MemberData(nameof(OnTheCircle))]
    public Task TheCircleConverges(int degree, ConditionKind kind) =>
        degree switch
        {
            0 => AssertRateAsync(
                Shapes.ExactCircle(),
                degree,
                kind,
                k: 1,
                (8, kind == ConditionKind.Impedance ? 100 : 16),
                bound: 1e-6
            ),
            1 => AssertRateAsync(Shapes.ExactCircle(), degree, kind, k: 3, (4, 8), bound: 1e-6),
            _ => AssertRateAsync(Shapes.ExactCircle(), degree, kind, k: degree * degree, (2, 4), bound: 1e-6),
        };

    private static TheoryData<int, ConditionKind> Cases(int highestDegree)
    {
        TheoryData<int, ConditionKind> cases = [];
        for (int degree = 0; degree <= highestDegree; degree++)
        {
            cases.Add(degree, ConditionKind.Soft);
            cases.Add(degree, ConditionKind.Hard);
            cases.Add(degree, ConditionKind.Impedance);
        }

        return cases;
    }

    private static async Task<double> ErrorAsync(Mesh mesh, int degree, ConditionKind kind, double k, double inner)
    {
        Point3 direction = new Point3(0.3, 0.4, mesh.Dimension - 2).Unit();
        var condition = kind == ConditionKind.Soft ? BoundaryCondition.Soft : BoundaryCondition.Hard;
        Complex admittance = kind == ConditionKind.Impedance ? new Complex(0, -k) / RelativeImpedance : 0;
        var problem = new ScatteringProblem(mesh, k, condition, new PlaneWave(direction))
        {
            Conditions = kind == ConditionKind.Impedance ? [new(kind, Fluid.Air.Impedance * RelativeImpedance)] : [],
            Equation = Equation.Auto,
            Degree = degree,
        };
        var solution = await problem.SolveAsync(
            Runs.Once() with
            {
                Matrix = MatrixForm.Dense,
                QuadratureTolerance = inner,
                GmresTolerance = inner / 100,
            }
        );
        Point3[] targets = mesh.Dimension == 3 ? SphereSeries.Directions(60) : CircleSeries.Around(90);
        Func<Point3, Complex> exact =
            mesh.Dimension == 3
                ? new SphereSeries(k, condition, direction) { Admittance = admittance }.FarField
                : new CircleSeries(k, condition, direction) { Admittance = admittance }.FarField;
        return SphereSeries.RelativeError(solution.FarField(targets), targets.Select(exact));
    }

    /// <summary>The meshes have each edge cut into so many parts.</summary>
    private async Task AssertRateAsync(
        Mesh mesh,
        int degree,
        ConditionKind kind,
        double k,
        (int Coarse, int Fine) parts,
        double bound
    )
    {
        double inner =
                bound
                / (
                    mesh.Dimension == 2 ? 100
                    : degree > 1 ? 1
                    : degree > 0 ? 10
                    : 100
                ),
            coarse = await ErrorAsync(RegularRefinement.Divide(mesh, parts.Coarse).Mesh, degree, kind, k, inner),
            fine = await ErrorAsync(RegularRefinement.Divide(mesh, parts.Fine).Mesh, degree, kind, k, inner),
            order = Math.Log(coarse / fine, (double)parts.Fine / parts.Coarse);

        output.WriteLine($"{mesh.Dimension}D, degree {degree}, {kind}: {coarse:G2} to {fine:G2}, order {order:F2}");
        Assert.InRange(fine, 0, bound);
        Assert.InRange(
            order,
            0.83 * ((2 * degree) + (kind == ConditionKind.Impedance ? 2 : 3)),
            double.PositiveInfinity
        );
    }
}
