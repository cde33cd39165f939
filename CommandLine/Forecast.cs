using AbemCluster.Adaptivity;
using AbemCluster.Geometry;
using AbemCluster.Hardware;
using AbemCluster.Jobs;
using AbemCluster.Levels;
using AbemCluster.Planning;
using AbemCluster.Problems;
using AbemCluster.Telemetry;

namespace AbemCluster.CommandLine;

/// <summary>What a run will roughly cost. The constants are fitted to measured runs, and bound nothing.</summary>
/// <param name="ForWave">The elements that resolve the wave.</param>
/// <param name="Elements">Those of the last level.</param>
/// <param name="Bytes">The memory at that level, if one process holds it all.</param>
/// <param name="CoreSeconds">The time of all levels, on one core.</param>
internal sealed record Forecast(double ForWave, double Elements, double Bytes, double CoreSeconds)
{
    private const double ElementsPerWavelength = 7,
        PlannedPerWavelength = 4;

    /// <summary>Of the elements, from one adaptive level to the next.</summary>
    private const double AdaptiveGrowth = 1.35;

    /// <summary>The time of a planned run and its fields, over that of its last level.</summary>
    private const double PlannedLevels = 1.8;

    private const double BytesForRuntime = 100 << 20,
        SecondsToStart = 3;

    /// <summary>A run is refused if the forecast for its wave is so many times the memory that there is.</summary>
    private const double HopelessShortage = 4;

    /// <summary>A body of more metres and wavelengths is more likely a smaller one in millimetres.</summary>
    private const double UsualMetres = 10,
        UsualMetresInLiquid = 400,
        UsualWavelengths = 30;

    /// <summary>Sound is faster in liquids, and slower in gases, in m/s.</summary>
    private const double SlowestLiquid = 1100;

    /// <summary>Nobody makes elements of so many wavelengths on purpose.</summary>
    private const double UnusualElement = 5;

    public static Forecast Of(ScatteringProblem problem, SolverOptions options)
    {
        problem = DegreeChoice.Settle(problem, options);
        var mesh = problem.Mesh;
        double forWave = ElementsForWave(problem, options),
            first = options.FirstElements(problem),
            growth = options.Marking == MarkingStrategy.Uniform ? mesh.Sons : AdaptiveGrowth,
            limit = Math.Min(
                options.ElementLimit(problem) ?? double.PositiveInfinity,
                first * Math.Pow(growth, options.MaxLevels ?? double.PositiveInfinity)
            ),
            wanted = options.Target is { } tolerance ? ForTolerance(problem, options, forWave, tolerance)
            : double.IsFinite(limit) ? limit
            : Math.Max(forWave, growth * first),
            last = Math.Max(first, Math.Min(limit, wanted));

        // Unless they are planned, the levels form a geometric series.
        double levels = IsPlanned(problem, options) ? PlannedLevels : (growth - (first / last)) / (growth - 1),
            seconds = SecondsToStart + (levels * LevelCost.Of(problem, options, last).CoreSeconds);

        // A run with a tolerance resolves the wave before it solves. No limit on time cuts level 0 short.
        bool startsCoarse =
            (options.Target is null || options.MaxLevels == 0) && first < Resolution.ElementsFor(problem, 1);
        return new(
            forWave,
            last,
            Memory(problem, options, last),
            Math.Min(seconds, WorkerPool.Size * options.MaxTime?.TotalSeconds ?? seconds)
                + (startsCoarse ? CoarseSeconds(problem) : 0)
        );
    }

    /// <summary>Advice for a mesh that seems to be in millimetres; otherwise null.</summary>
    public static string? UnitHint(ScatteringProblem problem)
    {
        var (size, across) = (problem.Mesh.Span, problem.Mesh.Span / problem.Wavelength);

        // A curve of many wavelengths is cheap, and so not unusual. Nor is a ship, or a polygon with long sides.
        bool large =
                size > (problem.Fluid.SoundSpeed > SlowestLiquid ? UsualMetresInLiquid : UsualMetres)
                && across > (problem.Mesh.Dimension == 2 ? 10 : 1) * UsualWavelengths,
            coarse =
                size > UsualMetres
                && problem.Mesh.Dimension == 3
                && problem.Mesh.ElementCount < Resolution.ElementsFor(problem, 1 / UnusualElement);
        return problem.Mesh is { FileUnit: LengthUnit.Metre, StatedUnit: null } && (large || coarse)
            ? $"The mesh is taken to be {size:G4} m across. If it is in millimetres, add --unit mm: then it "
                + $"is {size / 1000:G4} m and {across / 1000:G3} wavelengths across."
            : null;
    }

    /// <summary>
    /// <see cref="RunLimits.Check"/>, and the same for the forecast, with that advice if the run is refused.
    /// </summary>
    public static void Check(Job job, Machine[] machines)
    {
        try
        {
            RunLimits.Check(job.Problem, job.Options, machines);
            Of(job.Problem, job.Options).CheckWave(job, machines);
        }
        catch (InputException error) when (UnitHint(job.Problem) is { } hint)
        {
            throw new InputException($"{error.Message} {hint}", error.InnerException);
        }
    }

    /// <summary>Further cores do not shorten the start.</summary>
    public double SecondsOn(double cores) => SecondsToStart + (Math.Max(0, CoreSeconds - SecondsToStart) / cores);

    public string Describe(int cores) =>
        $"Rough forecast: {TwoDigits(Elements):N0} elements, {MachineMemory.Describe(Bytes)} and "
        + $"{Durations.Rough(CoreSeconds / cores)} on {cores} core{(cores == 1 ? "" : "s")}."
        + (ForWave > Elements ? $" Resolving the wave takes about {TwoDigits(ForWave):N0} elements." : "");

    /// <summary>
    /// For a level whose elements are longer than the wave. Its quadrature must follow the wave all the same, and
    /// nothing is compressed. In 2D most of the time goes to the report's slice.
    /// </summary>
    private static double CoarseSeconds(ScatteringProblem problem)
    {
        double cells = Resolution.ElementsFor(problem, ElementsPerWavelength * (problem.Degree + 1));
        return problem.Mesh.Dimension == 2 ? 4e-3 * cells : 4e-9 * cells * cells;
    }

    /// <summary>A mesh that is made for the tolerance needs fewer unknowns for each wavelength.</summary>
    private static double ElementsForWave(ScatteringProblem problem, SolverOptions options) =>
        Resolution.ElementsFor(problem, IsPlanned(problem, options) ? PlannedPerWavelength : ElementsPerWavelength);

    private static bool IsPlanned(ScatteringProblem problem, SolverOptions options) =>
        problem.RefinesRegularly && options is { ChosenMarking: MarkingStrategy.Goal, Target: not null };

    /// <summary>What 1% takes, at the rates of a smooth wave and of a body's edges.</summary>
    private static double ForTolerance(
        ScatteringProblem problem,
        SolverOptions options,
        double forWave,
        double tolerance
    )
    {
        if (IsPlanned(problem, options))
        {
            return Math.Max(forWave, new ElementNeed(problem, options).For(problem, tolerance));
        }

        double gain = SolverOptions.DefaultTolerance / tolerance,
            ofWave = Math.Pow(gain, (problem.Mesh.Dimension - 1) / ((2.0 * problem.Degree) + 3));
        return Math.Max(
            2 * options.FirstElements(problem),
            problem.Mesh.Dimension == 2
                ? ((2 * forWave) + 40) * ofWave
                : (1.3 * forWave * ofWave) + (2000 * gain / problem.PolynomialsPerElement)
        );
    }

    private static double Memory(ScatteringProblem problem, SolverOptions options, double elements)
    {
        var cost = LevelCost.Of(problem, options, elements);
        bool multipole = cost.Form == MatrixForm.Multipole;
        var need = MemoryNeed.Of(problem, elements, cost.MatrixBytes, MemoryNeed.ShortestBasis, (multipole, multipole));
        return BytesForRuntime + (need with { HasHalos = multipole }).On(Machine.Here(options), share: 1);
    }

    /// <summary>A run that ends for memory long before it resolves the wave gives nothing of use.</summary>
    private void CheckWave(Job job, Machine[] machines)
    {
        double elements = Math.Min(ForWave, Elements),
            bytes = Memory(DegreeChoice.Settle(job.Problem, job.Options), job.Options, elements) - BytesForRuntime,
            available = machines.Sum(machine => machine.Capacity);
        InputException.Unless(
            bytes <= HopelessShortage * available || job.Options.MaxMemoryBytes is not null,
            $"The body is {job.Problem.Mesh.Span / job.Problem.Wavelength:G3} wavelengths across. That takes about "
                + $"{TwoDigits(elements):N0} elements and {MachineMemory.Describe(bytes)} of memory; "
                + $"{MachineMemory.Describe(available)} is available. To start all the same, give --max-memory."
        );
    }

    private static double TwoDigits(double count)
    {
        double step = Math.Pow(10, Math.Max(0, Math.Floor(Math.Log10(count)) - 1));
        return step * Math.Round(count / step);
    }
}
