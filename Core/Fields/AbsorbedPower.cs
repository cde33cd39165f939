using AbemCluster.Equations;
using AbemCluster.Levels;
using AbemCluster.Problems;
using AbemCluster.Spaces;
using AbemCluster.Spooling;

namespace AbemCluster.Fields;

/// <summary>
/// The power that impedances and the fluids in bodies turn into heat. It comes from the surface's own values.
/// </summary>
internal static class AbsorbedPower
{
    /// <summary>
    /// For each excitation in W, or in 2D W/m, of the whole body. A fluid takes what flows in through its boundary.
    /// That is not known, and the power is NaN, if a source or a baffled piston lies in a fluid body with loss.
    /// </summary>
    public static double[] Of(SpooledMesh mesh, params SpooledArray<Complex>[] solutions)
    {
        var powers = new double[solutions.Length];
        foreach (var run in mesh.Problem.ConditionsInUse.Any(condition => condition.Absorbs) ? mesh.Runs() : [])
        {
            var formulation = (CombinedField)Formulation.For(run.Problem);
            for (int excitation = 0; excitation < powers.Length; excitation++)
            {
                powers[excitation] += On(formulation, excitation, run.Nodes.Read(solutions[excitation]));
            }
        }

        return powers;
    }

    private static double On(CombinedField combined, int excitation, Complex[] solution)
    {
        var (problem, mesh) = (combined.Problem, combined.Problem.Mesh);
        var (incident, (psi, phi)) = (problem.Excitations[excitation], combined.BothDensities(solution));
        double sum = IsLossy(problem.IlluminationBy(incident).Region) == 1 ? double.NaN : 0;
        for (int element = 0; element < mesh.ElementCount; element++)
        {
            var coupling = combined.On(element);
            int kept = IsLossy(coupling.Back.Region) - IsLossy(coupling.Front.Region);
            foreach (var (node, weight) in ElementMasses.Rule(mesh, element, 2 * combined.Tests.Degree))
            {
                var (inflow, lost) = coupling.Power(
                    psi.Value(element, node),
                    phi.Value(element, node),
                    combined.Loads.At(excitation, element, node)
                );
                sum += weight * mesh.Areas[element] * (kept == 0 ? lost : lost + (kept * inflow));
            }
        }

        return mesh.Mirrors.Symmetry.Images.Length * sum / (2 * problem.Wavenumber * problem.Fluid.Impedance);

        int IsLossy(int region) => region > Regions.Medium && problem.Fluids[region].Attenuation > 0 ? 1 : 0;
    }
}
