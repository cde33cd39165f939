using AbemCluster.Kernels;
using AbemCluster.Problems;

namespace AbemCluster.Fields;

/// <summary>An excitation's far field F in summary: its integrals, and its backward and forward values.</summary>
/// <param name="Scattered">The integral of |F|^2 over all directions in front of any ground.</param>
/// <param name="Radiated">That integral with a point source's own far field added to F.</param>
/// <param name="Back">For a plane wave, F opposite to the direction of travel.</param>
/// <param name="Forward">For a plane wave, F in the direction of travel, continued through any ground.</param>
internal readonly record struct Emission(double Scattered, double Radiated, Complex Back, Complex Forward)
{
    /// <summary>What a plane wave loses to scattering and absorption, by the optical theorem.</summary>
    public double Extinction(ScatteringProblem problem) =>
        problem.Wave.IsLossy ? double.NaN
        : problem.Mesh.Dimension == 3 ? 4 * Math.PI / problem.Wavenumber * Forward.Imaginary
        : (Forward / Wave.FarFieldOfSource(2, problem.Wavenumber)).Imaginary / problem.Wavenumber;
}
