using AbemCluster.Formats.Results;
using AbemCluster.Jobs;

namespace AbemCluster.CommandLine;

/// <summary>
/// Solves a sweep's parts that have not begun, as their turns come. The first of a <see cref="SweepRounds">round</see>
/// has the others solved beside it, and each of those is reported and written in its own turn.
/// </summary>
/// <param name="plan">The sweep.</param>
/// <param name="folder">Its folder.</param>
/// <param name="backEnd">The silos or ranks.</param>
/// <param name="progress">Tells the user.</param>
internal sealed class NewParts(Job plan, ResultFolder folder, IBackEnd backEnd, Progress progress)
{
    private readonly Dictionary<int, Deliver> solved = [];

    /// <summary>Whether a part has yet to begin, or has been solved in the present round.</summary>
    public bool Has(int index) => solved.ContainsKey(index) || !StoredRun.Exists(folder.PartLocation(index));

    /// <summary>Returns the part's exit code.</summary>
    public async Task<int> RunAsync(int index, ResultFolder own)
    {
        var (job, output) = (progress.Begin(plan.Part(index)), new RunOutput(own, progress));
        if (!solved.ContainsKey(index) && RoundFrom(index) is [_, _, ..] round)
        {
            progress.Say($"Solving runs {index + 1} to {round[^1] + 1} side by side.");
            await SolveAsync(round, job, output);
        }

        return await (solved.Remove(index, out var deliver) ? deliver(output) : backEnd.RunAsync(job, output));
    }

    private int[] RoundFrom(int index) =>
        [.. SweepRounds.Of(plan, backEnd.Machines(plan.Options), index).First().Indices().TakeWhile(Has)];

    private async Task SolveAsync(int[] round, Job first, RunOutput ofFirst)
    {
        List<ResultFolder> opened = [];
        try
        {
            List<(Job, RunOutput)> runs = [(first, ofFirst)];
            foreach (int index in round[1..])
            {
                var silent = new Progress(TextWriter.Null);
                opened.Add(folder.OpenPart(index));
                runs.Add((silent.Begin(plan.Part(index)), new(opened[^1], silent)));
            }

            foreach (var (index, delivery) in round.Zip(await backEnd.SolveSideBySideAsync([.. runs])))
            {
                solved[index] = delivery;
            }
        }
        finally
        {
            opened.ForEach(other => other.Dispose());
        }
    }
}
