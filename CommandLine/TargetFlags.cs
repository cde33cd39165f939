using System.CommandLine;
using AbemCluster.Formats;
using AbemCluster.Geometry;
using AbemCluster.Problems;

namespace AbemCluster.CommandLine;

/// <summary>
/// The flags that say where the field is wanted. Each reads its file, and gives null if it is absent.
/// </summary>
internal sealed class TargetFlags(Command command, string defaultDirections)
{
    private readonly Flag farField =
            new(
                command,
                "--far-field",
                "FILE",
                $"CSV with the columns x,y[,z]: directions. Default: {defaultDirections}."
            ),
        points = new(command, "--points", "FILE", "CSV with the columns x,y[,z]: points for the field.");

    public Point3[]? Directions(ParseResult parsed, ScatteringProblem problem) =>
        farField.Text(parsed) is { } file ? PointFile.Read(file, problem.Mesh.Dimension, problem.CheckDirection) : null;

    public Point3[]? Points(ParseResult parsed, ScatteringProblem problem) =>
        points.Text(parsed) is { } file ? PointFile.Read(file, problem.Mesh.Dimension, problem.CheckPoint) : null;
}
