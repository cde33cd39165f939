using System.CommandLine;
using AbemCluster.CommandLine;

namespace AbemCluster.Client;

internal static class MeshCommand
{
    public static Command Create(TextWriter output)
    {
        var input = new Argument<string>("FILE")
        {
            Description = $"A CAD or mesh file, or a built-in shape: {Inputs.ShapeNames}.",
        };
        var json = new Option<bool>("--json") { Description = "Print JSON instead of text." };
        var info = new Command("info", "Describe a mesh as the solver would use it, with its repairs and warnings.")
        {
            input,
            json,
        };
        var flags = new MeshFlags(info);
        info.SetAction(parsed =>
        {
            string name = parsed.GetRequiredValue(input);
            var facts = MeshFacts.Of(flags.Read(parsed, Inputs.Find(name)));
            output.WriteLine(parsed.GetValue(json) ? facts.ToJson() : MeshText.Of(name, facts));
            return ExitCode.Finished;
        });
        return new("mesh", "Look at a mesh without solving.") { info };
    }
}
