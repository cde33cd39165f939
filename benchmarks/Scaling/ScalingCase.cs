using AbemCluster.CommandLine;
using AbemCluster.Jobs;

namespace AbemCluster.Benchmarks.Scaling;

/// <summary>A run to the default tolerance that the scaling benchmarks divide.</summary>
/// <param name="Name">Its name for --cases.</param>
/// <param name="Flags">Those of abem solve.</param>
internal sealed record ScalingCase(string Name, string[] Flags)
{
    public static ScalingCase[] All { get; } =
    [
        new("sphere", "sphere --k 160 --bc hard".Split(' ')),
        new(
            "hull",
            [
                Path.Combine(AppContext.BaseDirectory, "hull.step"),
                .. "--frequency 3000 --sound-speed 1500 --bc hard".Split(' '),
            ]
        ),
    ];

    /// <summary>A small case that runs the same code, and so has it compiled.</summary>
    public static ScalingCase WarmUp { get; } = new("warm-up", "sphere --k 32 --bc hard --matrix multipole".Split(' '));

    public Job ToJob()
    {
        var solve = new SolveCommand(new(TextWriter.Null));
        return solve.Flags.Read(solve.Parse(Flags));
    }

    public override string ToString() => $"{Name}, {string.Join(' ', Flags[1..])}";
}
