using System.CommandLine;
using AbemCluster.CommandLine;
using AbemCluster.Study;

namespace AbemCluster.Client;

internal static class StudyCommand
{
    private const string DefaultFolder = "results/study";

    public static Command Create(Progress progress)
    {
        var full = new Option<bool>("--full")
        {
            Description = $"Refine to {PaperStudy.FullElements} elements, as the paper does.",
        };
        var force = new Option<bool>("--force") { Description = "Replace an earlier study in the --out folder." };
        var command = new Command(
            "study",
            "Rerun the experiments of the paper, and draw its figures with fitted slopes."
        )
        {
            full,
            force,
        };
        Flag elements =
                new(command, "--max-elements", "N", $"Refine to this size. Default {PaperStudy.QuickElements}."),
            folder = new(command, "--out", "DIR", $"The folder for figures and tables. Default {DefaultFolder}.");
        command.SetAction(
            async (parsed, _) =>
            {
                int? given = elements.Integer(parsed);
                InputException.Unless(
                    given is null || !parsed.GetValue(full),
                    "--full cannot be combined with --max-elements."
                );
                using var interruption = new Interruption(() => { });
                try
                {
                    await PaperStudy.RunAsync(
                        folder.Text(parsed) ?? DefaultFolder,
                        parsed.GetValue(force),
                        given ?? (parsed.GetValue(full) ? PaperStudy.FullElements : PaperStudy.QuickElements),
                        progress.Say,
                        interruption.Token
                    );
                    return ExitCode.Finished;
                }
                catch (OperationCanceledException cancelled)
                {
                    throw new OperationCanceledException("Interrupted. Nothing was written.", cancelled);
                }
            }
        );
        return command;
    }
}
