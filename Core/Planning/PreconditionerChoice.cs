using AbemCluster.Adaptivity;
using AbemCluster.Problems;

namespace AbemCluster.Planning;

internal static class PreconditionerChoice
{
    /// <summary>
    /// On a mesh whose median element has more polynomials than this to a square wavelength, Schwarz's subdomains are
    /// too small to do without coarser levels.
    /// </summary>
    private const double MostPerSquareWavelength = 500;

    /// <summary>Aggregation is as fast as bisection, and needs only the level's own mesh.</summary>
    public static Preconditioner For(SolverOptions options, ScatteringProblem problem, bool multipole) =>
        options.Preconditioner switch
        {
            Preconditioner.Auto or Preconditioner.Schwarz when problem.HasFluidBodies => Preconditioner.Aggregation,
            Preconditioner.Auto when multipole && HasLongElements(problem) => Preconditioner.Schwarz,
            Preconditioner.Auto => Preconditioner.Aggregation,
            Preconditioner.Schwarz when !multipole => Preconditioner.Aggregation,
            var given => given,
        };

    private static bool HasLongElements(ScatteringProblem problem) =>
        problem.Mesh.Areas.Order().ElementAt(problem.Mesh.ElementCount / 2) * MostPerSquareWavelength
        >= problem.PolynomialsPerElement * problem.Wavelength * problem.Wavelength;
}
