using AbemCluster.Geometry;
using AbemCluster.Parallel;

namespace AbemCluster.Tests.Core.Geometry;

public sealed class SharedOrderTests
{
    /// <summary>The points crowd towards a corner, and a lattice gives many of them equal coordinates.</summary>
    [Fact]
    public Task PatchesFindTheOrderAndTheRunsOfOneProcess() => Seeded.ForAllAsync(12, async random =>
        {
            var (count, longest, size) = (random.Next(1, 15_000), random.Next(1, 200), random.Next(2, 12));
            Point3[] points =
            [
                .. Enumerable.Range(0, count).Select(_ => OnLattice(random.Scale(1e-2, 1) * random.Point())),
            ];
            var parts = Part.InProportion([.. Enumerable.Range(0, size).Select(_ => random.Scale(1e-3, 1))]);

            var found = await SharedOperator.OnAllAsync(size, patches =>
            {
                Range own = new Part(patches.Rank, size).Of(count);
                patches.Parts = parts;
                return SharedOrder.OfAsync(points[own], own.Start.Value, count, longest, patches);
            });

            var plain = new SpatialOrder(points);
            Assert.Equal(plain.Items, found.SelectMany(own => own.Points));
            Assert.Equal(
                parts.Select(part => part.Of(plain.Runs(longest), run => run.Length).Select(run => run.Length)),
                found.Select(own => own.RunLengths)
            );
        });

    private static Point3 OnLattice(Point3 point) =>
        new(Math.Round(point.X, 2), Math.Round(point.Y, 3), Math.Round(0.5 * point.Z, 1));
}
