using AbemCluster.Division;
using AbemCluster.Geometry;
using AbemCluster.Parallel;
using AbemCluster.Problems;
using AbemCluster.Summation.Multipole;

namespace AbemCluster.Levels;

/// <summary>
/// All that the planning of a level needs to know of its elements. It has the same bits however patches share them.
/// Checkpoints store it under these names.
/// </summary>
internal readonly record struct Census
{
    /// <summary>
    /// The polynomials to a square wavelength from which a multipole near field is mostly of low rank, and costs no
    /// more for each.
    /// </summary>
    private const double Densest = 2000;

    /// <summary>
    /// With more polynomials than this to a square wavelength, Schwarz's subdomains are too small to do without coarser
    /// levels.
    /// </summary>
    private const double DensestForSchwarz = 500;

    /// <summary>An edge is sharp where the normal turns by more than 60 degrees.</summary>
    private const double SharpCosine = 0.5;

    public required double LongestEdge { get; init; }

    /// <summary>The least size of an element, relative to its coordinates.</summary>
    public required double SmallestElement { get; init; }

    /// <summary>The sum of the roots of the areas.</summary>
    public required double SumOfSizes { get; init; }

    /// <summary>The mean of the elements' <see cref="Densities"/>.</summary>
    public required double Density { get; init; }

    /// <summary>Whether the median element is long enough for Schwarz's preconditioner.</summary>
    public required bool SuitsSchwarz { get; init; }

    /// <summary>Whether the <see cref="Crowding"/> is low.</summary>
    public required bool IsUncrowded { get; init; }

    /// <summary>Whether no element keeps the mesh from being compared with its uniform refinement.</summary>
    public required bool AllowsComparison { get; init; }

    /// <summary>
    /// For triangles of lowest order, the sum of length times (h / D)^(4/3) over rims and sharp convex edges, with D
    /// the diameter. A right-angled edge adds to eta^2 in that proportion, and a rim or a sharper edge adds more.
    /// </summary>
    public required double EdgeSingularities { get; init; }

    /// <summary>All patches call this.</summary>
    public static async Task<Census> OfAsync(ElementRun run)
    {
        var (problem, mesh, patches) = (run.Problem, run.Mesh, run.Patches);
        double[] densities = [.. Densities(problem, problem.PolynomialsPerElement)];
        var all = await patches.AllGatherAsync(
            (
                Longest: mesh.Elements.Select(element => element.LongestEdge).DefaultIfEmpty().Max(),
                Smallest: mesh.Elements.Select(element =>
                        2 * element.Radius / Math.Max(mesh.Diameter, element.A.Length)
                    )
                    .DefaultIfEmpty(double.MaxValue)
                    .Min(),
                TooDense: densities.Count(density => density > DensestForSchwarz),
                TooCoarse: (await Resolution.TooCoarseToCompareAsync(run)).Length
            )
        );
        return new()
        {
            LongestEdge = all.Max(own => own.Longest),
            SmallestElement = all.Min(own => own.Smallest),
            SumOfSizes = await patches.SumAsync(mesh.Areas.Select(Math.Sqrt)),
            Density = await patches.SumAsync(densities) / run.Counts.Elements,
            SuitsSchwarz = all.Sum(own => own.TooDense) <= run.Counts.Elements / 2,
            IsUncrowded = await Crowding.IsLowAsync(mesh, problem.Wavenumber, problem.PolynomialsPerElement, patches),
            AllowsComparison = all.All(own => own.TooCoarse == 0),
            EdgeSingularities = problem.IsLowestOrder ? await EdgeSingularitiesAsync(run) : 0,
        };
    }

    /// <summary>For each element, the polynomials to a square wavelength if it has so many, up to a bound.</summary>
    public static IEnumerable<double> Densities(ScatteringProblem problem, double polynomials) =>
        problem.Mesh.Areas.Select(area =>
            Math.Min(Densest, polynomials * problem.Wavelength * problem.Wavelength / area)
        );

    private static async Task<double> EdgeSingularitiesAsync(ElementRun run)
    {
        var (mesh, edges) = (run.Mesh, run.Mesh.Edges);
        var across = await (await run.BordersAsync()).AcrossAsync(Face);
        return await run.Patches.SumAsync(Enumerable.Range(0, 3 * mesh.ElementCount).Where(IsSingular).Select(Term));

        (Point3 Normal, Point3 Centroid) Face(int side) => (mesh.Normals[side / 3], mesh.Elements[side / 3].Centroid);

        bool IsSingular(int side) =>
            edges.Opposite(side) is var opposite and not EdgeTable.NoSide ? IsSharpAndConvex(Face(side), Face(opposite))
            : across.TryGetValue(side, out var other) ? IsSharpAndConvex(Face(side), other)
            : !edges.OnMirrors.Contains(side);

        static bool IsSharpAndConvex((Point3 Normal, Point3 Centroid) own, (Point3 Normal, Point3 Centroid) other) =>
            own.Normal.Dot(other.Normal) < SharpCosine && own.Normal.Dot(other.Centroid - own.Centroid) < 0;

        double Term(int side)
        {
            ref readonly var triangle = ref mesh.Elements[side / 3];
            double length = (triangle[(side + 1) % 3] - triangle[side % 3]).Length;
            return length / 2 * Math.Pow(mesh.Size(side / 3) / mesh.Diameter, 4.0 / 3);
        }
    }
}
