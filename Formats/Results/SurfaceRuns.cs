using AbemCluster.Adaptivity;
using AbemCluster.Division;
using AbemCluster.Estimation;
using AbemCluster.Fields;
using AbemCluster.Geometry;
using AbemCluster.Problems;

namespace AbemCluster.Formats.Results;

/// <summary>
/// The last level as pictures show it, with its images in the planes of symmetry. It gives values element by element,
/// and holds one run of elements at a time.
/// </summary>
internal sealed class SurfaceRuns
{
    private readonly IEnumerable<(ElementRun Run, SurfaceValues Values)> runs;

    public SurfaceRuns(Solution solution)
    {
        Level = solution.Stored.WithImages();
        runs = Level.Mesh.Runs().Select(run => (run, solution.ValuesOn(run.Problem)));
        runs = Level.Mesh.ElementCount <= Level.Mesh.RunLength ? runs.ToArray() : runs;
    }

    public SpooledLevel Level { get; }

    /// <summary>The problem on each run.</summary>
    public IEnumerable<ScatteringProblem> Problems => runs.Select(one => one.Run.Problem);

    /// <summary>The points at some barycentric nodes of the first element, then of the second, and so on.</summary>
    public IEnumerable<Point3> PositionsAt(Point3[] nodes) => runs.SelectMany(one => one.Values.PositionsAt(nodes));

    /// <summary>The density at those points; with no nodes, its mean on each element.</summary>
    public IEnumerable<Complex> Density(int excitation, Point3[]? nodes = null) =>
        Of(excitation, (values, solution) =>
            nodes is null ? values.MeanDensity(solution) : values.DensityAt(nodes, solution)
        );

    /// <summary>The same for the total pressure, or on a screen its jump.</summary>
    public IEnumerable<Complex> Pressure(int excitation, Point3[]? nodes = null) =>
        Of(excitation, (values, solution) =>
            nodes is null ? values.Pressure(excitation, solution) : values.PressureAt(nodes, excitation, solution)
        );

    private IEnumerable<Complex> Of(int excitation, Func<SurfaceValues, Complex[], Complex[]> onRun) =>
        runs.SelectMany(one => onRun(one.Values, one.Run.Nodes.Read(Level.Densities[excitation])));
}
