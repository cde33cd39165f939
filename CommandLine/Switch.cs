using System.CommandLine;

namespace AbemCluster.CommandLine;

/// <summary>A flag that takes no value. A case file sets it with true or false.</summary>
internal sealed class Switch : Option<bool>
{
    public Switch(Command command, string name, string description)
        : base(name)
    {
        Description = description;
        command.Options.Add(this);
    }

    /// <summary>What a case file gives it. The command line overrides that, with --name or --name false.</summary>
    public bool Preset { get; set; }

    public bool IsOn(ParseResult parsed) =>
        parsed.GetResult(this) is { Implicit: false } ? parsed.GetValue(this) : Preset;
}
