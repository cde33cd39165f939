using System.CommandLine;
using AbemCluster.Geometry;
using AbemCluster.Problems;

namespace AbemCluster.CommandLine;

/// <summary>The flags that say what is solved on a mesh.</summary>
internal sealed class ProblemFlags(Command command)
{
    private const double SpeedOfSoundInAir = 343;

    private readonly Flag wavenumber =
            new(command, "--k", "K", "The wavenumber, in radians per metre. 0 is Laplace's equation."),
        frequency = new(command, "--frequency", "HZ", "The frequency, instead of --k."),
        soundSpeed =
            new(command, "--sound-speed", "C", $"In metres per second, with --frequency. Default {SpeedOfSoundInAir}."),
        condition =
            new(
                command,
                "--bc",
                "soft|hard",
                "The total pressure, or its normal derivative, vanishes on the surface. Default soft."
            ),
        direction =
            new(
                command,
                "--direction",
                "X,Y[,Z]",
                "The way a plane wave travels. May be repeated. Default 1,0,0, unless there is a source."
            ),
        source = new(command, "--source", "X,Y[,Z]", "A point source, whose field is the kernel G. May be repeated."),
        side = new(command, "--side", "exterior|interior", "Where the field is sought. Default exterior."),
        formulation =
            new(
                command,
                "--formulation",
                "first-kind|direct",
                "The indirect equation, which is the default, or that of Green's formula."
            ),
        degree =
            new(
                command,
                "--degree",
                "P",
                "Of the density if soft, and one less than that if hard: 0 to 4 in 2D, 0 to 2 in 3D. Default 0."
            );

    /// <summary>Checks what it can before the mesh is loaded. Plane waves are counted before sources.</summary>
    public ScatteringProblem Read(ParseResult parsed, Func<Mesh> loadMesh)
    {
        var (k, surface) = (
            ReadWavenumber(parsed),
            condition.Choice<BoundaryCondition>(parsed) ?? BoundaryCondition.Soft
        );
        var (where, equation, order) = (
            side.Choice<Side>(parsed) ?? Side.Exterior,
            formulation.Choice<Equation>(parsed) ?? Equation.FirstKind,
            degree.Integer(parsed) ?? 0
        );
        var mesh = loadMesh();
        IncidentField[] excitations =
        [
            .. direction.Vectors(parsed, mesh.Dimension).Select(vector => new PlaneWave(vector)),
            .. source.Vectors(parsed, mesh.Dimension).Select(place => new PointSource(place, mesh.Dimension)),
        ];
        var problem = new ScatteringProblem(
            mesh,
            k,
            surface,
            excitations is [] ? [new PlaneWave(Point3.Axis(0))] : excitations
        )
        {
            Side = where,
            Equation = equation,
            Degree = order,
        };
        problem.Validate();
        return problem;
    }

    /// <summary>Either way to give the wave, on the command line, overrides both in a case file.</summary>
    private double ReadWavenumber(ParseResult parsed)
    {
        if (parsed.GetResult(wavenumber) is not null)
        {
            (frequency.Preset, soundSpeed.Preset) = (null, null);
        }

        wavenumber.Preset = parsed.GetResult(frequency) is null ? wavenumber.Preset : null;
        return (wavenumber.Number(parsed), frequency.Positive(parsed), soundSpeed.Positive(parsed)) switch
        {
            ({ } k, null, null) => k,
            (null, { } hertz, var speed) => 2 * Math.PI * hertz / (speed ?? SpeedOfSoundInAir),
            (null, null, _) => throw new InputException(
                "Give the wavenumber with --k, or the frequency with --frequency."
            ),
            _ => throw new InputException("--k cannot be combined with --frequency or --sound-speed."),
        };
    }
}
