using AbemCluster.Geometry;
using AbemCluster.Hardware;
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
    /// <summary>
    /// The most directions for the integrals: enough for any scene 100 wavelengths across, or for one body that is up
    /// to 60 times as long as wide. If more are needed, as for a very distant source, the integrals are NaN. So they
    /// are in a medium with loss, where no power reaches the far field.
    /// </summary>
    private const int MostDirections = 250_000,
        MostPerSquareWavelength = 400;

    /// <summary>The emission of each excitation, given a function that evaluates the far field.</summary>
    public static async Task<Emission[]> OfAsync(ScatteringProblem problem, Func<Point3[], Task<Complex[]>> farField)
    {
        if (!problem.HasFarField)
        {
            return [];
        }

        var rule = Directions.Rule(
            problem.Mesh.Dimension,
            (int)Directions.Order(problem, problem.Excitations.OfType<PointSource>().Select(source => source.Position))
                + 1,
            problem.Wave.IsLossy
                ? 0
                : Math.Max(
                    MostDirections,
                    MostPerSquareWavelength * problem.AreaInWavelengths * problem.Mesh.Mirrors.Images.Length
                ),
            avoidsPlanes: problem.Mesh.Mirrors.Exist
        );
        var (ground, specular) = (problem.Mesh.Mirrors.Ground, problem.Mesh.Mirrors.Ground.Images[^1]);
        rule = Array.FindAll(rule, node => ground.Admit(node.Direction));
        Point3[] ways =
        [
            .. problem.Excitations.Select(incident => (incident as PlaneWave)?.Direction ?? Point3.Axis(0)),
        ];
        Complex[] values = await farField([
            .. rule.Select(node => node.Direction),
            .. ways.Select(way => -way),
            .. ways.Select(specular.OfVector),
        ]);
        return
        [
            .. problem.Excitations.Select(
                (incident, excitation) =>
                {
                    Complex At(int target) => values[(target * ways.Length) + excitation];
                    double Integral(Func<int, Complex> function) =>
                        rule is []
                            ? double.NaN
                            : rule.Select((node, target) => node.Weight * ComplexVectors.Square(function(target)))
                                .Sum();

                    var own = problem.IlluminationBy(incident);
                    double scattered = Integral(At),
                        radiated = incident is PointSource
                            ? Integral(target => At(target) + own.FarField(rule[target].Direction))
                            : scattered;
                    return new Emission(
                        scattered,
                        radiated,
                        At(rule.Length + excitation),
                        IncidentField.Travelled(own.Wavenumber, -ways[excitation].Dot(specular.Shift), specular.Sign)
                            * At(rule.Length + ways.Length + excitation)
                    );
                }
            ),
        ];
    }

    /// <summary>What a plane wave loses to scattering and absorption, by the optical theorem.</summary>
    public double Extinction(ScatteringProblem problem) =>
        problem.Wave.IsLossy ? double.NaN
        : problem.Mesh.Dimension == 3 ? 4 * Math.PI / problem.Wavenumber * Forward.Imaginary
        : (Forward / Wave.FarFieldOfSource(2, problem.Wavenumber)).Imaginary / problem.Wavenumber;
}
