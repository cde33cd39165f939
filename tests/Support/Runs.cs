using AbemCluster.Adaptivity;
using AbemCluster.Geometry;
using AbemCluster.Problems;
using MathNet.Numerics;

namespace AbemCluster.Tests.Support;

internal static class Runs
{
    /// <summary>The paper's direction that strikes the L-shape's notch.</summary>
    public static readonly Point3 IntoNotch = new(-1, 1, 0);

    public static ScatteringProblem LShape(double wavenumber, BoundaryCondition condition, int sign = 1) =>
        new(Shapes.LShape(), wavenumber, condition, new PlaneWave(sign * IntoNotch));

    public static Task<Solution> SolveAsync(this ScatteringProblem problem, SolverOptions options) =>
        AdaptiveSolver.SolveAsync(problem, options);

    public static SolverOptions Once(int refinements = 0) => new() { InitialRefinements = refinements, MaxLevels = 0 };

    public static SolverOptions Uniform(int levels) => new() { Marking = MarkingStrategy.Uniform, MaxLevels = levels };

    /// <summary>s in eta^2 ~ N^-s, fitted to the levels with at least <paramref name="from"/> elements.</summary>
    public static double Rate(this Solution solution, int from)
    {
        LevelReport[] levels = [.. solution.Levels.Where(level => level.Elements >= from)];
        return -Fit.Line(
            [.. levels.Select(level => Math.Log(level.Elements))],
            [.. levels.Select(level => Math.Log(level.EtaSquared!.Value))]
        ).B;
    }

    public static double Volume(this Mesh mesh) => mesh.Elements.Sum(element => element.AreaVector.Dot(element.A)) / 3;

    /// <summary>
    /// One level in some storage has the field and eta^2 of a dense one, and the same bits on three patches.
    /// </summary>
    public static async Task AssertAsDenseAsync(
        ScatteringProblem problem,
        MatrixForm form,
        Func<Solution, Complex[]> field
    )
    {
        var options = new SolverOptions
        {
            MaxLevels = 0,
            QuadratureTolerance = 1e-5,
            GmresTolerance = 1e-6,
        };
        var dense = await problem.SolveAsync(options with { Matrix = MatrixForm.Dense });
        options = options with { Matrix = form, CompressionTolerance = 5e-5 };
        var one = await problem.SolveAsync(options);

        Near.Relative(field(dense), field(one), 5e-4);
        Near.Relative(dense.EtaSquared, one.EtaSquared, 1e-2);
        AssertSameBits(one, await problem.SolveAsync(options with { Patches = 3 }));
    }

    public static void AssertSameBits(Solution expected, Solution actual)
    {
        Assert.Equal(expected.Mesh.Vertices, actual.Mesh.Vertices);
        Assert.Equal(expected.Mesh.AllCorners, actual.Mesh.AllCorners);
        Assert.Equal(expected.Levels.Select(Figures), actual.Levels.Select(Figures));
        Assert.Equal(expected.Density(), actual.Density());

        // Each patch of a multipole level has tables of its own.
        static (int, int, double?, long) Figures(LevelReport level) =>
            (level.Elements, level.Iterations, level.EtaSquared, level.IsMultipole ? 0 : level.MatrixBytes);
    }
}
