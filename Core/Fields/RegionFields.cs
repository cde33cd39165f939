using AbemCluster.Division;
using AbemCluster.Geometry;
using AbemCluster.Hardware;
using AbemCluster.Problems;

namespace AbemCluster.Fields;

/// <summary>
/// A <see cref="FieldSum"/> with mirror planes or several fluids. A target takes the layers of its own region. Their
/// mirror images give there what the layers themselves give at the target's images.
/// </summary>
/// <param name="sum">The targets.</param>
/// <param name="patch">It holds the whole mesh.</param>
internal sealed class RegionFields(FieldSum sum, PatchProblem patch)
{
    /// <summary>Images that agree in so many bits are summed once, as are those of a symmetric grid.</summary>
    private const int Bits = 40;

    private readonly ScatteringProblem problem = patch.Formulation.Problem;
    private readonly Mirrors mirrors = patch.Mesh.Mesh.Mirrors;

    /// <summary>For each density, the scattered field at all targets. All patches call this.</summary>
    public async Task<Complex[][]> SumAsync(Complex[][] densities)
    {
        var values = Array.ConvertAll(densities, _ => new Complex[sum.Targets.Length]);
        foreach (var targets in Enumerable.Range(0, sum.Targets.Length).GroupBy(RegionOf).OrderBy(group => group.Key))
        {
            if (targets.Key != Regions.Solid)
            {
                await AddLayersAsync(densities, targets.Key, [.. targets], values);
            }

            if (targets.Key != Regions.Medium && sum.Kind == FieldKind.Near)
            {
                SubtractIncident([.. targets], values);
            }
        }

        return values;
    }

    /// <summary>No far field lies behind the ground.</summary>
    private int RegionOf(int target) =>
        sum.Kind == FieldKind.Near ? sum.Regions[target]
        : mirrors.Ground.Admit(sum.Targets[target]) ? Regions.Medium
        : Regions.Solid;

    private async Task AddLayersAsync(Complex[][] densities, int region, int[] targets, Complex[][] values)
    {
        var (distinct, places) = await WorkerPool.RunAsync(() => Images(targets));
        var ofImages = new FieldSum(sum.Kind, distinct, sum.Accuracy);
        foreach (var (own, total) in (await ofImages.LayersAsync(patch, densities, region)).Zip(values))
        {
            Complex[] all = ofImages.InOrderAsked(await patch.Mesh.Patches.ConcatenateAsync(own));
            for (int term = 0; term < places.Length; term++)
            {
                var (target, image) = (
                    targets[term / mirrors.Images.Length],
                    mirrors.Images[term % mirrors.Images.Length]
                );
                double lead = sum.Kind == FieldKind.Far ? sum.Targets[target].Dot(image.Shift) : 0;
                total[target] +=
                    IncidentField.Travelled(problem.Wave.Wavenumber, -lead, image.Sign) * all[places[term]];
            }
        }
    }

    /// <summary>The distinct images of some targets, and the place among them of each image of each target.</summary>
    private (Point3[] Distinct, int[] Places) Images(int[] targets)
    {
        double perStep = Math.ScaleB(sum.Kind == FieldKind.Far ? 1 : 1 / problem.Mesh.Diameter, Bits);
        var (distinct, numbers) = (new List<Point3>(), new Dictionary<Point3, int>());
        int[] places =
        [
            .. from target in targets
            from image in mirrors.Images
            select Number(
                sum.Kind == FieldKind.Far ? image.OfVector(sum.Targets[target]) : image.Of(sum.Targets[target])
            ),
        ];
        return ([.. distinct], places);

        int Number(Point3 point)
        {
            Point3 steps = new(
                Math.Round(perStep * point.X),
                Math.Round(perStep * point.Y),
                Math.Round(perStep * point.Z)
            );
            distinct.AddRange(numbers.TryAdd(steps, distinct.Count) ? [point] : []);
            return numbers[steps];
        }
    }

    /// <summary>Outside the medium, the layers give the whole field of a wave that starts in it.</summary>
    private void SubtractIncident(int[] targets, Complex[][] values)
    {
        foreach (var (incident, total) in problem.Excitations.Select(problem.IlluminationBy).Zip(values))
        {
            foreach (int target in incident.Region == Regions.Medium ? targets : [])
            {
                total[target] -= incident.Value(sum.Targets[target]);
            }
        }
    }
}
