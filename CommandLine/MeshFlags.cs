using System.CommandLine;
using AbemCluster.Geometry;
using AbemCluster.Geometry.Smoothing;

namespace AbemCluster.CommandLine;

/// <summary>The flags that say how a mesh file is taken.</summary>
internal sealed class MeshFlags(Command command)
{
    private readonly Flag unit =
            new(
                command,
                "--unit",
                string.Join('|', Lengths.Symbols),
                "The unit of the mesh's coordinates. Everything else, results included, is in metres. Default m, or "
                    + "the unit that a CAD file states."
            ),
        surface =
            new(
                command,
                "--surface",
                "auto|flat|smooth",
                "auto follows a CAD surface or a file's curved elements, flat makes facets of them, and smooth also "
                    + "rounds facets. Default auto for CAD, and for a run to a tolerance that states no degree; else "
                    + "flat."
            ),
        creaseAngle =
            new(
                command,
                "--crease-angle",
                "DEG",
                "With --surface smooth, an edge stays sharp if the normals of its facets differ by more than this. "
                    + $"Default {SmoothSurface.DefaultCreaseAngle}."
            );

    /// <summary>The mesh as a run with no tolerance takes it.</summary>
    public Mesh Read(ParseResult parsed, MeshInput input) => Read(parsed, input, null, toTolerance: false).Mesh;

    /// <param name="parsed">The command line.</param>
    /// <param name="input">What the user named.</param>
    /// <param name="degree">The degree, if the user stated a number.</param>
    /// <param name="toTolerance">Whether the run has a tolerance.</param>
    public (Mesh Mesh, SurfaceTreatment Surface) Read(
        ParseResult parsed,
        MeshInput input,
        int? degree,
        bool toTolerance
    )
    {
        var given = Unit(parsed);
        var (stated, angle) = (surface.Choice<SurfaceTreatment>(parsed), CreaseAngle(parsed));
        var chosen = stated ?? Default(input, degree, toTolerance, dimension: 3);
        var mesh = input.Load(curved: chosen != SurfaceTreatment.Flat);

        // The dimension is known only once the mesh is read.
        if (stated is null && Default(input, degree, toTolerance, mesh.Dimension) != chosen)
        {
            (chosen, mesh) = (SurfaceTreatment.Flat, mesh.IsCurved ? input.Load(curved: false) : mesh);
        }

        mesh = given is { } from && !mesh.StatesUnit(from) ? mesh.ToMetres(from) : mesh;
        return (angle is { } degrees ? mesh.Smoothed(degrees) : mesh, chosen);
    }

    public bool StatesFlat(ParseResult parsed) => surface.Choice<SurfaceTreatment>(parsed) == SurfaceTreatment.Flat;

    public LengthUnit? Unit(ParseResult parsed) => (LengthUnit?)unit.OneOf(parsed, Lengths.Symbols);

    /// <summary>In degrees; null unless the surface is smoothed.</summary>
    public double? CreaseAngle(ParseResult parsed)
    {
        if (surface.Choice<SurfaceTreatment>(parsed) != SurfaceTreatment.Smooth)
        {
            // Another surface on the command line overrides a case file's smooth one, with its angle.
            creaseAngle.Preset = parsed.GetResult(surface) is null ? creaseAngle.Preset : null;
            return creaseAngle.Text(parsed) is null
                ? null
                : throw new InputException("--crease-angle needs --surface smooth.");
        }

        double angle = creaseAngle.Number(parsed) ?? SmoothSurface.DefaultCreaseAngle;
        return angle is > 0 and < 180
            ? angle
            : throw new InputException($"--crease-angle must be between 0 and 180 degrees, but is '{angle}'.");
    }

    /// <summary>
    /// A run that states its degree, or has no tolerance, keeps the flat elements that release 0.1.0 gave it. That
    /// release had no CAD files and no degree 3 in 3D, and its sphere and circle spoil any degree above 0.
    /// </summary>
    private static SurfaceTreatment Default(MeshInput input, int? degree, bool toTolerance, int dimension) =>
        (toTolerance && (degree is null || (degree > 0 && input.IsRound)))
        || input.IsCad
        || (degree, dimension) == (3, 3)
            ? SurfaceTreatment.Auto
            : SurfaceTreatment.Flat;
}
