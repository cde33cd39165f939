using System.CommandLine;
using AbemCluster.Adaptivity;

namespace AbemCluster.CommandLine;

/// <summary>The flags that end a run.</summary>
internal sealed class LimitFlags(Command command)
{
    private readonly Flag tolerance =
            new(
                command,
                "--tolerance",
                "T",
                "Stop when the estimated relative error of the far field, and of the field at any points, is "
                    + $"below T. Default, if no limit is given: {SolverOptions.DefaultTolerance}."
            ),
        decibels =
            new(
                command,
                "--tolerance-db",
                "DB",
                "Instead of --tolerance: stop when each echo or level that was asked for is estimated to be within "
                    + "this."
            ),
        levels = new(command, "--max-levels", "L", "Solve levels 0 to L."),
        elements =
            new(
                command,
                "--max-elements",
                "N",
                "The most elements that the mesh may have. Default, if no limit is given: "
                    + $"{SolverOptions.DefaultMaxElements}, fewer in 2D and at higher degrees, and more on a "
                    + "surface of many wavelengths."
            ),
        time = new(command, "--max-time", "SECONDS", "Stop after this time, and keep the last finished level."),
        memory =
            new(
                command,
                "--max-memory",
                "GIB",
                "The memory for the matrix and the Krylov basis. Default: what the machine or container has free."
            );

    /// <summary>
    /// Applies the flags to the options. A tolerance replaces the earlier tolerance and the limits on levels, elements
    /// and time. So does any such limit, except that the tolerance <paramref name="open"/> is kept.
    /// </summary>
    public SolverOptions Apply(ParseResult parsed, SolverOptions options, double? open = null)
    {
        Flag.Exclude(parsed, tolerance, decibels);
        var given = options with
        {
            Decibels = decibels.Number(parsed) is { } level
                ? (options.Decibels ?? new(level)) with
                {
                    Tolerance = level,
                }
                : null,
            Tolerance = tolerance.Number(parsed),
            MaxLevels = levels.Integer(parsed),
            MaxElements = elements.Integer(parsed),
            MaxTime = time.Positive(parsed) is { } seconds
                ? TimeSpan.FromTicks((long)Math.Ceiling(seconds * TimeSpan.TicksPerSecond))
                : null,
        };
        InputException.Unless(
            given.Tolerance is null || given.Decibels is null,
            "--tolerance cannot be combined with --tolerance-db."
        );
        var applied = (
            given.Tolerance is not null || given.Decibels is not null ? given
            : given.HasLimit && open is not null && options.Decibels is { } kept ? given with { Decibels = kept }
            : given.HasLimit ? given with { Tolerance = open }
            : options
        ) with
        {
            MaxMemoryBytes = (long?)(memory.Positive(parsed) * (1L << 30)) ?? options.MaxMemoryBytes,
        };
        applied.Validate();
        return applied;
    }
}
