using System.CommandLine;
using AbemCluster.CommandLine;
using AbemCluster.Grains.Hosting;

namespace AbemCluster.Client;

internal static class Program
{
    private static async Task<int> Main(string[] arguments)
    {
        using var profile =
            arguments is [("solve" or "resume" or "eval" or "mesh" or WorkerSilo.Command) and var command, ..]
                ? new StartupProfile(command)
                : null;
        return await RunAsync(arguments);
    }

    private static async Task<int> RunAsync(string[] arguments)
    {
        if (arguments is [WorkerSilo.Command])
        {
            var worker = new RootCommand();
            worker.SetAction((_, _) => WorkerSilo.RunAsync());
            return await Entry.RunAsync("abem", worker, []);
        }

        var progress = new Progress(Console.Error);
        var root = new RootCommand("Acoustic scattering by adaptive boundary elements.")
        {
            RunCommands.Solve(progress),
            RunCommands.Resume(progress),
            EvalCommand.Create(progress),
            MeshCommand.Create(Console.Out),
            JobsCommand.Create(progress, Console.Out),
            StudyCommand.Create(progress),
        };
        return await Entry.RunAsync("abem", root, arguments is [] ? ["--help"] : arguments);
    }
}
