using AbemCluster.Adaptivity;
using AbemCluster.Formats.Results;
using AbemCluster.Formats.Text;
using AbemCluster.Hardware;
using AbemCluster.Jobs;
using AbemCluster.Planning;
using AbemCluster.Problems;

namespace AbemCluster.CommandLine;

/// <summary>What a run tells the user as it goes. Repairs and warnings are kept for the summary too.</summary>
internal sealed class Progress(TextWriter log)
{
    /// <summary>Bytes from which the results' size is worth a word.</summary>
    private const double LargeOutput = 100 << 20;

    /// <summary>After so long without a line, the run says what it is doing.</summary>
    private static readonly TimeSpan LongestSilence = TimeSpan.FromSeconds(30);

    private readonly List<string> notes = [];
    private readonly HashSet<string> saidBefore = [];
    private int levelsShown,
        eventsShown;
    private string? messageShown;
    private bool tableBegun;
    private long? lastSaid;

    public IReadOnlyList<string> Notes => notes;

    public TimeProvider Clock { get; init; } = TimeProvider.System;

    /// <summary>Returns the job with the repairs and warnings that were shown.</summary>
    public Job Begin(Job job)
    {
        Describe(job);
        Say(Forecast.Of(job.Problem, job.Options).Describe(WorkerPool.Size));
        if (OutputSize.Of(job) is { DiskBytes: > LargeOutput } size)
        {
            Say($"Its {size.Values:N0} field values take about {MachineMemory.Describe(size.DiskBytes)} on disk.");
        }

        if (job.Options is { Target: null, MaxLevels: null, MaxElements: null })
        {
            Say(
                $"--max-time replaces the default tolerance of {SolverOptions.DefaultTolerance}, so the run refines "
                    + "until the time is up. Add --tolerance to stop sooner."
            );
        }

        foreach (string repair in job.Problem.Mesh.Repairs)
        {
            Note("repair", repair);
        }

        RunWarnings.Before(job.Problem, job.Options with { MaxElements = job.MaxElements }).ToList().ForEach(Warn);
        if (job.Options.Decibels is { } decibels && saidBefore.Add(nameof(decibels)))
        {
            Say(
                $"The tolerance in dB holds down to {decibels.Floor:G3} dB below the loudest value. The error shown is "
                    + "that of the worst value."
            );
        }

        if (!job.Problem.HasFarField && job.Points.Length == 0)
        {
            Warn("This problem has no far field, and no --points are given. 'abem eval' can give its field later.");
        }

        return job with
        {
            Notes = [.. notes],
        };
    }

    /// <summary>
    /// Starts afresh for one wavenumber of a sweep. What was noted for the others is kept but not shown again.
    /// </summary>
    public void BeginPart(int index, int count)
    {
        saidBefore.UnionWith(notes);
        notes.Clear();
        (levelsShown, eventsShown, messageShown, tableBegun) = (0, 0, null, false);
        if (count > 1)
        {
            Say($"Run {index + 1} of {count} of the sweep");
        }
    }

    public void Resume(Job job)
    {
        Describe(job);
        levelsShown = job.Solution.LastReport.Level;
        Say($"Resuming after level {levelsShown}.");
    }

    /// <summary>Shows the levels that are new.</summary>
    public void Show(IReadOnlyList<LevelReport> levels)
    {
        levels.Skip(levelsShown).ToList().ForEach(Level);
        levelsShown = Math.Max(levelsShown, levels.Count);
    }

    /// <summary>Shows also what is new among a job's recoveries, and in what it waits for.</summary>
    public void Show(IReadOnlyList<LevelReport> levels, IReadOnlyList<string> events, string? message)
    {
        events.Skip(eventsShown).ToList().ForEach(happening => Note("recovery", happening));
        Show(levels);
        if (message is not null && message != messageShown)
        {
            Say(message);
        }

        (eventsShown, messageShown) = (events.Count, message);
    }

    /// <summary>Shows what a run is doing, if nothing has been shown for a while.</summary>
    public void ShowStatus(string? status)
    {
        if (
            status is [var first, .. var rest]
            && Clock.GetElapsedTime(lastSaid ??= Clock.GetTimestamp()) >= LongestSilence
        )
        {
            Say($"{char.ToUpperInvariant(first)}{rest}.");
        }
    }

    /// <summary>Does that for a run in this process, until the result is disposed of.</summary>
    public IDisposable Follow(Func<string?> status) =>
        Clock.CreateTimer(_ => ShowStatus(status()), null, LongestSilence, TimeSpan.FromSeconds(1));

    public void Warn(string warning) => Note("warning", warning);

    public void Interrupted() => Say("Stopping with the last finished level. Press Ctrl-C again to quit without it.");

    /// <summary>Warns of what makes the result doubtful.</summary>
    public void Judge(Job job)
    {
        var solution = job.Solution;
        if (solution.StopDetail is { } detail)
        {
            Note(solution.StopReason == StopReason.Failed ? "error" : "warning", detail);
        }

        RunWarnings.After(job).ToList().ForEach(Warn);
    }

    public void End(Solution solution, string folder) =>
        Say(
            $"Stopped ({Spelling.Of(solution.StopReason)}) with {solution.LastReport.Elements} elements"
                + (solution.EstimatedError is { } error ? $", an estimated error of {error:0.0e0}," : "")
                + $" and eta^2 = {solution.EtaSquared:G5}. "
                + (solution.GeometryError is { } share ? $"The facets' geometry error is about {share:0.0e0}. " : "")
                + $"Results are in {folder}"
        );

    public void Say(string line)
    {
        lastSaid = Clock.GetTimestamp();
        try
        {
            log.WriteLine(SafeText.Printable(line));
        }
        catch (IOException)
        {
            // The terminal has gone. The results must still be written.
        }
    }

    private void Describe(Job job)
    {
        var (problem, mesh) = (DegreeChoice.Settle(job.Problem, job.Options), job.Problem.Mesh);
        Say(
            $"{job.Name}: {mesh.ElementCount} elements, "
                + (problem.Conditions.Count == 0 ? $"sound-{Spelling.Of(problem.Condition)}, " : "")
                + (job.InHertz ? $"{job.Wave(problem.Wavenumber)}, " : "")
                + $"k = {problem.Wavenumber:G6}, {mesh.Span:G4} m and "
                + $"{mesh.Span / problem.Wavelength:G3} wavelengths across"
                + (mesh.Dimension == 2 ? ", 2D" : "")
                + (problem.Side == Side.Interior ? ", interior" : "")
                + $", {Spelling.Of(problem.Equation)}"
                + (problem.Degree > 0 ? $", degree {problem.Degree}" : "")
        );
        var lines = ConditionText.Of(problem).Concat(ConditionText.OfMedium(problem));
        foreach (
            string line in lines
                .Concat(ConditionText.OfPlanes(problem))
                .Concat(ExcitationText.Flows(problem))
                .Where(saidBefore.Add)
        )
        {
            Say(line);
        }
    }

    private void Level(LevelReport level)
    {
        if (!tableBegun)
        {
            Say(
                "level  elements  unknowns       eta^2   marked  iterations  assemble    solve  estimate      matrix  "
                    + "  error"
                    + (level.Condition is null ? "" : "  condition")
            );
            tableBegun = true;
        }

        string eta = level.EtaSquared is { } value ? $"{value:0.0000e+00}" : "singular";
        Say(
            $"{level.Level,5} {level.Elements,9} {level.Unknowns,9} {eta,11} {level.Marked,8} "
                + $"{level.Iterations,11} {level.AssembleTime.TotalSeconds,8:F2}s "
                + $"{level.SolveTime.TotalSeconds,7:F2}s {level.EstimateTime.TotalSeconds,8:F2}s "
                + $"{MachineMemory.Describe(level.MatrixBytes),11} {level.EstimatedError,8:0.0e+00}"
                + (level.Condition is { } condition ? $" {condition,10:0.00e+00}" : "")
        );
    }

    private void Note(string kind, string text)
    {
        notes.Add($"{kind}: {text}");
        if (!saidBefore.Contains(notes[^1]))
        {
            Say(notes[^1]);
        }
    }
}
