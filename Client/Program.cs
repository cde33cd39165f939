using System.CommandLine;
using System.CommandLine.Parsing;

namespace AbemCluster.Client;

internal static class Program
{
    /// <summary>Runs a command, and turns any error into one message and an exit code.</summary>
    private static async Task<int> Main(string[] arguments)
    {
        var log = Console.Error;
        var flags = new SolveFlags();
        flags.Command.SetAction((parsed, _) => SolveCommand.RunAsync(flags.Read(parsed), log));
        var root = new RootCommand("Acoustic scattering by adaptive boundary elements.") { flags.Command };
        try
        {
            var parsed = root.Parse(
                arguments is [] ? ["--help"] : arguments,
                new ParserConfiguration { ResponseFileTokenReplacer = null }
            );
            RejectErrors(parsed);
            return await parsed.InvokeAsync(
                new InvocationConfiguration { EnableDefaultExceptionHandler = false, ProcessTerminationTimeout = null }
            );
        }
        catch (OperationCanceledException)
        {
            await log.WriteLineAsync("abem: Interrupted before the first level was finished. Nothing was written.");
            return ExitCode.Interrupted;
        }
        catch (Exception error)
        {
            await log.WriteLineAsync($"abem: {error.Message}");
            return error is InputException ? ExitCode.BadInput : ExitCode.Failed;
        }
    }

    private static void RejectErrors(ParseResult parsed)
    {
        // The parser takes an unknown flag, or one in the place of a value, for an argument, and complains of
        // what follows.
        string? stray = parsed
            .Tokens.Where(token => token.Type == TokenType.Argument)
            .Select(token => token.Value)
            .FirstOrDefault(value => value.StartsWith("--", StringComparison.Ordinal));
        string? cause =
            stray is not null && parsed.CommandResult.Command.Options.Any(option => option.Name == stray)
                ? $"The flag before {stray} lacks its value."
            : stray is not null ? $"Unknown flag {stray}."
            : parsed.Errors.Count == 0 ? null
            : parsed.UnmatchedTokens.Count > 0 ? $"Unexpected argument '{parsed.UnmatchedTokens[0]}'."
            : parsed.Errors[0].Message;
        InputException.Unless(cause is null, $"{cause} See 'abem solve --help'.");
    }
}
