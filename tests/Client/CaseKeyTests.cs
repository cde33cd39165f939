using System.CommandLine;
using AbemCluster.Client;
using AbemCluster.CommandLine;
using AbemCluster.Mpi;

namespace AbemCluster.Tests.Client;

/// <summary>The keys of case files, on both executables, and the examples.</summary>
public sealed class CaseKeyTests : IDisposable
{
    private readonly Scratch scratch = new();

    public static TheoryData<string> Examples =>
        [.. Directory.GetFiles(Scratch.Built("Documents"), "*.toml").Select(path => Path.GetFileName(path))];

    [Theory]
    [MemberData(nameof(Examples))]
    public async Task AnExampleRuns(string name)
    {
        await scratch.RunAsync(
            Scratch.Built("abem"),
            "solve",
            Scratch.Built($"Documents/{name}"),
            "--max-levels",
            "0",
            "--out",
            "run"
        );

        Assert.Contains(new Results(scratch["run"]).Values("farfield.csv", ""), value => value.Magnitude > 0);
    }

    [Theory]
    [InlineData(false)]
    [InlineData(true)]
    public void EveryFlagHasItsKey(bool onRanks)
    {
        var solve = Solve(onRanks);
        Option[] options = [.. solve.Options.Where(option => !option.Hidden)];
        string path = scratch.Write(
            "case.toml",
            string.Concat(options.Select(option => $"{option.Name[2..]} = {(option is Flag ? "'a'" : "true")}\n"))
        );
        var parsed = solve.Parse([path]);

        solve.Flags.ApplyCase(parsed);

        Assert.All(options.OfType<Flag>(), flag =>
            Assert.Equal(flag.HelpName is "FILE" or "DIR" ? scratch["a"] : "a", flag.Text(parsed))
        );
        Assert.All(options.Where(option => option is not Flag), option =>
            Assert.True(Assert.IsType<Switch>(option).IsOn(parsed))
        );
    }

    [Fact]
    public void TheResultFolderIsBesideTheCase()
    {
        Directory.CreateDirectory(scratch["run"]);
        scratch.Write("run/summary.json", "earlier");
        var solve = Solve(onRanks: false);
        var parsed = solve.Parse([scratch.Write("a.toml", "mesh = 'Slit'\nk = 1\nout = 'run'\nforce = true\n")]);

        solve.Flags.ApplyCase(parsed);
        using var folder = solve.Folders.Open(parsed, "unused");

        Assert.Equal(scratch["run"], folder.Location);
    }

    [Fact]
    public void TheCommandLineOverridesASwitchAndThePlaceToRun()
    {
        var solve = Solve(onRanks: false);
        string path = scratch.Write("a.toml", "cluster = 'a'\ndetach = true\nforce = true");
        var parsed = solve.Parse([path, "--silos", "2", "--force", "false"]);

        solve.Flags.ApplyCase(parsed);

        Assert.DoesNotContain(solve.Options, option =>
            option is Flag { Preset: not null } || (option is Switch toggle && toggle.IsOn(parsed))
        );
    }

    [Theory]
    [InlineData("k = 1\nfrequncy = 2", "Line 2: frequncy is no key. The nearest known key is frequency.")]
    [InlineData("max_levels = 2", "The nearest known key is max-levels.")]
    [InlineData("speed = 2", "The nearest known key is sound-speed.")]
    [InlineData("mseh = 'cube'", "The nearest known key is mesh.")]
    [InlineData(
        "[[polygon]]\ncorner = []",
        "Line 2: corner is no key of [[polygon]]. The nearest known key is corners."
    )]
    [InlineData("[[polygons]]", "Line 1: unknown table 'polygons'. The nearest known one is [[polygon]]")]
    [InlineData("k = 1\nK = 2", "Line 2: k is given more than once")]
    [InlineData("force = 1", "Line 1: force must be true or false")]
    [InlineData("out = ''", "Line 1: out lacks its value")]
    [InlineData("k = 1,5", "Line 1: a number needs a decimal point")]
    [InlineData("k = 1.5D0", "Line 1: TOML writes numbers like")]
    [InlineData("bc = hard", "Line 1: a text needs quotation marks")]
    [InlineData("mesh = \"meshes\\hull.stl\"", "Write / in a path")]
    [InlineData("points = \"lists\\top.csv\"", "Write / in a path")]
    [InlineData("threads = 2", "Line 1: threads is a key of abem-mpi")]
    [InlineData("tls-key = 'a'", "Line 1: tls-key is a key of abem.", true)]
    public void AFaultIsNamedWithItsLine(string text, string cause, bool onRanks = false) =>
        Assert.Contains(cause, Refusal(text, onRanks));

    [Fact]
    public void DeepNestingIsRefused() =>
        Assert.Contains("Line 1", Refusal($"k = {new string('[', 100_000)}", onRanks: false));

    public void Dispose() => scratch.Dispose();

    private static SolveCommand Solve(bool onRanks)
    {
        var progress = new Progress(TextWriter.Null);
        if (!onRanks)
        {
            return (SolveCommand)RunCommands.Solve(progress);
        }

        var solve = new SolveCommand(progress);
        _ = new RankFlags(solve);
        return solve;
    }

    private string Refusal(string text, bool onRanks)
    {
        var solve = Solve(onRanks);
        return Assert
            .Throws<InputException>(() => solve.Flags.ApplyCase(solve.Parse([scratch.Write("case.toml", text)])))
            .Message;
    }
}
