using AbemCluster.Geometry;
using AbemCluster.Hardware;
using AbemCluster.Kernels;
using AbemCluster.Spaces;
using AbemCluster.Summation.Multipole;

namespace AbemCluster.Operators.FarFields;

/// <summary>
/// The far field of some layers, which share one pass over the surface. An operand holds the coefficients of each
/// layer's space in turn. Each patch sums its own cells in all directions, and its rows are its part of the directions.
/// </summary>
/// <param name="layers">The spaces of the densities.</param>
/// <param name="patch">The patch's cells.</param>
/// <param name="wavenumber">k. With loss, the field tends to F exp(ikr) / r for this complex k.</param>
/// <param name="directions">The unit directions.</param>
/// <param name="tolerance">The relative error.</param>
internal sealed class FarFieldOperator(
    Space[] layers,
    PatchMesh patch,
    Complex wavenumber,
    Point3[] directions,
    double tolerance
) : ILinearOperator
{
    /// <summary>Whether to sum by patterns. By default, that is done where it is faster.</summary>
    public bool? ByPatterns { get; init; }

    public async Task<Complex[][]> ApplyAsync(Complex[][] operands, CancellationToken cancellation)
    {
        var points = await Radiators.CreateAsync(
            await WorkerPool.RunAsync(() => PotentialsOf(operands)),
            patch,
            wavenumber,
            tolerance
        );
        var values =
            ByPatterns ?? await PatternsPayAsync(points)
                ? await TermsByPatternsAsync(points)
                : await FarField.TermsAsync(points, directions);
        Complex factor = Wave.FarFieldOfSource(patch.Mesh.Dimension, wavenumber);
        for (int density = 0; density < values.Length; density++)
        {
            values[density] = Array.ConvertAll(await patch.Patches.ReduceScatterAsync(values[density]), sum =>
                factor * sum
            );
        }

        return values;
    }

    /// <summary>Whether patterns are faster than the plain sum. The costs are nanoseconds, as measured.</summary>
    private async Task<bool> PatternsPayAsync(Radiators points)
    {
        var (mesh, perLength) = (patch.Mesh, wavenumber.Magnitude / (2 * Math.PI));
        if (
            mesh.Dimension == 2
            || perLength == 0
            || tolerance < MultipoleSettings.Tightest
            || mesh.Diameter * perLength > BoxGrid.MostLeavesAcross
        )
        {
            return false;
        }

        double count = (await patch.Patches.AllGatherAsync<long>(points.Points.Count)).Sum(),
            plain = directions.Length * count * (3 + points.Densities),
            ofDensity = (200 * count) + (4e4 * mesh.Scene.Area * perLength * perLength) + (1e3 * directions.Length),
            ofPrecision = tolerance < MultipoleSettings.TightestInSingle ? 6 : 1;
        return 2e8 + (points.Densities * ofDensity * ofPrecision) < plain;
    }

    private async Task<Complex[][]> TermsByPatternsAsync(Radiators points)
    {
        using var arena = new Arena();
        var settings = MultipoleSettings.For(tolerance).First() with { Leaf = 1 };
        Box[] bounds = await patch.Patches.ConcatenateAsync<Box>(
            points.Points.Count == 0 ? [] : [Box.Around(points.Points.Positions)]
        );
        var plan = new FarSum(
            BoxGrid.Around(
                bounds.Aggregate((a, b) => a.Union(b)),
                settings.LeafSide(wavenumber.Magnitude),
                settings.Gap
            ),
            settings,
            wavenumber,
            new(tolerance, tolerance, tolerance >= MultipoleSettings.TightestInSingle)
        )
        {
            Patches = patch.Patches,
        };
        var sum = await FarFieldPlan.CreateAsync(points.Points, plan, directions.Length, arena);
        var (values, strengths) = (new Complex[points.Densities][], new ValueAndSlope[points.Points.Count]);
        for (int density = 0; density < values.Length; density++)
        {
            values[density] = await sum.TermsAsync(strengths, directions, await points.FillAsync(density, strengths));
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
