using System.CommandLine;
using AbemCluster.CommandLine;

namespace AbemCluster.Mpi;

/// <summary>What each rank reads for itself. Null leaves the choice to it.</summary>
internal sealed record RankSettings(string? Library, int? Threads);

internal sealed class RankFlags
{
    public const string LibraryFlag = "--mpi-library",
        LibraryVariable = "Abem__MpiLibrary";

    private const int MostThreads = 1024;

    private readonly Flag library,
        threads;
    private readonly Option<string?>[] ofOrleans;

    public RankFlags(Command command)
    {
        library = new(
            command,
            LibraryFlag,
            "FILE",
            $"An MPI library with MPICH's binary interface. Default: ${LibraryVariable}, or the system's."
        );
        threads = new(
            command,
            "--threads",
            "N",
            "The threads of each rank. Default: its cores, divided among the ranks that share them."
        );
        ofOrleans = [Hidden("--silos"), Hidden("--cluster"), Hidden("--detach")];

        Option<string?> Hidden(string name)
        {
            var option = new Option<string?>(name) { Hidden = true, Arity = ArgumentArity.ZeroOrOne };
            command.Options.Add(option);
            return option;
        }
    }

    public RankSettings Read(ParseResult parsed)
    {
        if (Array.Find(ofOrleans, option => parsed.GetResult(option) is not null) is { } misplaced)
        {
            throw new InputException($"{misplaced.Name} is a flag of abem. Here the launcher starts the processes.");
        }

        int? count = threads.Integer(parsed);
        InputException.Unless(
            count is null or (>= 1 and <= MostThreads),
            $"--threads must lie between 1 and {MostThreads}, but is {count}."
        );
        string? path = library.Text(parsed) ?? Environment.GetEnvironmentVariable(LibraryVariable);
        return new(string.IsNullOrEmpty(path) ? null : path, count);
    }
}
