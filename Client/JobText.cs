using System.Text;
using AbemCluster.CommandLine;
using AbemCluster.Formats.Text;
using AbemCluster.Grains.Jobs;
using AbemCluster.Hardware;

namespace AbemCluster.Client;

/// <summary>A job's record as text. Its name comes from another user, and cannot steer the terminal.</summary>
internal static class JobText
{
    public const string Header =
        "id            state             submitted (UTC)      level   elements       eta^2  input";

    public static void Show(this Progress progress, JobRecord record)
    {
        progress.Show(record.RefinedLevels, record.Events, record.HasEnded ? null : record.Message);
        progress.ShowStatus(record.Message is null ? record.Activity : null);
    }

    public static string Json(JobRecord record) => Encoding.UTF8.GetString(record.ToJson());

    public static string Row(JobRecord record)
    {
        var last = record.LastSolved;
        return $"{record.Id}  {State(record),-16}  {Time(record.Submitted)}  {last?.Level,5} "
            + $"{last?.Elements,10} {last?.EtaSquared,11:0.0000e+00}  {SafeText.Printable(record.Name)}";
    }

    public static string Outcome(JobRecord record) =>
        $"Job {record.Id} has ended: {State(record)}. {record.Message}".TrimEnd();

    public static string Status(JobRecord record)
    {
        var last = record.LastSolved;
        (string Name, string? Value)[] lines =
        [
            ("job", record.Id),
            ("input", record.Name),
            ("state", State(record)),
            ("message", record.Message),
            ("now", record.Message is null ? record.Activity : null),
            ("submitted", $"{Time(record.Submitted)} UTC"),
            ("ended", record.Ended is { } ended ? $"{Time(ended)} UTC" : null),
            ("coordinator", record.Coordinator),
            (
                "last level",
                last is null ? null : $"{last.Level}, with {last.Elements} elements and eta^2 = {last.EtaSquared:G5}"
            ),
            .. record.Holdings.Select(one =>
                (
                    "silo",
                    (string?)$"{one.Silo}, {one.Cores} cores, {MachineMemory.Describe(one.MatrixBytes)} of its matrix"
                )
            ),
            .. record.Events.Select(happening => ("event", (string?)happening)),
        ];
        return string.Join(
            Environment.NewLine,
            lines
                .Where(line => line.Value is not null)
                .Select(line => $"{line.Name,-12} {SafeText.Printable(line.Value!)}")
        );
    }

    private static string State(JobRecord record) => record.Shortfall ?? Spelling.Of(record.State);

    private static string Time(DateTimeOffset time) => $"{time.UtcDateTime:yyyy-MM-dd HH:mm:ss}";
}
