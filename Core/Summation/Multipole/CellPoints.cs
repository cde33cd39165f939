using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;
using AbemCluster.Geometry;
using AbemCluster.Hardware;
using AbemCluster.Integration;
using AbemCluster.Spaces;
using AbemCluster.Summation.Points;

namespace AbemCluster.Summation.Multipole;

/// <summary>
/// One quadrature rule on each cell, which serves for all pairs beyond the cell's reach. An element may be longer
/// than a leaf, so each of its points belongs to the leaf that it lies in. A small cell belongs to one leaf as a whole.
/// </summary>
internal sealed class CellPoints
{
    /// <summary>A point, its weight and its values in a sum, and its place in the tree.</summary>
    public const long BytesPerPoint = 120;

    /// <summary>A cell is small if its radius is at most this part of a leaf's side.</summary>
    public const double Small = 0.1;

    /// <summary>No reach is shorter, in radii, so that the edges of a cell keep their distance too.</summary>
    private const double LeastReach = 1.5;

    private readonly BoxGrid boxes;
    private readonly Rule[] rules;
    private readonly double[]?[] tables;
    private readonly int[] ruleOfCell,
        starts;
    private readonly double[] reaches;

    /// <summary>For each cell, the distinct leaves of its points.</summary>
    private readonly BoxIndex[][] leaves;

    private CellPoints(Functionals functionals, BoxGrid boxes, Rule[] rules, int[] ruleOfCell, double[] reaches)
    {
        (Functionals, this.boxes, this.rules, this.ruleOfCell, this.reaches) = (
            functionals,
            boxes,
            rules,
            ruleOfCell,
            reaches
        );
        (Functions, starts, leaves) = (new(functionals), new int[reaches.Length + 1], new BoxIndex[reaches.Length][]);
        tables = [.. rules.Select((rule, index) => ruleOfCell.Contains(index) ? Functions.At(rule) : null)];
        for (int cell = 0; cell < reaches.Length; cell++)
        {
            starts[cell + 1] = checked(starts[cell] + RuleOf(cell).Points.Length);
        }

        (Points, Weights) = (new(starts[^1]), new double[starts[^1]]);
    }

    public Functionals Functionals { get; }

    public CellFunctions Functions { get; }

    public Simplex[] Cells => Functionals.Cells;

    public BoxedPoints Points { get; }

    /// <summary>Each point's weight in the mean over its cell, with the Jacobian.</summary>
    public double[] Weights { get; }

    /// <summary>No cell's reach is more than so many times its radius.</summary>
    public double LongestReach => ReachWanted(Functionals);

    /// <summary>Null if a cell is too long for the wave, or too bent, for any rule.</summary>
    public static async Task<CellPoints?> CreateAsync(
        Functionals functionals,
        double tolerance,
        double wavenumber,
        BoxGrid boxes,
        CancellationToken cancellation
    )
    {
        if (await WorkerPool.RunAsync(() => ChooseRules(functionals, tolerance, wavenumber, boxes)) is not { } points)
        {
            return null;
        }

        await WorkerPool.ForBatchesAsync(points.Cells.Length, (cell, _) => points.Place(cell), cancellation);
        return points;
    }

    /// <summary>
    /// In radii, for functions of some degree. A longer reach needs fewer points, but makes more pairs close. Those
    /// cost little at lowest order.
    /// </summary>
    public static double LongestReachAt(int degree) => degree > 1 ? 3 : 5;

    /// <summary>Whether each cell of a cluster belongs to one leaf.</summary>
    public static bool AreSmall(Cluster cluster, BoxGrid boxes) => cluster.LargestRadius <= Small * boxes.Side;

    public Rule RuleOf(int cell) => rules[ruleOfCell[cell]];

    public Range PointsOf(int cell) => starts[cell]..starts[cell + 1];

    public Range PointsOf(Range cells) => starts[cells.Start.Value]..starts[cells.End.Value];

    /// <summary>
    /// The cell's rule meets the tolerance for all points that are at least so far from its centroid.
    /// </summary>
    public double Reach(int cell) => reaches[cell];

    public BoxIndex[] LeavesOf(int cell) => leaves[cell];

    /// <summary>Sets the strengths at a cell's points, for some coefficients of the functionals as a basis.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    [SkipLocalsInit]
    public void Spread(int cell, Complex[] coefficients, Span<ValueAndSlope> strengths)
    {
        Span<Vector128<double>> own = stackalloc Vector128<double>[Functions.Count],
            all = ComplexVectors.Pairs(coefficients);
        for (int function = 0; function < own.Length; function++)
        {
            var (item, weight) = Functions[cell, function];
            own[function] = item == Space.NoUnknown ? default : weight * all[item];
        }

        ReadOnlySpan<double> values = tables[ruleOfCell[cell]];
        for (int point = starts[cell], slopes = Functions.SlopeCount; point < starts[cell + 1]; point++)
        {
            var slope = Weights[point] * Dot(values[..slopes], own);
            var value = Weights[point] * Dot(values[slopes..own.Length], own[slopes..]);
            strengths[point - starts[cell]] = new(new(value[0], value[1]), new(slope[0], slope[1]));
            values = values[own.Length..];
        }
    }

    /// <summary>
    /// The means against each of a cell's functions, of a field that is given from its first point on.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Means(int cell, ReadOnlySpan<ValueAndSlope> fields, Span<Complex> means)
    {
        var sums = ComplexVectors.Pairs(means);
        sums.Clear();
        ReadOnlySpan<double> values = tables[ruleOfCell[cell]];
        for (int point = starts[cell], slopes = Functions.SlopeCount; point < starts[cell + 1]; point++)
        {
            var (value, slope) = fields[point - starts[cell]];
            AddMultiple(sums[..slopes], Weights[point] * Vector128.Create(slope.Real, slope.Imaginary), values);
            AddMultiple(
                sums[slopes..],
                Weights[point] * Vector128.Create(value.Real, value.Imaginary),
                values[slopes..]
            );
            values = values[sums.Length..];
        }
    }

    private static double ReachWanted(Functionals functionals) =>
        LongestReachAt((functionals.Slopes ?? functionals).Shape.Degree);

    private static CellPoints? ChooseRules(Functionals functionals, double tolerance, double wavenumber, BoxGrid boxes)
    {
        var (cells, selector) = (functionals.Cells, functionals.RulesFor(tolerance));
        var (rules, reaches, wanted) = (new int[cells.Length], new double[cells.Length], ReachWanted(functionals));
        for (int cell = 0; cell < cells.Length && cells[cell].Dimension > 0; cell++)
        {
            double radius = cells[cell].Radius;
            rules[cell] = selector.Select(radius, wanted * radius, wavenumber, functionals.Map.Bend(cells[cell]));
            if (rules[cell] == RuleSelector.None)
            {
                return null;
            }

            reaches[cell] =
                radius * Math.Clamp(selector.LeastDistance(rules[cell], wavenumber * radius), LeastReach, wanted);
        }

        return new(functionals, boxes, selector.Rules, rules, reaches);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static Vector128<double> Dot(ReadOnlySpan<double> values, ReadOnlySpan<Vector128<double>> coefficients)
    {
        Vector128<double> sum = default;
        for (int i = 0; i < values.Length; i++)
        {
            sum = Vector128.MultiplyAddEstimate(Vector128.Create(values[i]), coefficients[i], sum);
        }

        return sum;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static void AddMultiple(Span<Vector128<double>> sums, Vector128<double> factor, ReadOnlySpan<double> values)
    {
        for (int i = 0; i < sums.Length; i++)
        {
            sums[i] = Vector128.MultiplyAddEstimate(Vector128.Create(values[i]), factor, sums[i]);
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Place(int cell)
    {
        ref readonly var simplex = ref Cells[cell];
        var (positions, normals, ofPoints) = Points;
        Span<BoxIndex> distinct = stackalloc BoxIndex[PointsOf(cell).Length];
        var (point, count) = (starts[cell], 0);
        foreach (var (node, weight) in RuleOf(cell).Points)
        {
            var at = Functionals.Map.At(simplex, node);
            (positions[point], normals[point]) = (at.Position, simplex.Dimension == 0 ? default : at.Normal);
            Weights[point] = weight * at.Jacobian;
            ofPoints[point] = boxes.LeafOf(simplex.Radius <= Small * boxes.Side ? simplex.Centroid : at.Position);
            if (!distinct[..count].Contains(ofPoints[point]))
            {
                distinct[count++] = ofPoints[point];
            }

            point++;
        }

        leaves[cell] = [.. distinct[..count]];
    }
}
