using AbemCluster.Equations;
using AbemCluster.Geometry;
using AbemCluster.Problems;

namespace AbemCluster.Fields;

/// <summary>
/// Head-related transfer functions, by reciprocity. The pressure at an ear from a source at x is the pressure at x when
/// the ear has that source's volume flow. It is divided by the pressure that the source makes at the origin, with no
/// head.
/// </summary>
internal static class Ears
{
    /// <summary>Those of the two load cases.</summary>
    public static string[] Names => ["left ear", "right ear"];

    public static int Excitation(ScatteringProblem problem, int ear) =>
        problem.Excitations.Index().First(one => (one.Item as LoadCase)?.Name == Names[ear]).Index;

    /// <summary>The transfer function for a source at each target, which is a direction or a point.</summary>
    public static Complex[] TransferFunctions(
        ScatteringProblem problem,
        int ear,
        FieldKind kind,
        Point3[] targets,
        Complex[] scattered
    )
    {
        var (excitation, k) = (Excitation(problem, ear), problem.Wave.Wavenumber);
        var strength = problem.Excitations[excitation].Sources is [var source]
            ? source.Strength
            : SourceStrength.OfVolumeVelocity(SurfaceLoads.VolumeFlow(problem, excitation), problem.Fluid);
        var free = problem.IlluminationBy(new PointSource(default) { Strength = strength }) with
        {
            Region = Regions.Medium,
            Wavenumber = k,
            Images = [Reflection.Identity],
        };
        return kind == FieldKind.Far
            ?
            [
                .. TotalField
                    .Far(problem, excitation, targets, scattered)
                    .Zip(targets, (value, way) => value / free.FarField(way)),
            ]
            :
            [
                .. TotalField
                    .Near(problem, excitation, targets, scattered)
                    .Zip(targets, (value, point) => value / free.Value(point)),
            ];
    }

    /// <summary>The middle of an ear's surface, or its source.</summary>
    public static Point3 Position(ScatteringProblem problem, int ear)
    {
        var (mesh, parts) = (problem.Mesh, problem.Parts);
        int[] own = Array.FindAll((0..mesh.ElementCount).Indices(), element =>
            parts.Conditions[parts.OfElement[element]].Loads.Any(load => load.Case == Names[ear])
        );
        var moment = own.Aggregate(default(Point3), (sum, element) =>
            sum + (mesh.TrueAreas[element] * mesh.Centre(element).Position)
        );
        return problem.Excitations[Excitation(problem, ear)].Sources is [var source]
            ? source.Position
            : 1 / own.Sum(element => mesh.TrueAreas[element]) * moment;
    }

    /// <summary>Directions at every 5 degrees of azimuth and 10 of elevation. Each pole comes once.</summary>
    public static Point3[] UsualDirections() =>
        [
            .. from ring in Enumerable.Range(-9, 19)
            from step in Enumerable.Range(0, Math.Abs(ring) == 9 ? 1 : 72)
            select Directions.FromDegrees(5 * step, 10 * ring),
        ];
}
