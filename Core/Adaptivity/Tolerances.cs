using AbemCluster.Compression;
using AbemCluster.Problems;

namespace AbemCluster.Adaptivity;

/// <summary>The accuracy of one level's operators and of its GMRES.</summary>
internal sealed record Tolerances(Accuracy Operators, double Gmres)
{
    public const double Tightest = 1e-10;

    private const double Loosest = 3.2e-4,
        LoosestGmres = 1e-6;

    /// <summary>The residual that products with factors in single precision can reach.</summary>
    private const double SingleResidual = 3e-7;

    /// <summary>From so many elements on, a compressed level is faster than a dense one.</summary>
    private const int FewestElementsToCompress = 1000;

    /// <summary>
    /// An error of size e in the field on each element adds about e^2 times the sum of h to eta^2, so the errors are
    /// kept to a small part of the e that would explain the eta expected.
    /// </summary>
    /// <param name="formulation">The equation on this level's mesh.</param>
    /// <param name="options">Given tolerances are kept. One for quadrature or compression bounds the other.</param>
    /// <param name="last">The last level solved, from which eta^2 falls at best like N^(-3/2).</param>
    public static Tolerances For(Formulation formulation, SolverOptions options, SolvedLevel? last)
    {
        var (problem, sensitivity) = (formulation.Problem, formulation.Sensitivity);
        double noise = last is null ? SmoothBodyNoise(problem) : Noise(problem, last);
        double gmres = options.GmresTolerance ?? RoundDown(Least(LoosestGmres / Math.Sqrt(sensitivity), 0.01 * noise));
        double quadrature = options.QuadratureTolerance
            ?? RoundDown(
                Least(Loosest / sensitivity, formulation.QuadratureAllowance * noise, options.CompressionTolerance)
            );
        if (!Compresses(options.Matrix, problem.Mesh.ElementCount))
        {
            return new(new(quadrature), gmres);
        }

        double compression = options.CompressionTolerance
            ?? Least(Loosest / sensitivity, 0.5 * noise, options.QuadratureTolerance);
        bool single = compression >= SingleRounding(problem) && gmres >= SingleResidual;
        return new(new(quadrature, compression, single), gmres);
    }

    public static bool Compresses(MatrixForm form, double elements) =>
        form == MatrixForm.Compressed || (form == MatrixForm.Auto && elements >= FewestElementsToCompress);

    private static double Noise(ScatteringProblem problem, SolvedLevel last) =>
        Math.Sqrt(
            last.Indicators.Sum()
                * Math.Pow((double)last.Indicators.Length / problem.Mesh.ElementCount, 1.5)
                / problem.Excitations.Count
                / problem.Mesh.Areas.Sum(Math.Sqrt)
        );

    /// <summary>
    /// Before any estimate: the e measured on a sphere, about (k h)^2 / 10. Edges and corners only make it larger.
    /// </summary>
    private static double SmoothBodyNoise(ScatteringProblem problem) =>
        0.1 * problem.Mesh.Areas.Average() * (Math.Pow(problem.Wavenumber, 2) + Math.Pow(4 / problem.Mesh.Diameter, 2));

    /// <summary>Below this, cross approximation would take the rounding of the kernel and its phase for rank.</summary>
    private static double SingleRounding(ScatteringProblem problem) =>
        2e-7 * (10 + (problem.Wavenumber * problem.Mesh.Diameter));

    private static double Least(double loosest, double wanted, double? given = null) =>
        Math.Max(Tightest, Math.Min(Math.Min(loosest, wanted), given ?? loosest));

    /// <summary>To half decades, so that levels share their quadrature rules.</summary>
    private static double RoundDown(double tolerance) =>
        Math.Pow(10, Math.Floor((2 * Math.Log10(tolerance)) + 1e-9) / 2);
}
