using System.Security.Cryptography;
using AbemCluster.Adaptivity;
using AbemCluster.Operators;
using AbemCluster.Solvers;
using Microsoft.Extensions.Logging;

namespace AbemCluster.Telemetry;

/// <summary>
/// Receives a job's progress on any back end, and passes it on to the trace, the metrics, the log and the dashboard.
/// </summary>
internal sealed partial class RunWatch : IDisposable
{
    public const int IdLength = 12;
    private const int KeptIterations = 600,
        KeptAfterEnd = 100;

    private static readonly List<RunWatch> Known = [];

    private readonly Queue<Iteration> iterations = [];
    private readonly RunGauges gauges = new();
    private readonly RunTrace trace;
    private readonly ILogger logger;
    private volatile RunView view;
    private volatile LevelProgress? progress;
    private PatchView[] assembled = [],
        patches = [];
    private long iterationCount;
    private int level,
        iterationsOfLevel;
    private bool over;

    /// <param name="start">The job as it stands.</param>
    /// <param name="logger">The log. Each message has the job's id in the property Job.</param>
    /// <param name="earlierTrace">The <see cref="TraceId"/> that the job had first.</param>
    public RunWatch(RunView start, ILogger logger, string? earlierTrace = null)
    {
        (view, this.logger, trace) = (start with { Activity = "starting" }, logger, new(start.Id, earlierTrace));
        lock (Known)
        {
            Known.RemoveAll(other => other.Id == Id);
            Known.Where(other => other.over).SkipLast(KeptAfterEnd).ToList().ForEach(old => Known.Remove(old));
            Known.Add(this);
        }
    }

    /// <summary>The jobs that this process coordinates, and those that ended most recently, oldest first.</summary>
    public static RunWatch[] Recent
    {
        get
        {
            lock (Known)
            {
                return [.. Known];
            }
        }
    }

    public string Id => view.Id;

    public string? TraceId => trace.Id;

    public string? Activity => view.Activity;

    /// <summary>The activity, and in a long level how far that is.</summary>
    public string? Status => progress?.Describe() is { } share ? $"{Activity}: {share}" : Activity;

    public RunView View
    {
        get
        {
            lock (iterations)
            {
                return view with { Activity = Status, Iterations = [.. iterations], Patches = patches };
            }
        }
    }

    public static RunView? Find(string id) => Array.Find(Recent, watch => watch.Id == id)?.View;

    public static string NewId() => RandomNumberGenerator.GetHexString(IdLength, lowercase: true);

    public void BeginLevel(int number, double expectedSeconds)
    {
        (level, progress) = (number, new(expectedSeconds, TimeProvider.System));
        Enter(Phase.Prepare);
    }

    public void Enter(Phase phase)
    {
        string doing =
            $"{phase.ToString().ToLowerInvariant()[..^1]}ing "
            + $"{(phase == Phase.Evaluate ? "the fields" : $"level {level}")}";
        view = view with { Activity = doing };
        progress?.Enter(phase);
        trace.Enter(phase, level);
        LogActivity(phase is Phase.Prepare or Phase.Refine ? LogLevel.Debug : LogLevel.Information, Id, doing);
    }

    public void BeginClosure()
    {
        view = view with { Activity = $"closing the refinement of level {level}" };
        LogActivity(LogLevel.Debug, Id, view.Activity);
    }

    /// <param name="matrix">The whole matrix.</param>
    /// <param name="shares">The silo or rank of each patch, and the time that it took.</param>
    public void Assembled(MatrixShare matrix, (string Host, double Seconds)[] shares)
    {
        gauges.Record(matrix, shares.Max(share => share.Seconds) / shares.Average(share => share.Seconds));
        (assembled, iterationsOfLevel) = (Array.ConvertAll(shares, share => new PatchView(share.Host, default, 0)), 0);
    }

    public void Iterated(IterationReport report)
    {
        var (cost, slowest) = (report.Cost, report.Slowest);
        gauges.Record(cost);
        PatchCounters.Add(report);
        lock (iterations)
        {
            patches =
            [
                .. (++iterationsOfLevel == 1 ? assembled : patches).Select(
                    (patch, number) => patch.With(iterationsOfLevel, report.Patches[number], number == slowest)
                ),
            ];
            iterations.Enqueue(new(++iterationCount, level, cost));
            _ = iterations.Count > KeptIterations && iterations.TryDequeue(out _);
        }
    }

    /// <inheritdoc cref="LevelProgress.Solved"/>
    public void Solved(double share) => progress?.Solved(share);

    /// <summary>Records a finished level, which is the last in the list.</summary>
    public void Finished(IReadOnlyList<LevelReport> levels)
    {
        var last = levels[^1];
        view = view with { Levels = [.. levels] };
        gauges.Record(last);
        trace.Describe(last);
        trace.EndLevel();
        LogLevelEnd(Id, last.Level, last.Elements, last.Iterations, last.EtaSquared);
    }

    public void LostPatches(string cause)
    {
        view = view with { Events = [.. view.Events, cause] };
        Instruments.Count(Lost.Patches);
        trace.Recover(cause);
        LogLoss(Id, cause);
    }

    public void End(Outcome outcome, string? message, string? shortfall = null)
    {
        progress = null;
        view = view with { State = outcome.ToString().ToLowerInvariant(), Shortfall = shortfall, Activity = message };
        Instruments.Count(outcome);
        if (outcome == Outcome.Failed)
        {
            trace.Fail(message);
        }

        LogEnd(Id, outcome, message ?? "");
    }

    public void Dispose()
    {
        over = true;
        trace.Dispose();
        gauges.Dispose();
    }

    [LoggerMessage(Message = "Job {Job} is {Activity}.")]
    private partial void LogActivity(LogLevel level, string job, string activity);

    [LoggerMessage(
        LogLevel.Information,
        "Job {Job} has solved level {Level}: {Elements} elements, {Iterations} iterations, eta^2 = {EtaSquared}."
    )]
    private partial void LogLevelEnd(string job, int level, int elements, int iterations, double? etaSquared);

    [LoggerMessage(LogLevel.Warning, "Job {Job} has lost its patches. {Cause}")]
    private partial void LogLoss(string job, string cause);

    [LoggerMessage(LogLevel.Information, "Job {Job} has ended: {State}. {Message}")]
    private partial void LogEnd(string job, Outcome state, string message);
}
