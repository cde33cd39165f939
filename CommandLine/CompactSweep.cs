using AbemCluster.Adaptivity;
using AbemCluster.Formats.Results;
using AbemCluster.Jobs;
using AbemCluster.Sweeps;

namespace AbemCluster.CommandLine;

/// <summary>
/// Takes a sweep that writes one result through its rounds. Each solved wavenumber keeps only its checkpoint.
/// </summary>
/// <param name="plan">The sweep.</param>
/// <param name="folder">Its folder.</param>
/// <param name="progress">Tells the user.</param>
internal sealed class CompactSweep(Job plan, ResultFolder folder, Progress progress)
{
    private readonly SampledSweep sweep = new(plan);
    private readonly Dictionary<int, string> failures = [];
    private bool isInterrupted;

    /// <summary>Goes on from the checkpoints that the folder has, and returns the exit code.</summary>
    public async Task<int> RunAsync(IBackEnd backEnd)
    {
        folder.Save(plan);
        await ForEachStoredAsync(folder.SampleLocation, (job, output) =>
        {
            var wanted = SampledSweep.OptionsOf(plan) with { InitialRefinements = job.Options.InitialRefinements };
            if (Resumption.IsDone(job, wanted))
            {
                return output.WriteAsync(job);
            }

            progress.Resume(job);
            return Resumption.GoOnAsync(job, wanted, output, backEnd);
        });
        while (!isInterrupted && await sweep.NextAsync() is [_, ..] round)
        {
            await SolveAsync(round, backEnd);
        }

        return Finish();
    }

    /// <summary>Evaluates another folder's checkpoints at the plan's targets, and solves nothing.</summary>
    public async Task<int> EvaluateAsync(Func<int, string> stored)
    {
        await ForEachStoredAsync(stored, (job, output) =>
            job.Ending is null
                ? Task.CompletedTask
                : output.WriteAsync(
                    job with
                    {
                        Directions = plan.Directions,
                        Points = plan.Points,
                        Views = sweep.Run(job.Place!.Index).Views,
                    }
                )
        );
        await sweep.NextAsync();
        return Finish();
    }

    private async Task ForEachStoredAsync(Func<int, string> location, Func<Job, RunOutput, Task> use)
    {
        foreach (
            int index in Enumerable
                .Range(0, plan.Sweep.Count)
                .Where(index => !isInterrupted && StoredRun.Exists(location(index)))
        )
        {
            await TakeAsync(
                index,
                async output => await use(await StoredRun.LatestAsync(location(index), progress.Warn), output),
                solvesAgain: true
            );
        }
    }

    /// <summary>A round's runs start from the samples before it, so that no machine changes a result.</summary>
    private async Task SolveAsync(int[] round, IBackEnd backEnd)
    {
        Sample[] earlier = [.. sweep.Samples];
        foreach (
            var run in SweepRounds.Of(
                plan with
                {
                    Sweep = Array.ConvertAll(round, index => plan.Sweep[index]),
                },
                backEnd.Machines(plan.Options)
            )
        )
        {
            int[] together = isInterrupted ? [] : round[run];
            Deliver[] solved = together.Length > 1 ? await SideBySideAsync(together, earlier, backEnd) : [];
            foreach (var (place, index) in together.Index())
            {
                await TakeAsync(index, output =>
                {
                    progress.Say(
                        $"Solving frequency {sweep.Samples.Count + 1} of at most {plan.Sweep.Count}: "
                            + $"{plan.Wave(plan.Sweep[index])}"
                    );
                    var job = Begin(index, earlier, progress);
                    return solved is [] ? backEnd.RunAsync(job, output) : solved[place](output);
                });
            }
        }
    }

    private async Task<Deliver[]> SideBySideAsync(int[] indices, Sample[] earlier, IBackEnd backEnd)
    {
        progress.Say($"Solving {indices.Length} frequencies side by side.");
        ResultFolder[] opened = Array.ConvertAll(indices, folder.OpenSample);
        try
        {
            return await backEnd.SolveSideBySideAsync([
                .. indices.Zip(opened, (index, own) =>
                    (Begin(index, earlier, new(TextWriter.Null)), new RunOutput(own, new(TextWriter.Null)))
                ),
            ]);
        }
        catch (OperationCanceledException)
        {
            return Array.ConvertAll<int, Deliver>(indices, _ => _ => throw new OperationCanceledException());
        }
        finally
        {
            Array.ForEach(opened, own => own.Dispose());
        }
    }

    private Job Begin(int index, Sample[] earlier, Progress log)
    {
        var job = log.Begin(sweep.Run(index));
        if (Carrying.Neighbour(job, earlier) is not { } neighbour)
        {
            return job;
        }

        job = Carrying.From(neighbour, job);
        log.Say(
            $"It starts from the {(job.Start is [] ? "mesh" : "mesh and the solution")} at "
                + $"{plan.Wave(neighbour.Wavenumber)}, with degree {job.Problem.Degree}."
        );
        return job;
    }

    /// <summary>Adds the sample that some work gives. A wavenumber that fails does not stop the others.</summary>
    /// <param name="index">Its place in the sweep.</param>
    /// <param name="work">It ends by writing the job to the output.</param>
    /// <param name="solvesAgain">
    /// Whether a failure leaves the wavenumber to be chosen again, as a damaged checkpoint does.
    /// </param>
    private async Task TakeAsync(int index, Func<RunOutput, Task> work, bool solvesAgain = false)
    {
        progress.BeginPart(index, count: 1);
        try
        {
            using var own = folder.OpenSample(index);
            await work(new(own, progress) { Receiver = job => Receive(index, job) });
        }
        catch (OperationCanceledException)
        {
            isInterrupted = true;
        }
        catch (Exception error) when (error is SolverException or InputException)
        {
            progress.Say($"error: {error.Message}");
            if (!solvesAgain)
            {
                failures[index] = error.Message;
                sweep.GiveUp(index);
            }
        }
    }

    private void Receive(int index, Job job)
    {
        isInterrupted |= job.Solution.StopReason == StopReason.Interrupted;
        if (job.Solution.StopReason != StopReason.Interrupted)
        {
            progress.Judge(CompactResults.AsAsked(plan, job));
            sweep.Add(new(index, job with { Notes = [.. job.Notes.Union(progress.Notes)] }));
        }
    }

    private int Finish()
    {
        if (sweep.Samples.Count == 0)
        {
            progress.Say("No frequency was solved.");
            return isInterrupted ? ExitCode.Interrupted : ExitCode.Failed;
        }

        var results = new CompactResults(plan, sweep, failures, interpolates: !isInterrupted);
        results.Write(folder);
        int finished = results.Entries.Count(entry => entry.Status == "finished"),
            missed = results.Entries.Count(entry => entry.Status == "limit");
        progress.Say(
            $"{finished} of {plan.Sweep.Count} {(plan.InHertz ? "frequencies" : "wavenumbers")} are finished, and "
                + $"{sweep.Samples.Count} were solved. "
                + (missed > 0 ? $"{missed} miss the tolerance; 'abem resume' goes on from here. " : "")
                + $"Results are in {folder.Location}"
        );
        return isInterrupted ? ExitCode.Interrupted
            : finished + missed < plan.Sweep.Count ? ExitCode.Failed
            : missed > 0 ? ExitCode.MissedTolerance
            : ExitCode.Finished;
    }
}
