using System.CommandLine;
using AbemCluster.CommandLine;
using AbemCluster.Formats.Results;

namespace AbemCluster.Client;

/// <summary>The flags that say where results go.</summary>
internal sealed class FolderFlags
{
    private readonly Flag folder;
    private readonly Option<bool> force = new("--force")
    {
        Description = "Replace earlier results in the --out folder.",
    };

    public FolderFlags(Command command)
    {
        folder = new(command, "--out", "DIR", "The result folder. Default: a new one under results/.");
        command.Options.Add(force);
    }

    public bool Given(ParseResult parsed) => folder.Text(parsed) is not null || parsed.GetValue(force);

    public ResultFolder Open(ParseResult parsed, string defaultName) =>
        folder.Text(parsed) is { } location
            ? ResultFolder.Start(location, parsed.GetValue(force))
            : ResultFolder.StartNew(Path.Combine("results", defaultName));
}
