using AbemCluster.Adaptivity;
using AbemCluster.Formats.Results;
using AbemCluster.Grains;

namespace AbemCluster.Client;

internal static class SolveCommand
{
    /// <summary>Checks all input, runs the job on an embedded silo, and writes the result folder.</summary>
    public static async Task<int> RunAsync(SolveRequest request, TextWriter log)
    {
        var job = request.Load();
        var resolved = job.Options with { MaxElements = new RunLimits(job.Problem, job.Options).MaxElements };
        using var folder = new ResultFolder(
            request.Folder
                ?? ResultFolder.FreeName(Path.Combine("results", Path.GetFileNameWithoutExtension(request.Input))),
            request.Force
        );

        var progress = new Progress(log);
        using var interruption = new Interruption(progress.Interrupted);
        progress.Begin(request.Input, job.Problem, resolved);
        await using var silo = await EmbeddedSilo.StartAsync();
        var (solution, farField, field) = await JobClient.RunAsync(
            silo.Grains,
            job,
            progress.Level,
            interruption.Token
        );

        progress.Judge(solution);
        folder.Write(
            new RunRecord(
                request.Input,
                resolved,
                solution,
                new(job.Directions, farField),
                new(job.Points, field),
                progress.Notes
            )
        );
        progress.End(solution, folder.Location);
        return solution.StopReason switch
        {
            StopReason.Interrupted => ExitCode.Interrupted,
            StopReason.Failed => ExitCode.Failed,
            _ => ExitCode.Finished,
        };
    }
}
