using System.Collections.Concurrent;
using System.Runtime.CompilerServices;
using AbemCluster.Geometry;
using AbemCluster.Hardware;
using AbemCluster.Integration;
using AbemCluster.Parallel;
using AbemCluster.Spaces;
using AbemCluster.Summation.Multipole;

namespace AbemCluster.Operators.FarFields;

/// <summary>
/// Layer potentials on a patch's own cells, as a list of quadrature points that is good for waves of one k from any
/// direction.
/// </summary>
internal sealed class Radiators
{
    private readonly Rule[] rules;
    private readonly int[] elements,
        starts;
    private readonly double[] weights;

    /// <summary>Each function of a shape at each node of a rule.</summary>
    private readonly ConcurrentDictionary<(Shape, Rule), double[]> functions = [];

    private Radiators(Potential[] potentials, PatchMesh patch, Complex wavenumber, double tolerance)
    {
        (Potentials, Wavenumber, Patch, elements) = (potentials, wavenumber, patch, patch.OwnElements);
        var shape = potentials.Select(potential => potential.Space.Shape).MaxBy(shape => shape.Degree);
        var (selector, end) = (RuleSelector.For(shape.Dimension, shape, tolerance), 0);
        rules = Array.ConvertAll(elements, element =>
            selector.ForWave(Mesh.Elements[element], Mesh.Map, wavenumber.Magnitude)
        );
        starts = [0, .. rules.Select(rule => end = checked(end + rule.Points.Length))];
        (Points, weights) = (new(end), new double[end]);
    }

    public Potential[] Potentials { get; }

    public Complex Wavenumber { get; }

    public PatchMesh Patch { get; }

    public Mesh Mesh => Patch.Mesh;

    /// <summary>Their leaves are not set.</summary>
    public BoxedPoints Points { get; }

    public int Densities => Potentials[0].Densities.Length;

    public static async Task<Radiators> CreateAsync(
        Potential[] potentials,
        PatchMesh patch,
        Complex wavenumber,
        double tolerance
    )
    {
        var points = await WorkerPool.RunAsync(() => new Radiators(potentials, patch, wavenumber, tolerance));
        await WorkerPool.ForBatchesAsync(
            points.rules.Length,
            (cell, _) => points.Place(cell),
            patch.Patches.Cancellation
        );
        return points;
    }

    /// <summary>The points of a run of cells, counted from the patch's first.</summary>
    public Range PointsOf(Range cells) => starts[cells.Start.Value]..starts[cells.End.Value];

    /// <summary>
    /// Sets the strength of each point for one density. All patches call this, and get the grid for the terms of its
    /// far field, without the factor.
    /// </summary>
    public async Task<SummationGrid> FillAsync(int density, ValueAndSlope[] strengths)
    {
        await WorkerPool.ForBatchesAsync(
            rules.Length,
            (cell, _) => Fill(density, cell, strengths),
            Patch.Patches.Cancellation
        );

        // The factor 2 leaves room for the error of the patterns.
        double growth = Math.Exp(Wavenumber.Imaginary * Mesh.Bounds.Union(default).Diagonal);
        return SummationGrid.For(
            2 * growth * await Patch.Partition.SumAsync(tile => Bound(strengths.AsSpan(PointsOf(tile))))
        );
    }

    private static double[] Tabulate((Shape Shape, Rule Rule) key)
    {
        var table = new double[key.Shape.Count * key.Rule.Points.Length];
        foreach (var (point, (node, _)) in key.Rule.Points.Index())
        {
            key.Shape.Values(node, table.AsSpan(point * key.Shape.Count));
        }

        return table;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private double Bound(ReadOnlySpan<ValueAndSlope> strengths)
    {
        double sum = 0;
        foreach (var (value, slope) in strengths)
        {
            sum +=
                Math.Abs(value.Real)
                + Math.Abs(value.Imaginary)
                + (Wavenumber.Magnitude * (Math.Abs(slope.Real) + Math.Abs(slope.Imaginary)));
        }

        return sum;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Place(int cell)
    {
        var (element, point) = (elements[cell], starts[cell]);
        foreach (var (node, weight) in rules[cell].Points)
        {
            var at = Mesh.At(element, node);
            (Points.Positions[point], Points.Normals[point]) = (at.Position, at.Normal);
            weights[point++] = weight * Mesh.Areas[element] * at.Jacobian;
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Fill(int density, int cell, ValueAndSlope[] strengths)
    {
        strengths.AsSpan(starts[cell]..starts[cell + 1]).Clear();
        Span<Complex> coefficients = stackalloc Complex[Shape.MostFunctions];
        foreach (var (space, densities) in Potentials)
        {
            var (table, count, isSingle) = (
                functions.GetOrAdd((space.Shape, rules[cell]), Tabulate),
                space.Shape.Count,
                space.Layer == Layer.Single
            );
            space.Read(densities[density], elements[cell], coefficients[..count]);
            for (int point = starts[cell], place = 0; point < starts[cell + 1]; point++)
            {
                Complex sum = 0;
                foreach (ref readonly var coefficient in coefficients[..count])
                {
                    sum += ComplexVectors.Times(table[place++], coefficient);
                }

                sum = ComplexVectors.Times(weights[point], sum);
                strengths[point] = isSingle
                    ? strengths[point] with
                    {
                        Value = sum,
                    }
                    : strengths[point] with
                    {
                        Slope = sum,
                    };
            }
        }
    }
}
