using System.CommandLine;
using AbemCluster.Formats.Cases;
using AbemCluster.Formats.Loads;
using AbemCluster.Geometry;
using AbemCluster.Problems;

namespace AbemCluster.CommandLine;

/// <summary>The flags that give the medium, and the condition wherever no group has its own.</summary>
internal sealed class SurfaceFlags(Command command)
{
    private readonly Flag[] conditions =
    [
        new(
            command,
            "--bc",
            "soft|hard",
            "The total pressure, or its normal derivative, vanishes on the surface. Default soft."
        ),
        new(
            command,
            "--impedance",
            "RE[,IM]",
            "Instead of --bc: the pressure over the velocity into the surface, in Pa s/m. A mass has IM < 0."
        ),
        new(command, "--admittance", "RE[,IM]", "Instead of --bc: one over the impedance, in m/(Pa s)."),
        new(
            command,
            "--transfer-impedance",
            "RE[,IM]",
            "Instead of --bc: the surface is a thin fabric or perforate, and this is its jump in pressure over the "
                + "velocity through it, in Pa s/m."
        ),
        new(
            command,
            "--velocity",
            "RE[,IM]",
            "Instead of --bc, or with any of the last three: the surface's peak velocity into the medium, in m/s."
        ),
        new(
            command,
            "--velocity-axis",
            "X,Y[,Z]",
            "The surface moves as a whole along this direction, as a cone does. --velocity defaults to 1."
        ),
        new(
            command,
            "--velocity-field",
            "FILE",
            "The surface moves as a structural model says: CSV, VTU, PVD, Gmsh or Nastran punch. --velocity is then a "
                + "factor."
        ),
        new(
            command,
            "--velocity-table",
            "FILE",
            "The velocity over frequency, as CSV with the columns frequency_hz,re,im."
        ),
        new(command, "--impedance-table", "FILE", "The same for the impedance."),
        new(command, "--admittance-table", "FILE", "The same for the admittance."),
        new(command, "--pressure", "RE[,IM]", "Instead of --bc: the peak pressure on the surface, in Pa."),
        new(
            command,
            "--inside-density",
            "RHO",
            "Instead of --bc: the bodies are of a fluid of this density. Default: the medium's."
        ),
        new(command, "--inside-sound-speed", "C", "The speed of sound in that fluid. Default: the medium's."),
        new(command, "--inside-attenuation", "DB_PER_M", "The loss in that fluid, in dB/m. Default 0."),
    ];

    private readonly Flag deck =
            new(command, "--velocity-mesh", "FILE", "The Nastran deck with the GRIDs of a punch file."),
        unit =
            new(
                command,
                "--velocity-unit",
                string.Join('|', Lengths.Symbols),
                "The unit of length of velocity fields, in their positions and their vectors. Default m."
            ),
        distance =
            new(
                command,
                "--velocity-distance",
                "METRES",
                "How far a velocity field may lie from the surface. Default: 2% of the diagonal of the mesh's box."
            ),
        convention =
            new(
                command,
                $"--{LoadKeys.Convention}",
                "minus|plus",
                "Whether fields and tables are for the time factor exp(-iwt) or exp(+iwt). Default: plus for a punch "
                    + "file, and minus for CSV. Other complex files need it."
            );

    private readonly Flag soundSpeed =
            new(command, "--sound-speed", "C", $"The speed of sound, in m/s. Default {Fluid.Air.SoundSpeed}."),
        density = new(command, "--density", "RHO", $"The fluid's density, in kg/m^3. Default {Fluid.Air.Density}."),
        attenuation = new(command, "--attenuation", "DB_PER_M", "The loss in the medium, in dB/m. Default 0."),
        reference =
            new(
                command,
                "--reference-pressure",
                "PA",
                "The pressure of 0 dB, in Pa. Default 2e-5; under water, 1e-6 is usual."
            );

    public Fluid ReadFluid(ParseResult parsed) =>
        new(density.Positive(parsed) ?? Fluid.Air.Density, soundSpeed.Positive(parsed) ?? Fluid.Air.SoundSpeed)
        {
            ReferencePressure = reference.Positive(parsed) ?? Fluid.Air.ReferencePressure,
            Attenuation = attenuation.Number(parsed) ?? 0,
        };

    public LoadFiles Files(ParseResult parsed) =>
        new(
            (LengthUnit?)unit.OneOf(parsed, Lengths.Symbols) ?? LengthUnit.Metre,
            convention.Choice<TimeConvention>(parsed)
        );

    public double? DistanceLimit(ParseResult parsed) => distance.Positive(parsed);

    /// <summary>Null if no flag gives one.</summary>
    public SurfaceCondition? ReadCondition(ParseResult parsed, LoadFiles files)
    {
        // The flags of a fluid add to each other. Any other overrides all that a case file gives.
        Flag[] typed = Array.FindAll(conditions, flag => parsed.GetResult(flag) is not null);
        bool keepsFluid = Array.TrueForAll(typed, IsOfFluid);
        foreach (var flag in conditions.Where(flag => typed.Length > 0 && !(keepsFluid && IsOfFluid(flag))))
        {
            flag.Preset = null;
        }

        // A case file's deck stays only with its own field, or with another punch file.
        deck.Preset =
            typed.Length == 0
            || typed.Any(flag =>
                flag.HelpName == "FILE" && flag.Text(parsed)!.EndsWith(".pch", StringComparison.OrdinalIgnoreCase)
            )
                ? deck.Preset
                : null;
        ConditionEntry[] entries =
        [
            .. from flag in conditions.Append(deck)
            let text = flag.Text(parsed)
            where text is not null
            select new ConditionEntry(flag.Name[2..], text, flag.Origin(parsed)),
        ];
        return entries is []
            ? null
            : new LoadKeys(entries, files).Read("A case file's [[group]] tables give parts their own conditions.");

        static bool IsOfFluid(Flag flag) => ConditionKeys.IsOfFluid(flag.Name[2..]);
    }
}
