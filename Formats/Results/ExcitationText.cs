using AbemCluster.Equations;
using AbemCluster.Formats.Text;
using AbemCluster.Geometry;
using AbemCluster.Problems;

namespace AbemCluster.Formats.Results;

/// <summary>Excitations and loads in words.</summary>
internal static class ExcitationText
{
    public static string Vector(Point3 vector) => $"({vector.X + 0:G3}, {vector.Y + 0:G3}, {vector.Z + 0:G3})";

    public static string Describe(IncidentField incident) =>
        incident switch
        {
            PlaneWave wave => $"a plane wave along {Vector(wave.Direction)}",
            PointSource source => $"a point source at {Vector(source.Position)} m",
            LoadCase loadCase => $"the load case {SafeText.Quote(loadCase.Name)}",
            _ => "the surface's own motion",
        };

    /// <summary>
    /// A line for each excitation that is a load case, or whose volume flow is not plain from its conditions.
    /// </summary>
    public static IEnumerable<string> Flows(ScatteringProblem problem) =>
        from one in problem.Excitations.Index()
        where one.Item is LoadCase || problem.Loads.Any(load => one.Item.Drives(load) && !load.IsUniform)
        select $"  excitation {one.Index}: {Describe(one.Item)}"
            + (
                one.Item.DrivesSurface
                    ? $", with a volume flow of {ConditionText.Describe(SurfaceLoads.VolumeFlow(problem, one.Index))} "
                        + $"m^{problem.Mesh.Dimension}/s"
                    : ""
            );

    public static string Describe(SurfaceLoad load, string unit)
    {
        string?[] factors = [load.Table?.Name, load.Field?.Name];
        return (
                factors is [null, null]
                    ? $"{ConditionText.Describe(load.Amplitude)} {unit}"
                    : string.Join(
                        " times ",
                        factors
                            .Prepend(load.Amplitude == 1 ? null : ConditionText.Describe(load.Amplitude))
                            .OfType<string>()
                    )
            )
            + (
                load.Field is { } field
                    ? $" ({field.Sites.Count:N0} vectors, at most {field.Distance:G2} m from the surface)"
                    : ""
            )
            + (load.Axis is { } axis ? $" along {Vector(axis)}" : "")
            + (load.Case is { } name ? $" in the case {SafeText.Quote(name)}" : "");
    }
}
