using System.CommandLine;
using AbemCluster.Formats.Cases;
using AbemCluster.Geometry;
using AbemCluster.Problems;

namespace AbemCluster.CommandLine;

/// <summary>The flags that say what is solved on a mesh.</summary>
internal sealed class ProblemFlags(Command command)
{
    private readonly Flag wavenumber =
            new(
                command,
                "--k",
                "K",
                "The wavenumber, in radians per metre; 0 gives Laplace's equation. For a sweep, give a list such as "
                    + "1,2,4 or a range FROM:TO:COUNT."
            ),
        frequency = new(command, "--frequency", "HZ", "The frequency in hertz, or a sweep, instead of --k.");

    private readonly SurfaceFlags surface = new(command);
    private readonly PlaneFlags planes = new(command);

    private readonly Flag direction =
            new(
                command,
                "--direction",
                "X,Y[,Z]",
                "The direction in which a plane wave travels. May be repeated. Default 1,0,0, if there is no other "
                    + "excitation."
            ),
        monostatic =
            new(
                command,
                "--monostatic",
                "FROM:TO:COUNT",
                "Plane waves that come from these azimuths, in degrees from x towards y."
            ),
        source = new(command, "--source", "X,Y[,Z]", "A point source, whose field is the kernel G. May be repeated."),
        side = new(command, "--side", "exterior|interior", "Where the field is sought. Default exterior."),
        formulation =
            new(
                command,
                "--formulation",
                "auto|first-kind|direct|combined",
                "The integral equation. Default auto, which is safe at every k: first-kind far from resonances, "
                    + "else combined."
            ),
        degree =
            new(
                command,
                "--degree",
                "auto|P",
                "Polynomial degree: 0 to 4 in 2D, 0 to 3 in 3D. With 0, a soft surface has constant elements and a "
                    + "hard one linear elements. auto takes the degree that reaches the tolerance soonest. Default "
                    + "auto for a run to a tolerance with --formulation auto and without --surface flat, else 0."
            );

    /// <summary>
    /// Reads the problem, and checks what it can before the mesh is loaded. The excitations are in this order: plane
    /// waves, sources, the surface's drive.
    /// </summary>
    /// <param name="parsed">The command line.</param>
    /// <param name="groups">The conditions of a case file's groups.</param>
    /// <param name="toTolerance">Whether the run has a tolerance.</param>
    /// <param name="statesFlat">Whether the user asked for flat elements, which keep degree 0 by default.</param>
    /// <param name="loadMesh">Reads the mesh, given the wavenumbers and the conditions.</param>
    /// <returns>The problem at its first wavenumber, and the list of all wavenumbers.</returns>
    public (ScatteringProblem Problem, double[] Wavenumbers) Read(
        ParseResult parsed,
        SurfaceCondition[] groups,
        bool toTolerance,
        bool statesFlat,
        Func<double[], SurfaceCondition[], Mesh> loadMesh
    )
    {
        var (fluid, mirrors) = (surface.ReadFluid(parsed), planes.Read(parsed));
        var rest = ConditionKeys.InMedium(surface.ReadCondition(parsed), fluid);
        groups = Array.ConvertAll(groups, group => ConditionKeys.InMedium(group, fluid));
        double[] wavenumbers = ReadWavenumbers(parsed, fluid),
            azimuths = monostatic.Series(parsed) ?? [];
        var (where, equation, order) = (
            side.Choice<Side>(parsed) ?? Side.Exterior,
            formulation.Choice<Equation>(parsed) ?? Equation.Auto,
            StatedDegree(parsed)
        );
        bool byDefault = toTolerance && equation == Equation.Auto && !statesFlat,
            isAuto = order is null && (degree.Text(parsed) is not null || byDefault);
        InputException.Unless(
            toTolerance || !isAuto,
            "--degree auto needs a tolerance, and a limit replaces the default one. Add --tolerance, or state a degree."
        );
        var mesh = loadMesh(wavenumbers, [.. groups, rest]);
        IncidentField[] waves =
        [
            .. direction.Vectors(parsed, mesh.Dimension).Select(vector => new PlaneWave(vector)),
            .. azimuths.Select(degrees => new PlaneWave(
                -new Point3(double.CosPi(degrees / 180), double.SinPi(degrees / 180), 0)
            )),
            .. source.Vectors(parsed, mesh.Dimension).Select(place => new PointSource(place, mesh.Dimension)),
        ];
        var problem = Pose(waves is [] ? [new PlaneWave(Point3.Axis(0))] : waves);
        problem = (problem.IsDriven ? Pose([.. waves, new SurfaceDrive()]) : problem).Placed();
        Array.ForEach(wavenumbers, k => problem.At(k).Validate());
        return (problem, wavenumbers);

        ScatteringProblem Pose(IncidentField[] excitations) =>
            new(
                mesh,
                wavenumbers[0],
                rest.Kind is ConditionKind.Soft or ConditionKind.Pressure
                    ? BoundaryCondition.Soft
                    : BoundaryCondition.Hard,
                excitations
            )
            {
                Side = where,
                Equation = equation,
                Degree = order ?? 0,
                AutoDegree = isAuto,
                Fluid = fluid,
                Planes = mirrors,
                Conditions = rest.Kind is ConditionKind.Soft or ConditionKind.Hard ? groups : [.. groups, rest],
            };
    }

    /// <summary>The degree, if it is given as a number.</summary>
    public int? StatedDegree(ParseResult parsed) =>
        "auto".Equals(degree.Text(parsed), StringComparison.OrdinalIgnoreCase)
            ? null
            : degree.Integer(parsed, "auto or ");

    /// <summary>Whether the wavenumbers that were read came from frequencies.</summary>
    public bool InHertz(ParseResult parsed) => frequency.Text(parsed) is not null;

    private double[] ReadWavenumbers(ParseResult parsed, Fluid fluid)
    {
        Flag.Exclude(parsed, wavenumber, frequency);
        double[] wavenumbers = (wavenumber.Series(parsed), frequency.Series(parsed)) switch
        {
            ({ } given, null) => given,
            (null, { } hertz) => hertz.Min() > 0
                ? Array.ConvertAll(hertz, fluid.Wavenumber)
                : throw new InputException($"--frequency must be a positive number, but is '{hertz.Min()}'."),
            (null, null) => throw new InputException(
                "Give the wavenumber with --k, or the frequency with --frequency."
            ),
            _ => throw new InputException("--k cannot be combined with --frequency."),
        };
        InputException.Unless(
            wavenumbers.Distinct().Count() == wavenumbers.Length,
            $"The sweep has a {(InHertz(parsed) ? "frequency" : "wavenumber")} twice."
        );
        return wavenumbers;
    }
}
