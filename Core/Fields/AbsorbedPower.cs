using AbemCluster.Equations;
using AbemCluster.Problems;
using AbemCluster.Spaces;

namespace AbemCluster.Fields;

/// <summary>
/// The power that impedances and the fluids in bodies turn into heat. It comes from the surface's own values.
/// </summary>
internal static class AbsorbedPower
{
    /// <summary>
    /// In W, or in 2D W/m, for the whole body. A fluid takes what flows in through its boundary. That is not known, and
    /// the power is NaN, if a source or a baffled piston lies in a fluid body with loss.
    /// </summary>
    public static double Of(Formulation formulation, int excitation, Complex[] solution)
    {
        var (problem, mesh) = (formulation.Problem, formulation.Problem.Mesh);
        if (formulation is not CombinedField combined || !problem.ConditionsInUse.Any(condition => condition.Absorbs))
        {
            return 0;
        }

        var (space, incident) = (combined.Space, problem.Excitations[excitation]);
        var (psi, phi) = space.Split(solution);
        double sum = IsLossy(problem.IlluminationBy(incident).Region) == 1 ? double.NaN : 0;
        for (int element = 0; element < mesh.ElementCount; element++)
        {
            var coupling = combined.On(element);
            int kept = IsLossy(coupling.Back.Region) - IsLossy(coupling.Front.Region);
            foreach (var (node, weight) in ElementMasses.Rule(mesh, element, 2 * formulation.Tests.Degree))
            {
                var (inflow, lost) = coupling.Power(
                    space.Dipoles.Value(psi, element, node),
                    space.Monopoles.Value(phi, element, node),
                    incident is SurfaceDrive
                );
                sum += weight * mesh.Areas[element] * (kept == 0 ? lost : lost + (kept * inflow));
            }
        }

        return mesh.Mirrors.Symmetry.Images.Length * sum / (2 * problem.Wavenumber * problem.Fluid.Impedance);

        int IsLossy(int region) => region > Regions.Medium && problem.Fluids[region].Attenuation > 0 ? 1 : 0;
    }
}
