using AbemCluster.Adaptivity;
using AbemCluster.Geometry;

namespace AbemCluster.Grains.Messages;

/// <summary>A <see cref="Job"/>.</summary>
[GenerateSerializer]
[Immutable]
internal sealed record JobMessage(ProblemMessage Problem, Json Options, Packed Directions, Packed Points)
{
    public static JobMessage Of(Job job) =>
        new(ProblemMessage.Of(job.Problem), Json.Of(job.Options), Packed.Of(job.Directions), Packed.Of(job.Points));

    public Job ToJob() =>
        new(Problem.ToProblem(), Options.To<SolverOptions>(), Directions.To<Point3>(), Points.To<Point3>());
}
