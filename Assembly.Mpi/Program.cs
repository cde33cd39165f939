using System.CommandLine;
using AbemCluster.CommandLine;

namespace AbemCluster.Mpi;

internal static class Program
{
    public const string Name = "abem-mpi";

    private static async Task<int> Main(string[] arguments)
    {
        var (progress, launcher) = (new Progress(Console.Error), new Launcher());
        var (solve, resume) = (new SolveCommand(progress), new ResumeCommand(progress));
        var root = new RootCommand(
            $"Acoustic scattering by adaptive boundary elements, on MPI ranks: mpiexec -n N {Name} solve ..."
        )
        {
            OnRanks(solve, solve.RunAsync),
            OnRanks(resume, resume.RunAsync),
        };
        return launcher.End(await Entry.RunAsync(Name, root, arguments is [] ? ["--help"] : arguments));

        Command OnRanks(Command command, Func<ParseResult, IBackEnd, Task<int>> run)
        {
            var flags = new RankFlags(command);
            command.SetAction(parsed =>
            {
                TryCase(command as SolveCommand, parsed);
                return new RankProcess(launcher, flags.Read(parsed), progress).Run(backEnd => run(parsed, backEnd));
            });
            return command;
        }
    }

    /// <summary>Each rank takes its own settings from a case file, if it sees that. Only the root must.</summary>
    private static void TryCase(SolveCommand? solve, ParseResult parsed)
    {
        try
        {
            solve?.Flags.ApplyCase(parsed);
        }
        catch (InputException)
        {
            // The root meets the same error when it reads the job, and reports it once for all.
        }
    }
}
