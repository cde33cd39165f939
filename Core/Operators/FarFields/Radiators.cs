using System.Collections.Concurrent;
using System.Runtime.CompilerServices;
using AbemCluster.Geometry;
using AbemCluster.Hardware;
using AbemCluster.Integration;
using AbemCluster.Spaces;
using AbemCluster.Summation.Multipole;

namespace AbemCluster.Operators.FarFields;

/// <summary>
/// Layer potentials as one list of quadrature points, which is good for waves of one k from any direction.
/// </summary>
internal sealed class Radiators
{
    private readonly Rule[] rules;
    private readonly int[] starts;
    private readonly double[] weights;

    /// <summary>Each function of a shape at each node of a rule.</summary>
    private readonly ConcurrentDictionary<(Shape, Rule), double[]> functions = [];

    private Radiators(Potential[] potentials, double wavenumber, double tolerance)
    {
        (Potentials, Wavenumber, Mesh) = (potentials, wavenumber, potentials[0].Space.Mesh);
        var shape = potentials.Select(potential => potential.Space.Shape).MaxBy(shape => shape.Degree);
        var (selector, end) = (RuleSelector.For(shape.Dimension, shape, tolerance), 0);
        rules = Array.ConvertAll(Mesh.Elements, element => selector.ForWave(element, Mesh.Map, wavenumber));
        starts = [0, .. rules.Select(rule => end = checked(end + rule.Points.Length))];
        (Points, weights) = (new(end), new double[end]);
    }

    public Potential[] Potentials { get; }

    public double Wavenumber { get; }

    public Mesh Mesh { get; }

    /// <summary>Their leaves are not set.</summary>
    public BoxedPoints Points { get; }

    public int Densities => Potentials[0].Densities.Length;

    public static async Task<Radiators> CreateAsync(
        Potential[] potentials,
        double wavenumber,
        double tolerance,
        CancellationToken cancellation
    )
    {
        var points = await WorkerPool.RunAsync(() => new Radiators(potentials, wavenumber, tolerance));
        await WorkerPool.ForBatchesAsync(points.rules.Length, (element, _) => points.Place(element), cancellation);
        return points;
    }

    /// <summary>Sets the strength of each point for one density.</summary>
    public Task FillAsync(int density, ValueAndSlope[] strengths, CancellationToken cancellation) =>
        WorkerPool.ForBatchesAsync(rules.Length, (element, _) => Fill(density, element, strengths), cancellation);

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
    private void Place(int element)
    {
        int point = starts[element];
        foreach (var (node, weight) in rules[element].Points)
        {
            var at = Mesh.At(element, node);
            (Points.Positions[point], Points.Normals[point]) = (at.Position, at.Normal);
            weights[point++] = weight * Mesh.Areas[element] * at.Jacobian;
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Fill(int density, int element, ValueAndSlope[] strengths)
    {
        strengths.AsSpan(starts[element]..starts[element + 1]).Clear();
        Span<Complex> coefficients = stackalloc Complex[Shape.MostFunctions];
        foreach (var (space, densities) in Potentials)
        {
            var (table, count, isSingle) = (
                functions.GetOrAdd((space.Shape, rules[element]), Tabulate),
                space.Shape.Count,
                space.Layer == Layer.Single
            );
            space.Read(densities[density], element, coefficients[..count]);
            for (int point = starts[element], place = 0; point < starts[element + 1]; point++)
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
