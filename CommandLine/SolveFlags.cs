using System.CommandLine;
using AbemCluster.Adaptivity;
using AbemCluster.Fields;
using AbemCluster.Formats.Meshes.Cad;
using AbemCluster.Formats.Sofa;
using AbemCluster.Geometry;
using AbemCluster.Jobs;
using AbemCluster.Levels;
using AbemCluster.Problems;

namespace AbemCluster.CommandLine;

/// <summary>The flags that make a job.</summary>
internal sealed class SolveFlags
{
    private readonly Argument<string> input = new("INPUT")
    {
        Description =
            "A CAD file (STEP, IGES or BREP), a mesh file (Gmsh, STL, OBJ, PLY, OFF, VTK or Nastran), a .toml case "
            + $"file, or a built-in shape: {Inputs.ShapeNames}.",
        Arity = ArgumentArity.ZeroOrOne,
    };

    private readonly Switch condition;
    private readonly Flag matrix,
        preconditioner,
        marking,
        theta,
        refine;
    private readonly Flag quadratureTolerance,
        compressionTolerance,
        gmresTolerance,
        patches,
        floor;
    private readonly MeshFlags mesh;
    private readonly ProblemFlags problem;
    private readonly LimitFlags limits;
    private readonly TargetFlags targets;
    private readonly ViewFlags views;
    private (ParseResult Parsed, CaseFlags? File)? applied;

    public SolveFlags(Command command)
    {
        command.Arguments.Add(input);
        mesh = new(command);
        problem = new(command);
        matrix = new(
            command,
            "--matrix",
            "auto|dense|compressed|multipole",
            "How the matrix is stored. Default auto: on each level, the form of least time and memory."
        );
        preconditioner = new(
            command,
            "--preconditioner",
            "auto|diagonal|bisection|aggregation|schwarz",
            "The preconditioner of GMRES. Default auto: schwarz with a multipole matrix, else aggregation."
        );
        marking = new(
            command,
            "--marking",
            "auto|goal|expanded|doerfler|uniform",
            "How elements are chosen for refinement. Default auto: with a tolerance it is goal, which follows the "
                + "field's error; without one it is expanded, which follows eta^2."
        );
        theta = new(
            command,
            "--theta",
            "T",
            "The share of eta^2, or of the error, that the marked elements hold, in (0, 1]. Default 0.4."
        );
        refine = new(command, "--refine", "N", "Uniform refinements before level 0.");
        limits = new(command);
        floor = new(
            command,
            "--floor-db",
            "DB",
            "With --tolerance-db: weaker values than this far below the main lobe are only as accurate as one at that "
                + $"floor. Default {DecibelTolerance.UsualFloor}."
        );
        quadratureTolerance = new(
            command,
            "--quadrature-tolerance",
            "E",
            "The relative error of the integrals. Default: chosen for the accuracy needed."
        );
        compressionTolerance = new(
            command,
            "--compression-tolerance",
            "E",
            "The relative error of each far block of a compressed matrix, or of the multipole sum. Default: chosen for "
                + "the accuracy needed."
        );
        gmresTolerance = new(
            command,
            "--gmres-tolerance",
            "E",
            "The relative residual of GMRES. Default: chosen for the accuracy needed."
        );
        patches = new(
            command,
            "--patches",
            "N",
            "The least number of patches to divide the matrix into. Each silo has at least one. It changes no result."
        );
        condition = new(command, "--condition", "Estimate the matrix's condition number on each level.");
        targets = new(command, "a circle through the first wave's direction");
        views = new(command);
    }

    /// <summary>Gives the flags the values of the case file, if there is one. Call it before any is read.</summary>
    public CaseFlags? ApplyCase(ParseResult parsed)
    {
        applied = applied?.Parsed == parsed ? applied : (parsed, CaseFlags.Apply(parsed.GetValue(input), parsed));
        return applied.Value.File;
    }

    /// <summary>Checks the flags, then reads the files.</summary>
    public Job Read(ParseResult parsed)
    {
        string name = parsed.GetValue(input)
            ?? throw new InputException($"Name a mesh file or a built-in shape ({Inputs.ShapeNames}).");
        var file = ApplyCase(parsed);
        var options = limits.Apply(parsed, ReadOptions(parsed)) with { EstimateCondition = condition.IsOn(parsed) };

        var (surface, toTolerance) = (SurfaceTreatment.Flat, options.Target is not null);
        var (read, wavenumbers) = problem.Read(parsed, file, toTolerance, mesh.StatesFlat(parsed), LoadMesh);
        InputException.Unless(
            wavenumbers.All(k => read.At(k).HasFarField == read.HasFarField),
            "In 2D, k = 0 has no far field, and cannot be a part of a sweep."
        );
        var (directions, points, hasEars) = (
            targets.Directions(parsed, read),
            targets.Points(parsed, read) ?? [],
            problem.HasEars(parsed)
        );
        var job = new Job(
            read,
            options,
            directions
                ?? (
                    hasEars ? Ears.UsualDirections()
                    : read.HasFarField ? Cut.Usual(read).Directions()
                    : []
                ),
            points
        )
        {
            Name = name,
            InHertz = wavenumbers is not [_] && problem.Waves.InHertz(parsed),
            Unit = read.Mesh.FileUnit,
            Surface = surface,
            CreaseAngle = mesh.CreaseAngle(parsed),
            Views = views.Read(parsed, read.At(wavenumbers.MaxBy(Math.Abs)), new() { HasEars = hasEars }),
            Sweep = wavenumbers is [_] ? [] : wavenumbers,
        };
        if (hasEars && ImpulseResponses.Suit(job))
        {
            NetCdfFile.RequireLibrary();
        }
        else if (hasEars)
        {
            read.Mesh.Warnings =
            [
                .. read.Mesh.Warnings,
                "No hrtf.sofa is written. It needs frequencies like 125:16000:128, which are multiples of the first.",
            ];
        }

        return job with
        {
            SweepMode = problem.Waves.Mode(parsed, job),
            Options = WithAskedValues(parsed, job, hasDirections: directions is not null),
        };

        Mesh LoadMesh(double[] ks, SurfaceCondition[] conditions)
        {
            // A CAD model is meshed for the longest wave, at the highest degree that the run may take.
            int degree = Math.Min(problem.StatedDegree(parsed) ?? int.MaxValue, ProblemChecks.HighestDegree(3));
            var cad = new CadOptions
            {
                Size = options is { Target: > 0 and { } tolerance, ChosenMarking: MarkingStrategy.Goal }
                    ? FirstMesh.Size(ks.Min(Math.Abs), conditions, degree, tolerance)
                    : double.PositiveInfinity,
                IsRough = options.Target >= 1e-3,
                Unit = mesh.Unit(parsed) ?? LengthUnit.Metre,
            };
            var named = file?.FindMesh(cad) ?? Inputs.Find(name, cad);
            (var loaded, surface) = mesh.Read(parsed, named, problem.StatedDegree(parsed), toTolerance);
            return loaded;
        }
    }

    /// <summary>The default directions count only if nothing else is asked for.</summary>
    private SolverOptions WithAskedValues(ParseResult parsed, Job job, bool hasDirections)
    {
        bool isMonostatic = problem.Excitations.IsMonostatic(parsed),
            asksNothing = !isMonostatic && job is { Points: [], Views.Cuts: [] };
        InputException.Unless(
            job.Options.Decibels is not null || parsed.GetResult(floor) is null,
            "--floor-db needs --tolerance-db."
        );
        var options = job.Options.Decibels is not { } decibels
            ? job.Options
            : job.Options with
            {
                Decibels = decibels with
                {
                    Floor = floor.Number(parsed) ?? decibels.Floor,
                    OfDirections = hasDirections || asksNothing,
                    OfEchoes = isMonostatic,
                },
            };
        options.Validate();
        return options;
    }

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
