using System.CommandLine;
using AbemCluster.Fields;
using AbemCluster.Formats.Text;
using AbemCluster.Geometry;
using AbemCluster.Problems;

namespace AbemCluster.CommandLine;

/// <summary>The flags that ask for directivity cuts and field planes, and say what surface.vtu holds.</summary>
internal sealed class ViewFlags(Command command)
{
    private const string Axes = "xyz";

    /// <summary>The grid of a plane whose ranges are not given.</summary>
    private static readonly GridSize Grid = new(Margin: 0.5, PerWavelength: 8, Fewest: 101, Most: 401);

    private readonly Flag cuts =
            new(
                command,
                "--cut",
                "xy|X,Y,Z:X,Y,Z",
                "A directivity cut: the far field on a circle that starts at the first axis or direction and passes "
                    + "through the second. May be repeated."
            ),
        planes =
            new(
                command,
                "--plane",
                "z=C[,A:B:N,A:B:N]",
                "A field plane for ParaView at x, y or z = C. Each A:B:N gives N points from A to B along one of the "
                    + "other two axes. May be repeated."
            ),
        surface =
            new(
                command,
                "--surface-vtu",
                "all|none|N",
                "Which excitations surface.vtu holds: all (the default) or the first N. With none, no file is written."
            );

    /// <summary>Reads the views. Where a flag is absent, the earlier value is kept.</summary>
    public Views Read(ParseResult parsed, ScatteringProblem problem, Views before)
    {
        Cut[] circles = cuts.Each(
            parsed,
            "two of the letters x, y and z, or two directions like 1,0,0:0,1,1 that are not parallel",
            text => ToCut(text, problem)
        );
        FieldPlane[] grids = planes.Each(
            parsed,
            $"like z=0 or z=0,-2:2:101,-1:1:51, where each range is {Numbers.RangeRule}",
            text => ToPlane(text, problem)
        );
        return before with
        {
            Cuts = circles is [] ? before.Cuts : circles,
            Planes = grids is [] ? before.Planes : grids,
            SurfaceExcitations = surface.Text(parsed)?.ToLowerInvariant() switch
            {
                null => before.SurfaceExcitations,
                "all" => null,
                "none" => 0,
                _ => surface.Integer(parsed, "all, none or "),
            },
        };
    }

    private static Cut? ToCut(string text, ScatteringProblem problem)
    {
        Point3?[] ways =
            text.Length == 2
                ?
                [
                    .. text.ToLowerInvariant()
                        .Select(letter => Axes.Contains(letter) ? Point3.Axis(Axes.IndexOf(letter)) : (Point3?)null),
                ]
                :
                [
                    .. text.Split(':')
                        .Select(way =>
                            Numbers.List(way) is [var x, var y, var z] ? new Point3(x, y, z) : (Point3?)null
                        ),
                ];
        if (ways is not [{ } first, { } second])
        {
            return null;
        }

        Point3 start = problem.CheckDirection(first),
            across = start.Cross(problem.CheckDirection(second));
        return across.Length > 1e-6 ? new(start, across.Unit().Cross(start)) : null;
    }

    private static FieldPlane? ToPlane(string text, ScatteringProblem problem)
    {
        string[] parts = PlaneFlags.Parts(text);
        if (
            parts is not ([_] or [_, _, _])
            || PlaneFlags.ToPlane(parts[0]) is not { Axis: var normal, Position: var height }
        )
        {
            return null;
        }

        double[][] ranges = Array.ConvertAll(parts[1..], range => Numbers.Series(range) ?? []);
        if (ranges.Any(range => range.Length < 2))
        {
            return null;
        }

        var plane = ranges is []
            ? FieldPlane.Around(problem, normal, height, Grid)
            : FieldPlane.Across(normal, height, axis => Ends(ranges[axis > normal ? axis - 1 : axis]));
        InputException.Unless(
            problem.Mesh.Dimension == 3 || (normal == 2 && height == 0),
            "The only field plane of a 2D mesh is z=0."
        );
        problem.CheckPoint(plane.Corner);
        problem.CheckPoint(plane.Corner + plane.First + plane.Second);
        return plane;

        static (double, double, int) Ends(double[] range) => (range[0], range[^1], range.Length);
    }
}
