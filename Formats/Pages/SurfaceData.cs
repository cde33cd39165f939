using System.Text.Json.Nodes;
using AbemCluster.Formats.Results;
using AbemCluster.Geometry;
using AbemCluster.Problems;
using AbemCluster.Spooling;
using static AbemCluster.Formats.Pages.Base64Arrays;

namespace AbemCluster.Formats.Pages;

/// <summary>
/// What a report shows of the mesh. An element that is curved or of a higher degree is drawn in flat pieces, with the
/// field at their corners. Any other is one piece, with the field's mean.
/// </summary>
internal static class SurfaceData
{
    /// <summary>A browser would need gigabytes for more.</summary>
    private const int MostPieces = 1_000_000;

    /// <summary>A picture with this many pieces still turns smoothly. It gets more only to show the degree.</summary>
    private const int UsualPieces = 60_000;

    /// <summary>A polynomial's side is cut into this many pieces for each of its degrees.</summary>
    private const int CutsPerDegree = 3;

    /// <summary>A curve has a dot on each piece, and this many dots look like a line.</summary>
    private const int DotsOnCurve = 800;

    /// <summary>None if the mesh is too large.</summary>
    public static JsonObject? Of(SurfaceRuns surface)
    {
        var (level, problem, mesh) = (surface.Level.Mesh, surface.Level.Problem, surface.Level.Problem.Mesh);
        if (level.ElementCount > MostPieces)
        {
            return null;
        }

        int cuts = Cuts(surface);
        Point3[]? nodes = cuts > 1 ? ElementPolynomial.Lattice(mesh.Dimension - 1, cuts) : null;
        var points = nodes is null ? level.Lists.Positions : surface.PositionsAt(nodes).Spooled();

        // Coordinates count from the middle, where single precision keeps the most of them.
        Point3 middle = mesh.Bounds.Centre;
        return new()
        {
            ["dimension"] = mesh.Dimension,
            ["cuts"] = cuts,
            ["middle"] = new JsonArray(middle.X, middle.Y, middle.Z),
            ["coordinates"] = new JsonArray([
                .. Enumerable.Range(0, 3).Select(axis => Floats(points.Select(point => point[axis] - middle[axis]))),
            ]),
            ["corners"] = Integers(level.Lists.Corners.ToArray()),
            ["indicator"] = Floats(surface.Level.Indicators),
            ["size"] = Floats(
                surface.Problems.SelectMany(run => run.Mesh.Elements, (_, element) => element.LongestEdge)
            ),
            ["pressure"] = problem.ConditionsInUse.All(condition => condition.Kind == ConditionKind.Soft)
                ? null
                : Moduli(surface.Pressure(0, nodes)),
            ["density"] = Moduli(surface.Density(0, nodes)),
        };

        static JsonNode Moduli(IEnumerable<Complex> values) => Floats(values.Select(value => value.Magnitude));
    }

    /// <summary>Into how many pieces each side of an element is cut. A piece's bulge falls as their square.</summary>
    private static int Cuts(SurfaceRuns surface)
    {
        var (problem, mesh) = (surface.Level.Problem, surface.Level.Problem.Mesh);
        if (!mesh.IsCurved && problem.Degree == 0)
        {
            return 1;
        }

        double bulge = surface.Problems.Max(run => run.Mesh.Elements.Max(element => run.Mesh.Map.Bulge(element))),
            wanted = Math.Max(CutsPerDegree * (problem.Degree + 1), Math.Sqrt(bulge / Outline.Tolerance(mesh))),
            allowed = Math.Min(Math.Max(Giving(UsualPieces), problem.Degree + 1), Giving(MostPieces));
        return (int)Math.Min(allowed, Math.Ceiling(Math.Max(wanted, mesh.Dimension == 2 ? Giving(DotsOnCurve) : 0)));

        double Giving(double pieces) => Mesh.SizeOf(pieces / surface.Level.Mesh.ElementCount, mesh.Dimension);
    }
}
