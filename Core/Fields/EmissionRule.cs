using AbemCluster.Geometry;
using AbemCluster.Hardware;
using AbemCluster.Problems;

namespace AbemCluster.Fields;

/// <summary>The directions in which a far field is needed for each excitation's <see cref="Emission"/>.</summary>
internal sealed class EmissionRule
{
    /// <summary>
    /// The most directions for the integrals: enough for any scene 100 wavelengths across, or for one body that is up
    /// to 60 times as long as wide. If more are needed, as for a very distant source, the integrals are NaN. So they
    /// are in a medium with loss, where no power reaches the far field.
    /// </summary>
    private const int MostDirections = 250_000,
        MostPerSquareWavelength = 400;

    private readonly (Point3 Direction, double Weight)[] rule = [];
    private readonly Point3[] ways = [];
    private readonly Reflection specular;

    /// <param name="problem">The problem.</param>
    /// <param name="order">Its <see cref="OrderFor"/>, or that of a shorter wave.</param>
    public EmissionRule(ScatteringProblem problem, int? order)
    {
        var mirrors = problem.Mesh.Mirrors;
        specular = mirrors.Ground.Images[^1];
        if (problem.HasFarField)
        {
            rule = order is null
                ? []
                : Array.FindAll(
                    Directions.Rule(problem.Mesh.Dimension, order.Value, avoidsPlanes: mirrors.Exist),
                    node => mirrors.Ground.Admit(node.Direction)
                );
            ways = [.. problem.Excitations.Select(incident => (incident as PlaneWave)?.Direction ?? Point3.Axis(0))];
        }
    }

    /// <summary>
    /// The nodes of the integrals, then each excitation's backward direction, and then its forward one.
    /// </summary>
    public Point3[] Targets =>
        field ??= [
            .. rule.Select(node => node.Direction),
            .. ways.Select(way => -way),
            .. ways.Select(specular.OfVector),
        ];

    /// <summary>The order of the rule for the integrals; null if they cannot be had.</summary>
    public static int? OrderFor(ScatteringProblem problem)
    {
        double order = Math.Floor(Directions.Order(problem, problem.Sources.Select(source => source.Position))) + 1,
            most = Math.Max(
                MostDirections,
                MostPerSquareWavelength * problem.AreaInWavelengths * problem.Mesh.Mirrors.Images.Length
            );
        return problem.Wave.IsLossy || 2 * Math.Pow(order + 1, problem.Mesh.Dimension - 1) > most ? null : (int)order;
    }

    /// <summary>The emission of each excitation; none if there is no far field.</summary>
    /// <param name="problem">The problem.</param>
    /// <param name="values">
    /// All excitations' far fields at the first of the <see cref="Targets"/>, then at the second, and so on.
    /// </param>
    public Emission[] Emissions(ScatteringProblem problem, Complex[] values)
    {
        return [.. ways.Select(Of)];

        Emission Of(Point3 way, int excitation)
        {
            var own = problem.IlluminationBy(problem.Excitations[excitation]);
            double scattered = Integral(At);
            return new(
                scattered,
                own.Field.Sources is []
                    ? scattered
                    : Integral(target => At(target) + own.FarField(rule[target].Direction)),
                At(rule.Length + excitation),
                IncidentField.Travelled(own.Wavenumber, -way.Dot(specular.Shift), specular.Sign)
                    * At(rule.Length + ways.Length + excitation)
            );

            Complex At(int target) => values[(target * ways.Length) + excitation];
        }

        double Integral(Func<int, Complex> function) =>
            rule is []
                ? double.NaN
                : rule.Select((node, target) => node.Weight * ComplexVectors.Square(function(target))).Sum();
    }
}
