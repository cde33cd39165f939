using AbemCluster.Problems;

namespace AbemCluster.Adaptivity;

/// <summary>The accuracy of one level's quadrature and GMRES.</summary>
internal readonly record struct Tolerances(double Quadrature, double Gmres)
{
    public const double Tightest = 1e-10;

    private const double LoosestQuadrature = 1e-3, LoosestGmres = 1e-6;

    /// <summary>
    /// An error of size e in the field on each element adds about e^2 times the sum of h to eta^2, so the errors are kept to a
    /// small part of the e that would explain the last level's eta. They are rounded down to half decades.
    /// </summary>
    /// <param name="formulation">The equation on this level's mesh.</param>
    /// <param name="options">Tolerances given here are used as they are.</param>
    /// <param name="etaSquared">The last estimate, if there is one.</param>
    public static Tolerances For(Formulation formulation, SolverOptions options, double? etaSquared)
    {
        var mesh = formulation.Problem.Mesh;
        double noise = Math.Sqrt((etaSquared ?? double.PositiveInfinity) / formulation.Problem.Excitations.Count / mesh.Areas.Sum(Math.Sqrt));
        return new(
            options.QuadratureTolerance ?? RoundDown(Math.Min(LoosestQuadrature / formulation.Sensitivity, 0.1 * noise)),
            options.GmresTolerance ?? RoundDown(Math.Min(LoosestGmres / Math.Sqrt(formulation.Sensitivity), 1e-3 * noise)));
    }

    private static double RoundDown(double tolerance) => Math.Max(Tightest, Math.Pow(10, Math.Floor((2 * Math.Log10(tolerance)) + 1e-9) / 2));
}
