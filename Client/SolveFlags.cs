using System.CommandLine;
using AbemCluster.Adaptivity;
using AbemCluster.Geometry;
using AbemCluster.Problems;

namespace AbemCluster.Client;

/// <summary>The command line of abem solve.</summary>
internal sealed class SolveFlags
{
    private const double SpeedOfSoundInAir = 343;

    private readonly Argument<string> input = new("INPUT")
    {
        Description = $"A mesh file in metres (Gmsh .msh, .stl, .obj), or a built-in shape: {SolveRequest.ShapeNames}.",
        Arity = ArgumentArity.ZeroOrOne,
    };

    private readonly Option<bool> force = new("--force")
    {
        Description = "Replace earlier results in the --out folder.",
    };
    private readonly Flag wavenumber,
        frequency,
        soundSpeed,
        condition,
        direction,
        formulation,
        matrix,
        preconditioner,
        marking,
        theta,
        refine;
    private readonly Flag maxLevels,
        maxElements,
        maxTime,
        maxMemory,
        quadratureTolerance,
        compressionTolerance,
        gmresTolerance,
        patches,
        farField,
        points,
        folder;

    public SolveFlags()
    {
        Command.Arguments.Add(input);
        wavenumber = new(Command, "--k", "K", "The wavenumber, in radians per metre.");
        frequency = new(Command, "--frequency", "HZ", "The frequency, instead of --k.");
        soundSpeed = new(
            Command,
            "--sound-speed",
            "C",
            $"In metres per second, with --frequency. Default {SpeedOfSoundInAir}."
        );
        condition = new(
            Command,
            "--bc",
            "soft|hard",
            "The total pressure, or its normal derivative, vanishes on the surface. Default soft."
        );
        direction = new(
            Command,
            "--direction",
            "X,Y,Z",
            "The way the plane wave travels. May be repeated. Default 1,0,0."
        );
        formulation = new(Command, "--formulation", "first-kind", "The indirect equation of the first kind.");
        matrix = new(
            Command,
            "--matrix",
            "auto|dense|compressed",
            "How the matrix is stored. Default auto: the faster form on each level."
        );
        preconditioner = new(
            Command,
            "--preconditioner",
            "auto|diagonal|bisection|aggregation",
            "For GMRES. Default auto, which is aggregation."
        );
        marking = new(
            Command,
            "--marking",
            "expanded|doerfler|uniform",
            "How elements are chosen for refinement. Default expanded."
        );
        theta = new(
            Command,
            "--theta",
            "T",
            "The share of eta^2 that the marked elements hold, in (0, 1]. Default 0.4."
        );
        refine = new(Command, "--refine", "N", "Uniform refinements before level 0.");
        maxLevels = new(Command, "--max-levels", "L", "Solve levels 0 to L.");
        maxElements = new(
            Command,
            "--max-elements",
            "N",
            $"Solve no larger mesh. With no limit given: {SolverOptions.DefaultMaxElements}, or twice level 0."
        );
        maxTime = new(Command, "--max-time", "SECONDS", "Stop with the last finished level.");
        maxMemory = new(
            Command,
            "--max-memory",
            "GIB",
            "The memory for the matrix and the Krylov basis. Default: what the machine or container has free."
        );
        quadratureTolerance = new(
            Command,
            "--quadrature-tolerance",
            "E",
            "The relative error of the integrals. Default: chosen from the estimator."
        );
        compressionTolerance = new(
            Command,
            "--compression-tolerance",
            "E",
            "The relative error of each far block of a compressed matrix. Default: chosen from the estimator."
        );
        gmresTolerance = new(
            Command,
            "--gmres-tolerance",
            "E",
            "The relative residual of GMRES. Default: chosen from the estimator."
        );
        patches = new(Command, "--patches", "N", "The number of patch grains. It changes no result.");
        farField = new(
            Command,
            "--far-field",
            "FILE",
            "CSV with the columns x,y,z: directions. Default: a circle through the first wave's direction."
        );
        points = new(Command, "--points", "FILE", "CSV with the columns x,y,z: points for the field.");
        folder = new(Command, "--out", "DIR", "The result folder. Default: a new one under results/.");
        Command.Options.Add(force);
    }

    public Command Command { get; } =
        new(
            "solve",
            "Scatter plane waves exp(ik a.x) off a body, refining its mesh where the error is. The time "
                + "factor is exp(-iwt)."
        );

    public SolveRequest Read(ParseResult parsed)
    {
        string name = parsed.GetValue(input)
            ?? throw new InputException($"Name a mesh file or a built-in shape ({SolveRequest.ShapeNames}).");
        formulation.OneOf(parsed, "first-kind");
        PlaneWave[] waves =
        [
            .. direction.Vectors(parsed).DefaultIfEmpty(new Point3(1, 0, 0)).Select(vector => new PlaneWave(vector)),
        ];
        var options = ReadOptions(parsed);
        options.Validate();
        return new(
            name,
            ReadWavenumber(parsed),
            condition.Choice<BoundaryCondition>(parsed) ?? BoundaryCondition.Soft,
            waves,
            options
        )
        {
            FarFieldFile = farField.Text(parsed),
            PointsFile = points.Text(parsed),
            Folder = folder.Text(parsed),
            Force = parsed.GetValue(force),
        };
    }

    private double ReadWavenumber(ParseResult parsed) =>
        (wavenumber.Positive(parsed), frequency.Positive(parsed), soundSpeed.Positive(parsed)) switch
        {
            ({ } k, null, null) => k,
            (null, { } hertz, var speed) => 2 * Math.PI * hertz / (speed ?? SpeedOfSoundInAir),
            (null, null, _) => throw new InputException(
                "Give the wavenumber with --k, or the frequency with --frequency."
            ),
            _ => throw new InputException("--k cannot be combined with --frequency or --sound-speed."),
        };

    private SolverOptions ReadOptions(ParseResult parsed)
    {
        var defaults = new SolverOptions();
        return new SolverOptions
        {
            Marking = marking.Choice<MarkingStrategy>(parsed) ?? defaults.Marking,
            Theta = theta.Number(parsed) ?? defaults.Theta,
            InitialRefinements = refine.Integer(parsed) ?? defaults.InitialRefinements,
            MaxLevels = maxLevels.Integer(parsed),
            MaxElements = maxElements.Integer(parsed),
            MaxTime = maxTime.Positive(parsed) is { } seconds
                ? TimeSpan.FromTicks((long)Math.Ceiling(seconds * TimeSpan.TicksPerSecond))
                : null,
            MaxMemoryBytes = (long?)(maxMemory.Positive(parsed) * (1L << 30)),
            QuadratureTolerance = quadratureTolerance.Number(parsed),
            Matrix = matrix.Choice<MatrixForm>(parsed) ?? defaults.Matrix,
            CompressionTolerance = compressionTolerance.Number(parsed),
            Preconditioner = preconditioner.Choice<Preconditioner>(parsed) ?? defaults.Preconditioner,
            GmresTolerance = gmresTolerance.Number(parsed),
            Patches = patches.Integer(parsed),
        };
    }
}
