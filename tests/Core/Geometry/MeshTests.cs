using AbemCluster.Geometry;

namespace AbemCluster.Tests.Core.Geometry;

public sealed class MeshTests
{
    private static readonly Point3[] Corners =
    [
        default,
        new(1, 0, 0),
        new(0, 1, 0),
        new(0, 0, 1),
        new(2, 0, 0),
        new(double.NaN, 0, 0),
        new(1, 1, 1),
    ];

    [Fact]
    public void ASoupOfFlippedAndCrackedTrianglesBecomesOutwardBodies() => Seeded.ForAll(20, random =>
        {
            var body = random.Body(refinements: 2);
            Point3[][] triangles =
            [
                .. from shift in new[] { default, new Point3(3, 0, 0) }
                from element in body.Elements
                select new[] { element.A + shift, element.B + shift, element.C + shift },
            ];
            random.Shuffle(triangles);
            Array.ForEach(triangles, triangle => random.Shuffle(triangle));
            Point3[] vertices =
            [
                .. triangles.SelectMany(triangle => triangle).Select(vertex => vertex + (1e-8 * random.Point())),
            ];

            var mesh = Mesh.FromTriangles(vertices, [.. Enumerable.Range(0, vertices.Length), 0, 2, 1]);

            Assert.True(mesh.IsClosed);
            Assert.Equal((2 * body.ElementCount, 2 * body.Vertices.Count), (mesh.ElementCount, mesh.Vertices.Count));
            Near.Relative(2 * body.Volume(), mesh.Volume(), 1e-6);
            Assert.Equal(["Repeated", "Vertices", "Triangles"], mesh.Repairs.Select(repair => repair.Split(' ')[0]));
            Assert.All(mesh.Elements, t =>
                Assert.True(1.000001 * (t.B - t.A).Length >= Math.Max((t.C - t.A).Length, (t.C - t.B).Length))
            );
        });

    [Theory]
    [InlineData("no triangles")]
    [InlineData("not three for each", 0, 1)]
    [InlineData("names vertex 9", 0, 1, 9)]
    [InlineData("must be finite", 0, 1, 5)]
    [InlineData("or no area", 0, 1, 4)]
    [InlineData("not a manifold", 0, 1, 2, 0, 1, 3, 0, 2, 3, 1, 2, 3, 1, 2, 6, 1, 3, 6, 2, 3, 6)]
    [InlineData("only one side", 0, 1, 2, 1, 2, 3, 2, 3, 6, 3, 6, 0, 6, 0, 1)]
    public void WhatIsNoSurfaceIsRefusedWithItsCause(string cause, params int[] corners) =>
        Assert.Contains(cause, Assert.Throws<InputException>(() => Mesh.FromTriangles(Corners, corners)).Message);
}
