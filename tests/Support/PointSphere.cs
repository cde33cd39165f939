using AbemCluster.Geometry;
using AbemCluster.Hardware;
using AbemCluster.Summation.Multipole;

namespace AbemCluster.Tests.Support;

/// <summary>
/// The plane-wave sum between random monopoles and dipoles that are spread evenly on the unit sphere.
/// </summary>
internal sealed class PointSphere : IDisposable
{
    private readonly Arena arena = new();
    private readonly FarSum plan;
    private readonly BoxedPoints points;
    private readonly ValueAndSlope[] strengths,
        fields;
    private IFarSum? sum;

    public PointSphere(double k, int count, MultipoleSettings settings)
    {
        var (positions, random) = (SphereSeries.Directions(count), new Random(1));
        var boxes = BoxGrid.Around(Box.Around(positions), settings.LeafSide(k), settings.Gap);
        plan = new(boxes, settings, k, new(1e-3, 1e-3, SinglePrecision: true)) { KeepsTables = true };
        (points, fields) = (
            new(positions, positions, Array.ConvertAll(positions, boxes.LeafOf)),
            new ValueAndSlope[count]
        );
        strengths = Array.ConvertAll(positions, _ => new ValueAndSlope(Next(), Next() / k));

        Complex Next() => new(random.NextDouble() - 0.5, random.NextDouble() - 0.5);
    }

    /// <summary>The first sum also plans, and fills the tables.</summary>
    public async Task SumAsync()
    {
        sum ??= await plan.CreateAsync(await plan.PlanAsync(points, points), arena);
        await sum.RunAsync(strengths, fields);
    }

    /// <summary>The error of the last sum, as a run would measure it.</summary>
    public Task<double> CheckAsync() => new DirectCheck(points, points, plan).ErrorAsync(strengths, fields);

    /// <summary>The error of the last sum's values at some points, against a plain sum.</summary>
    public double Error(int samples)
    {
        int[] targets =
        [
            .. Enumerable.Range(0, samples).Select(sample => (int)((sample + 0.5) * points.Count / samples)),
        ];
        return SphereSeries.RelativeError(
            targets.Select(target => fields[target].Value),
            Array.ConvertAll(targets, Plain)
        );
    }

    public void Dispose() => arena.Dispose();

    private Complex Plain(int target)
    {
        Complex value = 0;
        for (int source = 0; source < points.Count; source++)
        {
            if (!plan.Boxes.AreAdjacent(points.Leaves[target], points.Leaves[source]))
            {
                Point3 way = points.Positions[source] - points.Positions[target];
                double r = way.Length;
                Complex slope =
                    ((Complex.ImaginaryOne * plan.Wavenumber) - (1 / r)) * way.Dot(points.Normals[source]) / r;
                value +=
                    Complex.Exp(Complex.ImaginaryOne * plan.Wavenumber * r)
                    / (4 * Math.PI * r)
                    * (strengths[source].Value + (slope * strengths[source].Slope));
            }
        }

        return value;
    }
}
