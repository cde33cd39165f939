using AbemCluster.Adaptivity;
using AbemCluster.Formats.Pages;
using AbemCluster.Formats.Text;
using AbemCluster.Jobs;
using AbemCluster.Sweeps;

namespace AbemCluster.Formats.Results;

/// <summary>
/// The one result of a sweep with no folders. Each table of fields ends in the column solved, which is 0 in a row that
/// is interpolated. The surface, the planes and the pictures are those of the shortest wave that was solved.
/// </summary>
internal sealed class CompactResults
{
    private const string Frequencies = "frequencies.csv";

    private readonly Job plan;
    private readonly SampledSweep sweep;
    private readonly Dictionary<int, RunRecord> solved;
    private readonly RunRecord shown;

    /// <param name="plan">The sweep.</param>
    /// <param name="sweep">It has at least one sample.</param>
    /// <param name="failures">For some indices, why they could not be solved.</param>
    /// <param name="interpolates">False if the sweep was cut short, so that its estimates cannot be trusted.</param>
    public CompactResults(Job plan, SampledSweep sweep, IReadOnlyDictionary<int, string> failures, bool interpolates)
    {
        (this.plan, this.sweep) = (plan, sweep);
        solved = sweep.Samples.ToDictionary(
            sample => sample.Index,
            sample => new RunRecord(AsAsked(plan, sample.Job), sample.Fields, sample.Job.Notes, "")
        );
        shown = solved.Values.MaxBy(run => Math.Abs(run.Problem.Wavenumber))!;
        Entries =
        [
            .. plan.Sweep.Select(
                (_, index) =>
                    solved.TryGetValue(index, out var run) ? Solved(index, run)
                    : failures.TryGetValue(index, out string? failure)
                        ? SweepEntry.Of(plan, index, SweepEntry.Failed) with
                        {
                            Message = failure,
                        }
                    : interpolates && sweep.Errors.TryGetValue(index, out double error) ? Interpolated(index, error)
                    : SweepEntry.Of(plan, index, SweepEntry.Missing)
            ),
        ];
    }

    public SweepEntry[] Entries { get; }

    /// <summary>A run that was given a part of the tolerance, as judged by all of it.</summary>
    public static Job AsAsked(Job plan, Job run) =>
        run with
        {
            Options = plan.Options,
            Ending = run.Solution.LastReport.Meets(plan.Options.Target) ? new(StopReason.Tolerance) : run.Ending,
        };

    public void Write(ResultFolder folder)
    {
        string[]?[] notes =
        [
            .. Entries.Select(
                (entry, index) =>
                    entry.Status == SweepEntry.Failed && !entry.Solved
                        ? [$"error: {entry.Message}"]
                        : solved.GetValueOrDefault(index)?.Notes.ToArray()
            ),
        ];
        var table = SweepFiles.FileOf(
            Frequencies,
            Entries
                .Select(entry =>
                    Numbers.FormatRow([
                        entry.K,
                        entry.Frequency,
                        HasValues(entry) ? (entry.Solved ? 1 : 0) : null,
                        entry.EstimatedError,
                        entry.Elements,
                    ])
                )
                .Prepend("k,frequency_hz,solved,estimated_error,elements")
        );
        new SweepFiles(plan, Entries, notes, [.. shown.Tables().Select(file => file.Name)], Lines).Write(
            folder,
            Summary.Of(shown),
            [table, .. shown.Grids()],
            (page, data) => ReportPage.Write(page, shown, data)
        );
    }

    private static bool HasValues(SweepEntry entry) => entry.Solved || entry.EstimatedError is not null;

    private SweepEntry Solved(int index, RunRecord run) =>
        SweepEntry.Of(plan, index, Summary.Status(run)) with
        {
            Solved = true,
            Shortfall = run.Job.Shortfall,
            Message = run.Solution.StopDetail,
            Formulation = Spelling.Of(run.Problem.Equation),
            Elements = run.Solution.LastReport.Elements,
            Eta2 = run.Solution.EtaSquared,
            EstimatedError = run.Solution.EstimatedError,
            GeometryError = run.Solution.GeometryError,
        };

    private SweepEntry Interpolated(int index, double error) =>
        SweepEntry.Of(plan, index, error < plan.Options.Target ? "finished" : "limit") with
        {
            Shortfall = Shortfall.Of(null, missedTolerance: error >= plan.Options.Target),
            EstimatedError = error,
        };

    /// <summary>Only one wavenumber's rows are held at a time.</summary>
    private IEnumerable<string> Lines(string table)
    {
        bool isHistory = table == RunRecord.History;
        return Entries
            .Index()
            .Where(entry => isHistory ? entry.Item.Solved : HasValues(entry.Item))
            .SelectMany(
                (entry, place) =>
                    Record(entry.Index)
                        .Tables()
                        .First(file => file.Name == table)
                        .Text()
                        .TrimEnd('\n')
                        .Split('\n')
                        .Select(
                            (line, number) =>
                                isHistory ? line : $"{line},{(number == 0 ? "solved" : entry.Item.Solved ? "1" : "0")}"
                        )
                        .Skip(place == 0 ? 0 : 1)
            );
    }

    private FieldRecord Record(int index)
    {
        if (solved.TryGetValue(index, out var run))
        {
            return run with { Hidden = shown.Hidden };
        }

        var problem = shown.Problem.At(plan.Sweep[index]);
        return new(plan, problem, sweep.Interpolate(problem)) { Hidden = shown.Hidden };
    }
}
