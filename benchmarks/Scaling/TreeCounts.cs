using AbemCluster.Geometry;
using AbemCluster.Parallel;
using AbemCluster.Summation;
using AbemCluster.Summation.Multipole;

namespace AbemCluster.Benchmarks.Scaling;

/// <summary>
/// What one plane-wave sum on a sphere costs, as the solver's own planner divides it among some patches. Nothing is
/// summed, so the sphere may be far too large for this machine.
/// </summary>
/// <param name="Work">The translations of one direction on all patches, with interpolations counted in those.</param>
/// <param name="MostWork">The same on the busiest patch.</param>
/// <param name="MostBytes">The most bytes of patterns that a patch sends or receives.</param>
/// <param name="Exchanges">The exchanges of patterns.</param>
internal sealed record TreeCounts(double Work, double MostWork, double MostBytes, int Exchanges)
{
    /// <summary>That of the large levels of a run to 1%.</summary>
    private const double Tolerance = 2e-3;

    /// <param name="wavelengths">The sphere's diameter.</param>
    /// <param name="patches">The number of patches.</param>
    public static async Task<TreeCounts> OfAsync(double wavelengths, int patches)
    {
        var (settings, communicators) = (MultipoleSettings.For(Tolerance).First(), new ThreadCommunicators(patches));
        double k = Math.PI * wavelengths;
        var boxes = BoxGrid.Around(new(new(-1, -1, -1), new(1, 1, 1)), settings.LeafSide(k), settings.Gap);
        TreeCounts[] each = await FailTogether.RunAsync(
            patches,
            async (rank, _) =>
            {
                var points = await Task.Run(() => Leaves(boxes, new(rank, patches)), CancellationToken.None);
                var sum = new FarSum(boxes, settings, k, new Accuracy(Tolerance, Tolerance, SinglePrecision: true))
                {
                    Patches = new(communicators[rank]),
                };
                return Of((await sum.PlanAsync(points, points)).Levels, rank);
            },
            CancellationToken.None
        );
        return new(
            each.Sum(one => one.Work),
            each.Max(one => one.Work),
            each.Max(one => one.MostBytes),
            each[0].Exchanges
        );
    }

    private static TreeCounts Of(MultipoleLevel[] levels, int rank)
    {
        // Each of about four children is interpolated on the way up, and again on the way down.
        double work = levels.Sum(level =>
            level.Grid.RowLength
            * (
                ((double)level.Translated.Pairs.Length * level.Lists.All.Length)
                + (8 * MultipoleTree.InterpolationCost * level.Pairs.Length * level.Sources.Length)
            )
        );
        var routes = (
            from level in levels
            from route in new[] { level.Outward, level.Back, level.Downward }.OfType<PatternRoute>()
            select (level.Grid, route)
        ).ToArray();
        return new(work, work, Math.Max(Bytes(route => route.Sends), Bytes(route => route.Receives)), routes.Length);

        double Bytes(Func<PatternRoute, PatternLink[]> links) =>
            routes.Sum(one =>
                (double)sizeof(float)
                * one.Grid.RowLength
                * links(one.route).Where(link => link.Rank != rank).Sum(link => link.Rows)
            );
    }

    /// <summary>One point in each leaf that a band of the unit sphere meets, from a Fibonacci lattice.</summary>
    private static BoxedPoints Leaves(BoxGrid boxes, Part band)
    {
        const int PointsPerLeafFace = 16;
        int count = (int)(PointsPerLeafFace * 4 * Math.PI / (boxes.Side * boxes.Side));
        Range run = band.Of(count);
        Point3[] points = [.. Enumerable.Range(run.Start.Value, run.Length).Select(At).DistinctBy(boxes.LeafOf)];
        return new(points, points, Array.ConvertAll(points, boxes.LeafOf));

        Point3 At(int index)
        {
            double z = 1 - (((2.0 * index) + 1) / count),
                radius = Math.Sqrt(1 - (z * z));
            var (sine, cosine) = double.SinCosPi((3 - Math.Sqrt(5)) * index);
            return new(radius * cosine, radius * sine, z);
        }
    }
}
