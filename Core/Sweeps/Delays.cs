using AbemCluster.Fields;
using AbemCluster.Geometry;
using AbemCluster.Jobs;
using AbemCluster.Problems;

namespace AbemCluster.Sweeps;

/// <summary>
/// The known factor in a field's dependence on k: the phase exp(ik length) of the way to the body's centre and on to
/// the target, and the one table that drives it, if there is one. What is left varies far more slowly.
/// </summary>
internal sealed class Delays
{
    private readonly ScatteringProblem problem;
    private readonly Point3 centre;
    private readonly double toCentre;

    /// <param name="plan">The sweep.</param>
    /// <param name="excitation">The excitation.</param>
    public Delays(Job plan, int excitation)
    {
        (problem, centre) = (plan.Problem, plan.Problem.Mesh.BoundsWithImages.Centre);
        var incident = problem.Excitations[excitation];
        toCentre =
            problem.Side == Side.Interior || incident.DrivesSurface ? 0
            : incident is PlaneWave wave ? wave.Direction.Dot(centre)
            : incident.Sources.Min(source => Beyond(source.Position));
        Loads = [.. problem.Loads.Where(incident.Drives)];
        Table =
            incident.Sources is []
            && Loads.DistinctBy(load => load.Table?.Name).ToArray() is [{ Table: { } table }]
            && plan.Sweep.All(k => table.At(problem.Fluid.Frequency(k)) != 0)
                ? table
                : null;
    }

    /// <summary>Those of the excitation.</summary>
    public SurfaceLoad[] Loads { get; }

    public FrequencyTable? Table { get; }

    /// <summary>The factor at each of some targets, as a function of k.</summary>
    public Func<double, Complex[]> To(FieldKind kind, Point3[] targets)
    {
        double[] lengths = Array.ConvertAll(targets, target => toCentre
            + (
                kind == FieldKind.Far ? -target.Dot(centre)
                : problem.Side == Side.Interior ? 0
                : Beyond(target)
            ));
        return k =>
        {
            Complex amplitude = Table?.At(problem.Fluid.Frequency(k)) ?? 1;
            return Array.ConvertAll(lengths, length => amplitude * Complex.FromPolarCoordinates(1, k * length));
        };
    }

    private double Beyond(Point3 point) => (point - centre).Length;
}
