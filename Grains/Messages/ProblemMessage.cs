using AbemCluster.Geometry;
using AbemCluster.Problems;

namespace AbemCluster.Grains.Messages;

/// <summary>A <see cref="ScatteringProblem"/>, exact to the last bit.</summary>
[GenerateSerializer]
[Immutable]
internal sealed record ProblemMessage(
    Packed Vertices,
    Packed Corners,
    int Surface,
    double Wavenumber,
    int Condition,
    Packed Directions
)
{
    public static ProblemMessage Of(ScatteringProblem problem) =>
        new(
            Packed.Of(problem.Mesh.Positions),
            Packed.Of(problem.Mesh.AllCorners),
            (int)problem.Mesh.Surface,
            problem.Wavenumber,
            (int)problem.Condition,
            Packed.Of<Point3>([.. problem.Excitations.Cast<PlaneWave>().Select(wave => wave.GivenDirection)])
        );

    public ScatteringProblem ToProblem() =>
        new(
            new Mesh(Vertices.To<Point3>(), Corners.To<int>(), (CurvedSurface)Surface),
            Wavenumber,
            (BoundaryCondition)Condition,
            [.. Directions.To<Point3>().Select(direction => new PlaneWave(direction))]
        );
}
