using AbemCluster.Geometry;
using AbemCluster.Problems;

namespace AbemCluster.Sweeps;

/// <summary>
/// Finds a few points in every part of the fluids, however narrow. A resonance that hardly radiates changes the outputs
/// only in a narrow band, but its pole shows inside the resonator at wavenumbers far from it.
/// </summary>
internal static class CavityPoints
{
    private const int MostFeet = 4000,
        MostPoints = 200;

    /// <summary>
    /// The centres of balls that touch the surface. A ball is left out if it holds the centre of another.
    /// </summary>
    public static Point3[] Of(ScatteringProblem problem)
    {
        var (mesh, found) = (problem.Mesh, new List<int>());
        var tree = new BoxTree(mesh.ElementCount, element => mesh.Map.Bounds(mesh.Elements[element]), mesh.Bounds);
        TouchingBall[] balls =
        [
            .. from element in Indexing.Spread(mesh.ElementCount, MostFeet)
            let foot = mesh.Centre(element)
            from side in problem.ElementsClosed[element] && !problem.HasFluidBodies
                ? [problem.ElementSides[element]]
                : (int[])[1, -1]
            select TouchingBall.Of(mesh, foot.Position, side * foot.Normal, box => tree.Find(box, found)),
        ];
        List<Point3> kept = [];
        foreach (
            var (ball, region) in balls
                .Zip(problem.Regions.At(Array.ConvertAll(balls, ball => ball.Centre)))
                .OrderByDescending(one => one.First.Radius)
        )
        {
            if (region != Regions.Solid && kept.TrueForAll(point => (point - ball.Centre).Length > 0.9 * ball.Radius))
            {
                kept.Add(ball.Centre);
            }
        }

        return Array.ConvertAll(Indexing.Spread(kept.Count, MostPoints), index => kept[index]);
    }
}
