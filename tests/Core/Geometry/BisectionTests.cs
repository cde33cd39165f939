using AbemCluster.Geometry;

namespace AbemCluster.Tests.Core.Geometry;

public sealed class BisectionTests
{
    [Fact]
    public void RefinementKeepsConformityAreaAndShapeFromAnyInitialMesh() => Seeded.ForAll(30, random =>
        {
            var mesh = WithRandomRefinementEdges(random.Body(refinements: 1), random);
            var (area, volume) = (mesh.Area, mesh.Volume());

            // Bisection makes only the shapes that the first two bisections make.
            double worstShape = Math.Max(
                WorstShape(mesh),
                Math.Max(WorstShape(mesh.Refined(1)), mesh.Elements.Max(WorstSon))
            );
            for (int step = 0; step < 14; step++)
            {
                int[] marked = [0, .. random.Some(mesh.ElementCount, 8.0 / mesh.ElementCount)];
                var (fine, parents, _) = Bisection.Refine(mesh, marked);

                AssertConforming(fine);
                Near.Relative(area, fine.Area, 1e-12);
                Near.Relative(volume, fine.Volume(), 1e-12);
                Assert.InRange(WorstShape(fine), 0, worstShape * (1 + 1e-9));
                Assert.All(marked, element => Assert.InRange(parents.Count(parent => parent == element), 2, 4));
                Assert.All(parents.Index(), son =>
                    Assert.InRange(mesh.Elements[son.Item].DistanceTo(fine.Elements[son.Index].Centroid), 0, 1e-12)
                );
                mesh = fine;
            }
        });

    [Fact]
    public void TheClosureHalvesOnlyEdgesThatItMust() => Seeded.ForAll(30, random =>
        {
            var mesh = WithRandomRefinementEdges(random.Body(refinements: 2), random);
            int[] marked = random.Some(mesh.ElementCount, 0.05);
            int[][] edgesOf =
            [
                .. Enumerable
                    .Range(0, mesh.ElementCount)
                    .Select(e => Enumerable.Range(3 * e, 3).Select(mesh.Edges.EdgeOf).ToArray()),
            ];
            HashSet<int> needed = [.. marked.Select(element => edgesOf[element][0])];
            while (
                edgesOf.FirstOrDefault(edges => edges.Any(needed.Contains) && !needed.Contains(edges[0])) is { } hanging
            )
            {
                needed.Add(hanging[0]);
            }

            Assert.Equal(needed.Order().Select(mesh.Edges.Ends), Bisection.Refine(mesh, marked).HalvedEdges);
        });

    [Fact]
    public void AUniformStepGivesFourSonsOfEqualArea()
    {
        var coarse = Shapes.LShape();
        var (fine, parents, _) = Bisection.RefineUniformly(coarse);

        Assert.Equal((56, 224), (coarse.ElementCount, fine.ElementCount));
        Assert.Equal((22, 6), (coarse.Area, Math.Round(coarse.Volume(), 12)));
        Assert.Equal(parents.Select(parent => coarse.Areas[parent] / 4), fine.Areas);
        AssertConforming(fine);
    }

    [Fact]
    public void TheSpheresNewVerticesLieOnIt()
    {
        var mesh = Shapes.Sphere().Refined(3);

        Assert.Equal(32 * 64, mesh.ElementCount);
        Assert.All(mesh.Vertices, vertex => Near.Absolute(1, vertex.Length, 1e-15));
        Near.Relative(4 * Math.PI / 3, mesh.Volume(), 1e-2);
    }

    /// <summary>
    /// On a closed, oriented, conforming surface each side has exactly one twin that runs the other way.
    /// </summary>
    private static void AssertConforming(Mesh mesh)
    {
        int[] corners = mesh.AllCorners.ToArray();
        HashSet<(int From, int To)> sides = [.. corners.Select((from, side) => (from, corners[mesh.Edges.End(side)]))];
        Assert.Equal(corners.Length, sides.Count);
        Assert.All(sides, side => Assert.Contains((side.To, side.From), sides));
        Assert.Equal(2, mesh.Vertices.Distinct().Count() - (sides.Count / 2) + mesh.ElementCount);
    }

    private static Mesh WithRandomRefinementEdges(Mesh mesh, Random random) =>
        new(
            [.. mesh.Vertices],
            [
                .. mesh
                    .AllCorners.ToArray()
                    .Chunk(3)
                    .SelectMany(corners => corners.Concat(corners).Skip(random.Next(3)).Take(3)),
            ]
        );

    private static double Shape(Simplex element) => element.Radius * element.Radius / element.AreaVector.Length;

    private static double WorstShape(Mesh mesh) => mesh.Elements.Max(Shape);

    private static double WorstSon(Simplex element) =>
        new[] { element.A, element.B }.Max(kept =>
            Shape(Simplex.Triangle(kept, 0.5 * (element.A + element.B), element.C))
        );
}
