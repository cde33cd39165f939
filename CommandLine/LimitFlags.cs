using System.CommandLine;
using AbemCluster.Adaptivity;

namespace AbemCluster.CommandLine;

/// <summary>The flags that end a run.</summary>
internal sealed class LimitFlags(Command command)
{
    private readonly Flag levels = new(command, "--max-levels", "L", "Solve levels 0 to L."),
        elements =
            new(
                command,
                "--max-elements",
                "N",
                $"Solve no larger mesh. With no limit given: {SolverOptions.DefaultMaxElements}, or twice level 0; "
                    + "fewer in 2D and at higher degrees."
            ),
        time = new(command, "--max-time", "SECONDS", "Stop with the last finished level."),
        memory =
            new(
                command,
                "--max-memory",
                "GIB",
                "The memory for the matrix and the Krylov basis. Default: what the machine or container has free."
            );

    /// <summary>Any limit on levels, elements or time that is given replaces all three.</summary>
    public SolverOptions Apply(ParseResult parsed, SolverOptions options)
    {
        var given = options with
        {
            MaxLevels = levels.Integer(parsed),
            MaxElements = elements.Integer(parsed),
            MaxTime = time.Positive(parsed) is { } seconds
                ? TimeSpan.FromTicks((long)Math.Ceiling(seconds * TimeSpan.TicksPerSecond))
                : null,
        };
        return (given.HasLimit ? given : options) with
        {
            MaxMemoryBytes = (long?)(memory.Positive(parsed) * (1L << 30)) ?? options.MaxMemoryBytes,
        };
    }
}
