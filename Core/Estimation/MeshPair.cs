using AbemCluster.Division;
using AbemCluster.Geometry;
using AbemCluster.Hardware;
using AbemCluster.Problems;
using AbemCluster.Spaces;

namespace AbemCluster.Estimation;

/// <summary>
/// A solved mesh and its uniform refinement on one patch. A coarse element belongs to the patch of its first son, and
/// only there are its values sure to be right.
/// </summary>
internal sealed class MeshPair
{
    private readonly PatchMesh fine;

    /// <summary>For each coarse element, the first of its sons' cells.</summary>
    private readonly int[] firstSons;

    /// <summary>For each fine element, its parent if it is the first son, and else -1.</summary>
    private readonly int[] standsFor;

    private MeshPair(SolvedLevel coarse, Refinement uniform, bool[] isSmooth, PatchProblem fine, PatchSpace space)
    {
        (Coarse, Uniform, IsSmooth, this.fine) = (coarse, uniform, isSmooth, fine.Mesh);
        int[] order = uniform.Mesh.ElementsInSpatialOrder;
        (firstSons, standsFor) = (new int[isSmooth.Length], [.. Enumerable.Repeat(-1, order.Length)]);
        for (int cell = order.Length - 1; cell >= 0; cell--)
        {
            firstSons[uniform.Parents[order[cell]]] = cell;
        }

        foreach (var (parent, cell) in firstSons.Index())
        {
            standsFor[order[cell]] = parent;
        }

        Fit = new(this, fine, space);
        Prolonged = Array.ConvertAll(coarse.Densities, Fit.Prolongation.Times);
    }

    public SolvedLevel Coarse { get; }

    public Refinement Uniform { get; }

    public CoarseFit Fit { get; }

    /// <summary>The coarse solutions as nodal values on the fine mesh.</summary>
    public Complex[][] Prolonged { get; }

    /// <summary>
    /// Whether both meshes pose the same problem, so that only the spaces differ. They do not if new vertices move to a
    /// curved surface, or if each mesh approximates the data.
    /// </summary>
    public bool IsNested =>
        Coarse.Problem is { Mesh.Surface: CurvedSurface.None, Equation: not Equation.Direct }
        && Coarse.Problem.Loads.All(load => load.IsUniform);

    /// <summary>
    /// For each coarse element, whether only the wave decides its error: it belongs to a mesh that was made for the
    /// wave, and is far from any singular edge. Near an edge there may be gaps and details that neither mesh resolves.
    /// </summary>
    public bool[] IsSmooth { get; }

    /// <summary>All patches call this, as they do every method that returns a task.</summary>
    public static async Task<MeshPair> CreateAsync(CoarsePiece piece, PatchProblem fine, PatchSpace space)
    {
        var (coarse, uniform, isSmooth) = await piece.AroundAsync(fine);
        return await WorkerPool.RunAsync(() => new MeshPair(coarse, uniform, isSmooth, fine, space));
    }

    /// <summary>The fine solution minus the coarse one, in nodal values.</summary>
    public Complex[] Step(SolvedLevel level, int excitation) =>
        ComplexVectors.Difference(
            level.Densities[excitation].AsSpan(0, Prolonged[excitation].Length),
            Prolonged[excitation]
        );

    /// <summary>For each coarse element, the sum of its sons' values.</summary>
    public double[] SumOverSons(Func<int, double> value)
    {
        var sums = new double[Coarse.Indicators.Length];
        foreach (var (son, parent) in Uniform.Parents.Index())
        {
            sums[parent] += value(son);
        }

        return sums;
    }

    /// <summary>The sum of a value over the coarse elements of all patches.</summary>
    public Task<double> SumAsync(Func<int, double> value) =>
        fine.SumAsync(son => standsFor[son] < 0 ? 0 : value(standsFor[son]));

    /// <summary>The same for several lists of values.</summary>
    public Task<double[]> SumsAsync(params double[][] lists) => fine.SumAsync(lists.Length, (son, sums) =>
        {
            for (int list = 0; list < sums.Length && standsFor[son] >= 0; list++)
            {
                sums[list] += lists[list][standsFor[son]];
            }
        });

    /// <summary>The multiple of some values on the coarse elements that has a given sum.</summary>
    public async Task<double[]> ScaledToAsync(double[] values, double sum)
    {
        double factor = await SumAsync(element => values[element]) is > 0 and var present ? sum / present : 0;
        return Array.ConvertAll(values, value => factor * value);
    }

    /// <summary>For each own cell, the value of its parent if it is the first son, and else 0.</summary>
    public T[] OnFirstSons<T>(T[] values)
        where T : unmanaged =>
        Array.ConvertAll(fine.OwnElements, son => standsFor[son] < 0 ? default : values[standsFor[son]]);

    /// <summary>Gives every coarse element the value that it has on its own patch.</summary>
    public async Task<T[]> WithHaloAsync<T>(T[] values)
        where T : unmanaged
    {
        T[] ofCells = await fine.WithHaloAsync<T>(OnFirstSons(values));
        return Array.ConvertAll(firstSons, cell => ofCells[cell]);
    }
}
