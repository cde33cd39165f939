using AbemCluster.Adaptivity;
using AbemCluster.Division;
using AbemCluster.Geometry;
using AbemCluster.Parallel;
using AbemCluster.Problems;

namespace AbemCluster.Levels;

/// <summary>
/// The coarse mesh whose uniform refinement is expected to reach a tolerance, as far as the wave decides that. Starting
/// from it saves the levels that would lead there.
/// </summary>
internal static class FirstMesh
{
    /// <summary>No element is left larger than this many times the wanted size.</summary>
    public const double Slack = 1.3;

    /// <summary>
    /// The first mesh is at most this many times finer than that for 1%, so that a first result comes soon.
    /// </summary>
    private const double MostFiner = 3;

    /// <summary>The error goes as about this power of the size, so the mean size is taken to it.</summary>
    private const int MeanPower = 6;

    /// <summary>
    /// For each degree, the size in wavelengths at which the estimated error is 0.7%, as fitted on the sphere. Creeping
    /// waves make a hard surface need smaller elements.
    /// </summary>
    private static readonly double[] IfSoft = [0.4, 1, 1.55, 2.1, 2.6],
        IfHard = [0.25, 0.62, 1.08, 1.6, 2.1];

    /// <summary>The size of a segment, over that of a triangle which has the same error.</summary>
    private const double OfSegments = 0.6;

    /// <summary>
    /// A hard surface of so many square wavelengths bears larger elements of degree 3, by this factor.
    /// </summary>
    private const double LargeArea = 1000,
        IfLarge = 1.16;

    /// <summary>In a long wave, the solution varies as a wave of this number over the body's diameter.</summary>
    private const double OfBody = 8;

    /// <summary>For lack of room, the size grows by at least this factor at a time.</summary>
    private const double LeastStretch = 1.03;

    public static bool AreSoft(IEnumerable<SurfaceCondition> conditions) =>
        conditions.All(condition => condition.Kind is ConditionKind.Soft or ConditionKind.Pressure);

    /// <summary>The wanted size of an element, as the side of an equilateral one.</summary>
    public static double Size(ScatteringProblem problem, double tolerance) =>
        (
            problem.Mesh.Dimension == 2 ? OfSegments
            : problem is { Degree: 3, AreaInWavelengths: >= LargeArea } && !AreSoft(problem.ConditionsInUse) ? IfLarge
            : 1
        ) * Size(Variation(problem, 1), problem.ConditionsInUse, problem.Degree, tolerance);

    /// <summary>The same for triangles, before there is a mesh. It is infinite at k = 0.</summary>
    public static double Size(
        double wavenumber,
        IEnumerable<SurfaceCondition> conditions,
        int degree,
        double tolerance
    ) =>
        (AreSoft(conditions) ? IfSoft : IfHard)[degree]
        * (2 * Math.PI / Math.Abs(wavenumber))
        * Math.Pow(Math.Min(1, tolerance / SolverOptions.DefaultTolerance), 1 / ((2 * degree) + 2.5));

    /// <summary>The step to the planned mesh.</summary>
    public static RefineStep StepFor(ScatteringProblem problem, double tolerance) =>
        new(StepKind.ToSize)
        {
            Size = Math.Max(Size(problem, tolerance), Size(problem, SolverOptions.DefaultTolerance) / MostFiner),
        };

    /// <summary>
    /// The planned mesh, or the given one if that would break the step's limit. For lack of room the elements are made
    /// larger, while an estimate is possible. All patches call this.
    /// </summary>
    public static async Task<ElementRun> ForAsync(ElementRun given, RefineStep step)
    {
        var (size, run) = (step.Size, await OfSizeAsync(given, step.Size, step.MostElements));
        while (run.Counts.Elements > step.Room && size < 2 * Resolution.LongestToCompare(given.Problem))
        {
            size *= Math.Max(LeastStretch, Math.Pow(run.Counts.Elements / step.Room, 0.5 / (run.Mesh.Dimension - 1)));
            run = await OfSizeAsync(given, size, step.MostElements);
        }

        return run;
    }

    /// <summary>The root mean square of the sides.</summary>
    public static double SizeOf(in Simplex element)
    {
        Point3 ab = element.B - element.A,
            bc = element.C - element.B,
            ca = element.A - element.C;
        return element.Dimension == 1 ? ab.Length : Math.Sqrt((ab.Dot(ab) + bc.Dot(bc) + ca.Dot(ca)) / 3);
    }

    /// <summary>The size of each element, as large as it would have to be for the same error in the medium.</summary>
    public static double[] Sizes(ScatteringProblem problem)
    {
        double[]? factors = Shortenings(problem);
        return [.. problem.Mesh.Elements.Select((element, index) => SizeOf(element) * (factors?[index] ?? 1))];
    }

    /// <summary>The size that elements of these sizes and areas have in effect.</summary>
    public static double MeanSize(double[] sizes, double[] areas) =>
        Math.Pow(Moments(sizes, areas).Sum() / areas.Sum(), 1.0 / MeanPower);

    private static IEnumerable<double> Moments(double[] sizes, double[] areas) =>
        sizes.Zip(areas, (size, area) => area * Math.Pow(size, MeanPower));

    /// <summary>
    /// The mesh with the fewest elements, among regular divisions that are each finished by bisection.
    /// </summary>
    private static async Task<ElementRun> OfSizeAsync(ElementRun given, double size, double mostElements)
    {
        var (problem, mesh) = (given.Problem, given.Mesh);
        double largest =
                await given.Patches.MaxAsync(
                    mesh.Elements.Select(element => SizeOf(element) + (2 * mesh.Map.Bulge(element)))
                        .DefaultIfEmpty()
                        .Max() * (Shortenings(problem)?.Max() ?? 1)
                ),
            enough = Math.Max(2, Math.Ceiling(largest / Math.Min(size, Resolution.LongestToCompare(problem))));
        (ElementRun? Run, int Parts) best = (null, 0);
        HashSet<int> tried = [];
        for (int parts = 1; parts <= enough; parts = Math.Max(parts + 1, parts * 9 / 8))
        {
            await TryAsync(parts);
        }

        // From 16 parts on, those steps leave gaps of up to a quarter in the number of elements.
        for (int parts = (best.Parts * 8 / 9) + 1, last = best.Parts * 9 / 8; last > 16 && parts < last; parts++)
        {
            await TryAsync(parts);
        }

        return best.Run ?? given;

        async Task TryAsync(int parts)
        {
            double most = Math.Min(mostElements, best.Run?.Counts.Elements - 1 ?? int.MaxValue);
            if (tried.Add(parts) && given.Counts.Elements * Math.Pow(parts, mesh.Dimension - 1) <= most)
            {
                var divided = parts == 1 ? given : await given.RefinedAsync(RegularRefinement.Divide(mesh, parts));
                best = await BisectedAsync(divided, size, most) is { } fewer ? (fewer, parts) : best;
            }
        }
    }

    /// <summary>
    /// For each element, the wanted size in the medium over that beside it. Null if there is one fluid.
    /// </summary>
    private static double[]? Shortenings(ScatteringProblem problem) =>
        problem.RefractiveIndices() is { } indices
            ? Array.ConvertAll(indices, index => Variation(problem, index) / Variation(problem, 1))
            : null;

    /// <summary>The number of the wave that the solution varies as.</summary>
    private static double Variation(ScatteringProblem problem, double refractiveIndex) =>
        double.Hypot(refractiveIndex * problem.Wave.Modulus, OfBody / problem.Mesh.Diameter);

    /// <summary>Null if it would have too many elements.</summary>
    private static async Task<ElementRun?> BisectedAsync(ElementRun run, double size, double mostElements)
    {
        while (run.Counts.Elements <= mostElements)
        {
            int[] marked = [.. (await TooLargeAsync(run, size)).Union(await Resolution.TooCoarseToCompareAsync(run))];
            if (await run.Patches.AllAsync(marked is []))
            {
                return run;
            }

            run = await run.RefinedAsync(Subdivision.Of(await RunClosure.BisectAsync(run, marked)));
        }

        return null;
    }

    /// <summary>
    /// The elements that are far too large; if there are none but the mean is too large, the largest.
    /// </summary>
    private static async Task<int[]> TooLargeAsync(ElementRun run, double size)
    {
        var (ratios, patches) = (Array.ConvertAll(Sizes(run.Problem), own => own / size), run.Patches);
        double largest = await patches.MaxAsync(ratios.DefaultIfEmpty().Max()),
            limit = largest > Slack
            || await patches.SumAsync(Moments(ratios, run.Mesh.Areas)) <= await patches.SumAsync(run.Mesh.Areas)
                ? Slack
                : Math.Max(1, 0.95 * largest);
        return Array.FindAll(run.Elements, element => ratios[element] > limit);
    }
}
