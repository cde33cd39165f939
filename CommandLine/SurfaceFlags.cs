using System.CommandLine;
using AbemCluster.Formats.Cases;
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

    public SurfaceCondition ReadCondition(ParseResult parsed)
    {
        // The flags of a fluid add to each other. Any other overrides all that a case file gives.
        Flag[] typed = Array.FindAll(conditions, flag => parsed.GetResult(flag) is not null);
        bool keepsFluid = Array.TrueForAll(typed, IsOfFluid);
        foreach (var flag in conditions.Where(flag => typed.Length > 0 && !(keepsFluid && IsOfFluid(flag))))
        {
            flag.Preset = null;
        }

        ConditionEntry[] entries =
        [
            .. from flag in conditions
            let text = flag.Text(parsed)
            where text is not null
            select new ConditionEntry(flag.Name[2..], text, flag.Origin(parsed)),
        ];
        return entries is []
            ? new(ConditionKind.Soft)
            : ConditionKeys.Read(entries, "A case file's [[group]] tables give parts their own conditions.");

        static bool IsOfFluid(Flag flag) => ConditionKeys.IsOfFluid(flag.Name[2..]);
    }
}
