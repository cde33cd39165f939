using AbemCluster.Adaptivity;
using AbemCluster.Geometry;

namespace AbemCluster.Formats.Results;

/// <summary>Values at targets: all excitations for the first target, then for the second, and so on.</summary>
internal sealed record FieldTable(Point3[] Targets, Complex[] Values);

/// <summary>Everything that goes into a result folder.</summary>
/// <param name="Job">A job with a solved level.</param>
/// <param name="Fields">Its fields.</param>
/// <param name="Notes">The repairs and warnings that the user was shown.</param>
/// <param name="Checkpoint">The file, within the folder, that holds its solution.</param>
internal sealed record RunRecord(Job Job, Fields Fields, IReadOnlyList<string> Notes, string Checkpoint)
{
    public Solution Solution { get; } = Job.Solution;

    public FieldTable FarField => new(Job.Directions, Fields.Far);

    public FieldTable Field => new(Job.Points, Fields.Near);
}
