using System.CommandLine;
using AbemCluster.Adaptivity;
using AbemCluster.Geometry;
using AbemCluster.Problems;

namespace AbemCluster.CommandLine;

/// <summary>The flags that make a job.</summary>
internal sealed class SolveFlags
{
    private const double SpeedOfSoundInAir = 343;

    private readonly Argument<string> input = new("INPUT")
    {
        Description = $"A mesh file in metres (Gmsh .msh, .stl, .obj), or a built-in shape: {Inputs.ShapeNames}.",
        Arity = ArgumentArity.ZeroOrOne,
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
    private readonly Flag quadratureTolerance,
        compressionTolerance,
        gmresTolerance,
        patches;
    private readonly LimitFlags limits;
    private readonly TargetFlags targets;

    public SolveFlags(Command command)
    {
        command.Arguments.Add(input);
        wavenumber = new(command, "--k", "K", "The wavenumber, in radians per metre.");
        frequency = new(command, "--frequency", "HZ", "The frequency, instead of --k.");
        soundSpeed = new(
            command,
            "--sound-speed",
            "C",
            $"In metres per second, with --frequency. Default {SpeedOfSoundInAir}."
        );
        condition = new(
            command,
            "--bc",
            "soft|hard",
            "The total pressure, or its normal derivative, vanishes on the surface. Default soft."
        );
        direction = new(
            command,
            "--direction",
            "X,Y,Z",
            "The way the plane wave travels. May be repeated. Default 1,0,0."
        );
        formulation = new(command, "--formulation", "first-kind", "The indirect equation of the first kind.");
        matrix = new(
            command,
            "--matrix",
            "auto|dense|compressed",
            "How the matrix is stored. Default auto: the faster form on each level."
        );
        preconditioner = new(
            command,
            "--preconditioner",
            "auto|diagonal|bisection|aggregation",
            "For GMRES. Default auto, which is aggregation."
        );
        marking = new(
            command,
            "--marking",
            "expanded|doerfler|uniform",
            "How elements are chosen for refinement. Default expanded."
        );
        theta = new(
            command,
            "--theta",
            "T",
            "The share of eta^2 that the marked elements hold, in (0, 1]. Default 0.4."
        );
        refine = new(command, "--refine", "N", "Uniform refinements before level 0.");
        limits = new(command);
        quadratureTolerance = new(
            command,
            "--quadrature-tolerance",
            "E",
            "The relative error of the integrals. Default: chosen from the estimator."
        );
        compressionTolerance = new(
            command,
            "--compression-tolerance",
            "E",
            "The relative error of each far block of a compressed matrix. Default: chosen from the estimator."
        );
        gmresTolerance = new(
            command,
            "--gmres-tolerance",
            "E",
            "The relative residual of GMRES. Default: chosen from the estimator."
        );
        patches = new(
            command,
            "--patches",
            "N",
            "The least number of patch grains; each silo has one anyway. It changes no result."
        );
        targets = new(command, "a circle through the first wave's direction");
    }

    /// <summary>Checks the flags, then reads the files.</summary>
    public Job Read(ParseResult parsed)
    {
        string name = parsed.GetValue(input)
            ?? throw new InputException($"Name a mesh file or a built-in shape ({Inputs.ShapeNames}).");
        formulation.OneOf(parsed, "first-kind");
        PlaneWave[] waves =
        [
            .. direction.Vectors(parsed).DefaultIfEmpty(new Point3(1, 0, 0)).Select(vector => new PlaneWave(vector)),
        ];
        var options = limits.Apply(parsed, ReadOptions(parsed));
        options.Validate();
        var (k, surface) = (
            ReadWavenumber(parsed),
            condition.Choice<BoundaryCondition>(parsed) ?? BoundaryCondition.Soft
        );
        return new(
            new ScatteringProblem(Inputs.LoadMesh(name), k, surface, waves),
            options,
            targets.Directions(parsed) ?? Inputs.Cut(waves[0].Direction),
            targets.Points(parsed) ?? []
        )
        {
            Name = name,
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
            QuadratureTolerance = quadratureTolerance.Number(parsed),
            Matrix = matrix.Choice<MatrixForm>(parsed) ?? defaults.Matrix,
            CompressionTolerance = compressionTolerance.Number(parsed),
            Preconditioner = preconditioner.Choice<Preconditioner>(parsed) ?? defaults.Preconditioner,
            GmresTolerance = gmresTolerance.Number(parsed),
            Patches = patches.Integer(parsed),
        };
    }
}
