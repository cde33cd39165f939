using AbemCluster.Problems;

namespace AbemCluster.Adaptivity;

/// <summary>The accuracy of one level's quadrature and GMRES.</summary>
internal readonly record struct Tolerances(double Quadrature, double Gmres)
{
    public const double Tightest = 1e-10;

    private const double LoosestQuadrature = 3.2e-4,
        LoosestGmres = 1e-6;

    /// <summary>
    /// An error of size e in the field on each element adds about e^2 times the sum of h to eta^2, so the errors are
    /// kept to a small part of the e that would explain the eta expected. They are rounded down to half decades.
    /// </summary>
    /// <param name="formulation">The equation on this level's mesh.</param>
    /// <param name="options">Tolerances given here are used as they are.</param>
    /// <param name="last">The last level solved, from which eta^2 falls at best like N^(-3/2).</param>
    public static Tolerances For(Formulation formulation, SolverOptions options, SolvedLevel? last)
    {
        var mesh = formulation.Problem.Mesh;
        double noise = last is null
            ? SmoothBodyNoise(formulation.Problem)
            : Math.Sqrt(
                last.Indicators.Sum()
                    * Math.Pow((double)last.Indicators.Length / mesh.ElementCount, 1.5)
                    / formulation.Problem.Excitations.Count
                    / mesh.Areas.Sum(Math.Sqrt)
            );
        return new(
            options.QuadratureTolerance
                ?? RoundDown(Math.Min(LoosestQuadrature / formulation.Sensitivity, 0.01 * noise)),
            options.GmresTolerance
                ?? RoundDown(Math.Min(LoosestGmres / Math.Sqrt(formulation.Sensitivity), 1e-3 * noise))
        );
    }

    /// <summary>
    /// Before any estimate: the e measured on a sphere, about (k h)^2 / 10. Edges and corners only make it larger.
    /// </summary>
    private static double SmoothBodyNoise(ScatteringProblem problem) =>
        0.1 * problem.Mesh.Areas.Average() * (Math.Pow(problem.Wavenumber, 2) + Math.Pow(4 / problem.Mesh.Diameter, 2));

    private static double RoundDown(double tolerance) =>
        Math.Max(Tightest, Math.Pow(10, Math.Floor((2 * Math.Log10(tolerance)) + 1e-9) / 2));
}
