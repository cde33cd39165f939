using System.CommandLine;
using AbemCluster.Formats.Cases;
using AbemCluster.Geometry;
using AbemCluster.Problems;

namespace AbemCluster.CommandLine;

/// <summary>The flags that say what is solved on a mesh.</summary>
internal sealed class ProblemFlags(Command command)
{
    public WaveFlags Waves { get; } = new(command);

    private readonly SurfaceFlags surface = new(command);
    private readonly PlaneFlags planes = new(command);

    public ExcitationFlags Excitations { get; } = new(command);

    private readonly EarFlags ears = new(command);

    private readonly Flag side =
            new(command, "--side", "exterior|interior", "Where the field is sought. Default exterior."),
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

    /// <summary>Reads the problem, and checks what it can before the mesh is loaded.</summary>
    /// <param name="parsed">The command line.</param>
    /// <param name="file">The case file, if there is one.</param>
    /// <param name="toTolerance">Whether the run has a tolerance.</param>
    /// <param name="statesFlat">Whether the user asked for flat elements, which keep degree 0 by default.</param>
    /// <param name="loadMesh">Reads the mesh, given the wavenumbers and the conditions.</param>
    /// <returns>The problem at its first wavenumber, and the list of all wavenumbers.</returns>
    public (ScatteringProblem Problem, double[] Wavenumbers) Read(
        ParseResult parsed,
        CaseFlags? file,
        bool toTolerance,
        bool statesFlat,
        Func<double[], SurfaceCondition[], Mesh> loadMesh
    )
    {
        var (fluid, mirrors, files) = (surface.ReadFluid(parsed), planes.Read(parsed), surface.Files(parsed));
        var groups = Array.ConvertAll(file?.Conditions(files) ?? [], group => ConditionKeys.InMedium(group, fluid));
        var rest = ConditionKeys.InMedium(
            surface.ReadCondition(parsed, files) ?? new(HasEars(parsed) ? ConditionKind.Hard : ConditionKind.Soft),
            fluid
        );
        double[] wavenumbers = Waves.Read(parsed, fluid, [.. groups, rest]);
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
        mesh = (file?.File.GroupsByPosition ?? []).Aggregate(mesh, (before, group) => group.AddTo(before));
        mesh.Warnings = [.. mesh.Warnings, .. files.Warnings];
        (mesh, groups, var microphones) = ears.Add(parsed, mesh, groups, rest);
        SourceKeys[] sources =
        [
            .. Excitations.Sources(parsed, mesh.Dimension),
            .. file?.File.Sources ?? [],
            .. microphones,
        ];

        // The planes need the waves and the sources' places. Only then are the fluids around the sources known.
        IncidentField[] placed =
        [
            .. Excitations.Waves(parsed, mesh.Dimension),
            .. sources.Select(one => new PointSource(one.Position, mesh.Dimension)),
        ];
        var problem = Pose(placed is [] ? [new PlaneWave(Point3.Axis(0))] : placed);
        problem = (placed is [] && problem.Loads.Any() ? Pose([new SurfaceDrive()]) : problem)
            .At(wavenumbers[0])
            .Placed();
        problem = FieldMapping.Measured(
            problem.With(Excitations.All(parsed, problem, sources)),
            surface.DistanceLimit(parsed)
        );
        Array.ForEach(wavenumbers, k => problem.At(k).Validate());
        if (HasEars(parsed))
        {
            EarFlags.Check(problem);
        }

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

    public bool HasEars(ParseResult parsed) => ears.Given(parsed);
}
