using AbemCluster.Geometry;

namespace AbemCluster.Tests.Core.Geometry;

public sealed class CurveTests
{
    [Fact]
    public void ExtendedBisectionKeepsNeighboursWithinTwiceTheFirstRatio() => Seeded.ForAll(20, random =>
        {
            var first = Shapes.Polygons(
                ([.. CircleSeries.Around(7).Select(corner => random.Scale(0.3, 3) * corner)], random.Next(2) == 0)
            );
            var mesh = first;
            for (int step = 0; step < 25; step++)
            {
                int smallest = Array.IndexOf(mesh.Areas, mesh.Areas.Min());
                var refinement = Bisection.Refine(mesh, [smallest, .. random.Some(mesh.ElementCount, 0.03)]);
                Assert.Equal(2, refinement.Parents.Count(parent => parent == smallest));
                mesh = refinement.Mesh;
                Assert.InRange(
                    ExtendedBisection.SizeRatio(mesh),
                    1,
                    2 * ExtendedBisection.Slack * ExtendedBisection.SizeRatio(first)
                );
            }

            Near.Relative(first.Area, mesh.Area, 1e-13);
            Assert.Equal(first.IsClosed, mesh.IsClosed);
            Assert.InRange(mesh.ElementCount, 32, 400);
        });

    [Fact]
    public void SegmentsInAnyOrderAndSenseGetOutwardNormals() => Seeded.ForAll(10, random =>
        {
            Point3[] corners = CircleSeries.Around(9);
            int[] order = (0..9).Indices();
            random.Shuffle(order);
            Point3[] ends =
            [
                .. order.SelectMany(n =>
                    random.Next(2) == 0
                        ? new[] { corners[n], corners[(n + 1) % 9] }
                        : [corners[(n + 1) % 9], corners[n]]
                ),
            ];

            var mesh = Mesh.FromSegments(ends, (0..18).Indices());

            Assert.Equal((2, 9, true), (mesh.Dimension, mesh.Vertices.Count, mesh.IsClosed));
            Assert.All(mesh.Normals.Zip(mesh.Elements), element =>
                Near.Absolute(1, element.First.Dot(element.Second.Centroid.Unit()), 1e-12)
            );
        });

    [Theory]
    [InlineData(new[] { 0, 2, 1, 3 }, "crosses")]
    [InlineData(new[] { 0, 1, 4, 2 }, "touches")]
    [InlineData(new[] { 0, 1, 0, 4 }, "touches")]
    [InlineData(new[] { 0, 1, 1, 2, 2, 3, 3, 0, 0, 2 }, "branches")]
    [InlineData(new[] { 0, 1, 1, 5 }, "plane z = 0")]
    [InlineData(new[] { 0, 1, 2 }, "not two for each segment")]
    public void WhatIsNoCurveIsRefused(int[] ends, string cause) =>
        Assert.Contains(
            cause,
            Assert
                .Throws<InputException>(() =>
                    Mesh.FromSegments(
                        [default, new(1, 0, 0), new(1, 1, 0), new(0, 1, 0), new(0.5, 0, 0), new(0, 0, 1)],
                        ends
                    )
                )
                .Message
        );
}
