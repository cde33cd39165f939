using AbemCluster.Adaptivity;
using AbemCluster.Levels;
using AbemCluster.Problems;

namespace AbemCluster.Planning;

/// <summary>What a level is expected to cost. The constants are fitted to measured runs, and bound nothing.</summary>
/// <param name="Form">How its matrix is stored.</param>
/// <param name="CoreSeconds">The time to assemble, solve and estimate it.</param>
/// <param name="MatrixBytes">The size of its matrix.</param>
internal sealed record LevelCost(MatrixForm Form, double CoreSeconds, double MatrixBytes)
{
    /// <summary>
    /// The number of polynomials, over all elements, from which a compressed level is faster than a dense one.
    /// </summary>
    private const int FewestToCompress = 1000;

    /// <summary>On a surface of fewer square wavelengths, the multipole method saves little.</summary>
    private const double LeastMultipoleArea = 150;

    /// <summary>Runs to a tighter tolerance than this mostly need a wider near field, and double precision.</summary>
    private const double LooseTolerance = 2e-3,
        IfTight = 2;

    /// <summary>
    /// The cost in the form that the options give. The automatic one has the least product of time and memory. That
    /// does not depend on the machine, so neither do the results.
    /// </summary>
    /// <param name="problem">The problem, with its equation and degree chosen.</param>
    /// <param name="options">The form and the tolerance.</param>
    /// <param name="elements">The size of the level, whose mesh is taken to be graded as the problem's is.</param>
    public static LevelCost Of(ScatteringProblem problem, SolverOptions options, double elements) =>
        Of(problem, options, elements, () =>
            Census.Densities(problem, elements * problem.PolynomialsPerElement / problem.Mesh.ElementCount).Average()
        );

    /// <summary>The same for a mesh that has been made.</summary>
    public static LevelCost Of(SpooledMesh mesh, SolverOptions options) =>
        Of(mesh.Problem, options, mesh.ElementCount, () => mesh.Census.Density);

    public static bool MayTakeMultipole(ScatteringProblem problem, SolverOptions options) =>
        problem.Mesh.Dimension == 3
        && options.Matrix is MatrixForm.Auto or MatrixForm.Multipole
        && problem.AreaInWavelengths >= LeastMultipoleArea;

    /// <summary>A symmetric matrix is stored by half.</summary>
    public static double DenseBytes(ScatteringProblem problem, double elements) =>
        8 * Math.Pow(UnknownCount.For(problem, elements), 2) * DenseCopies(problem);

    /// <summary>Each mirror image adds a whole block to the half, and an interface belongs to two fluids.</summary>
    public static int DenseCopies(ScatteringProblem problem) =>
        ((2 * problem.Mesh.Mirrors.Images.Length) - 1) * (problem.HasFluidBodies ? 2 : 1);

    private static LevelCost Of(ScatteringProblem problem, SolverOptions options, double elements, Func<double> density)
    {
        var compressed = Compressed(problem, elements);
        return options.Matrix switch
        {
            MatrixForm.Compressed => compressed,
            MatrixForm.Multipole => Multipole(problem, options, elements, density()),
            MatrixForm.Auto when elements * problem.PolynomialsPerElement >= FewestToCompress => Cheaper(),
            _ => compressed with { Form = MatrixForm.Dense, MatrixBytes = DenseBytes(problem, elements) },
        };

        LevelCost Cheaper() =>
            MayTakeMultipole(problem, options)
            && Multipole(problem, options, elements, density()) is var other
            && other.CoreSeconds * other.MatrixBytes < compressed.CoreSeconds * compressed.MatrixBytes
                ? other
                : compressed;
    }

    /// <summary>N log N, and in 3D the ranks grow with the body's size in wavelengths.</summary>
    private static LevelCost Compressed(ScatteringProblem problem, double elements)
    {
        double polynomials = elements * problem.PolynomialsPerElement,
            work = polynomials * Math.Log2(2 + polynomials),
            area = problem.AreaInWavelengths;
        var (seconds, bytes) =
            problem.Mesh.Dimension == 2
                ? (4e-6 * work, 80 * work)
                : (
                    Share(problem) * ((5e-5 * work) + (1.7e-3 * Math.Pow(area, 1.5))),
                    (problem.IsLowestOrder ? 200 : 400) * work * (1 + (Math.Sqrt(area) / 35))
                );
        return new(
            MatrixForm.Compressed,
            seconds * OfExcitations(problem),
            Math.Min(DenseBytes(problem, elements), (problem.Equation == Equation.Combined ? 2 : 1) * bytes)
        );
    }

    /// <summary>
    /// Each level of the tree costs in proportion to the area. A polynomial's near field costs more, the more others
    /// lie within a wavelength of it.
    /// </summary>
    private static LevelCost Multipole(
        ScatteringProblem problem,
        SolverOptions options,
        double elements,
        double density
    )
    {
        double near = Share(problem) * elements * problem.PolynomialsPerElement,
            far = problem.AreaInWavelengths * Math.Log2(4 + problem.AreaInWavelengths) / 2,
            factor = options.Target < LooseTolerance ? IfTight : 1;
        return new(
            MatrixForm.Multipole,
            factor
                * ((2e-3 * far) + (near * (2.8e-4 + (5e-6 * density / Math.Sqrt(problem.PolynomialsPerElement)))))
                * OfExcitations(problem),
            factor * ((13e3 * far) + (near * (3000 + (22 * density))))
        );
    }

    /// <summary>The work of an equation's operators, relative to the four of the combined one.</summary>
    private static double Share(ScatteringProblem problem) =>
        problem.Equation == Equation.Combined ? 1
        : problem.Condition == BoundaryCondition.Soft ? 0.5
        : 0.8;

    private static double OfExcitations(ScatteringProblem problem) => 0.8 + (0.2 * problem.Excitations.Count);
}
