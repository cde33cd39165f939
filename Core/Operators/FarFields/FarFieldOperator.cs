using AbemCluster.Geometry;
using AbemCluster.Hardware;
using AbemCluster.Kernels;
using AbemCluster.Parallel;
using AbemCluster.Spaces;
using AbemCluster.Summation;
using AbemCluster.Summation.Multipole;

namespace AbemCluster.Operators.FarFields;

/// <summary>
/// The far field of some layers, which share one pass over the surface. An operand holds the coefficients of each
/// layer's space in turn.
/// </summary>
/// <param name="layers">The spaces of the densities.</param>
/// <param name="wavenumber">k, which is real for a wave that has a far field.</param>
/// <param name="directions">This patch's unit directions.</param>
/// <param name="allDirections">How many all patches have together, so that each chooses the same way to sum.</param>
/// <param name="tolerance">The relative error.</param>
internal sealed class FarFieldOperator(
    Space[] layers,
    double wavenumber,
    Point3[] directions,
    int allDirections,
    double tolerance
) : ILinearOperator
{
    public async Task<Complex[][]> ApplyAsync(DistributedVector[] operands, CancellationToken cancellation)
    {
        var wholes = await DistributedVector.GatherAsync(operands, cancellation);
        var potentials = await WorkerPool.RunAsync(() => PotentialsOf(wholes));
        var points = await Radiators.CreateAsync(potentials, wavenumber, tolerance, cancellation);
        return PatternsPay(points, allDirections, tolerance)
            ? await ByPatternsAsync(points, cancellation)
            : await FarField.OfAsync(points, directions, cancellation);
    }

    /// <summary>Whether patterns are faster than the plain sum. The costs are nanoseconds, as measured.</summary>
    public static bool PatternsPay(Radiators points, int directions, double tolerance)
    {
        var (mesh, perLength) = (points.Mesh, Math.Abs(points.Wavenumber) / (2 * Math.PI));
        if (
            mesh.Dimension == 2
            || perLength == 0
            || tolerance < MultipoleSettings.Tightest
            || mesh.Diameter * perLength > BoxGrid.MostLeavesAcross
        )
        {
            return false;
        }

        double plain = (double)directions * points.Points.Count * (3 + points.Densities),
            ofDensity = (200.0 * points.Points.Count) + (4e4 * mesh.Area * perLength * perLength) + (1e3 * directions),
            ofPrecision = tolerance < MultipoleSettings.TightestInSingle ? 6 : 1;
        return 2e8 + (points.Densities * ofDensity * ofPrecision) < plain;
    }

    public async Task<Complex[][]> ByPatternsAsync(Radiators points, CancellationToken cancellation)
    {
        using var arena = new Arena();
        var settings = MultipoleSettings.For(tolerance).First() with { Leaf = 1 };
        var accuracy = new Accuracy(tolerance, tolerance, tolerance >= MultipoleSettings.TightestInSingle);
        var sum = await WorkerPool.RunAsync(() =>
            Precision.Create(accuracy, new FarFieldPlan(points.Points, wavenumber, settings, allDirections, arena))
        );
        var (values, strengths) = (new Complex[points.Densities][], new ValueAndSlope[points.Points.Count]);
        for (int density = 0; density < values.Length; density++)
        {
            await points.FillAsync(density, strengths, cancellation);
            values[density] = await sum.SumAsync(strengths, directions, cancellation);
            ComplexVectors.Scale(values[density], SphericalWave.Factor);
        }

        return values;
    }

    private Potential[] PotentialsOf(Complex[][] operands) =>
        [
            .. layers.Zip(Potential.Places(layers), (space, place) =>
                new Potential(space, Array.ConvertAll(operands, operand => space.ToNodal(operand[place])))
            ),
        ];
}
