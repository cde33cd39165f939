using System.Globalization;
using System.Reflection;

namespace AbemCluster.Tests.Packages;

/// <summary>
/// The packages, used outside the checkout as the README says. tests/run packs them beside the tests.
/// </summary>
public sealed class InstallTests : IDisposable
{
    private static readonly string Packages = Scratch.Built("packages");

    private readonly Scratch scratch = new();

    private static string Checkout => Setting("Checkout");

    [Fact]
    public async Task TheToolWorksFromThePackedFile() => await UseToolFromAsync(Packages);

    [Fact]
    public async Task TheToolWorksFromAClone()
    {
        // A repository of the files as they are now, which need not be committed, or in git at all.
        string[] origin = ["--git-dir", scratch["origin"], "--work-tree", Checkout];
        await scratch.RunAsync("git", "init", "--bare", "origin");
        await scratch.RunAsync("git", [.. origin, "add", "--all", Checkout]);
        await scratch.RunAsync(
            "git",
            [
                "-c",
                "user.name=tests",
                "-c",
                "user.email=tests@localhost",
                "-c",
                "commit.gpgsign=false",
                .. origin,
                "commit",
                "-m",
                "All",
            ]
        );
        await scratch.RunAsync("git", "clone", new Uri(scratch["origin"]).AbsoluteUri, "clone");

        // The analyzers have seen the same files, and would take as long as all the rest.
        await scratch.RunAsync(
            "dotnet",
            "pack",
            "clone/Client",
            "-o",
            "packages",
            "-p:RunAnalyzers=false",
            "-nodeReuse:false"
        );
        Directory.Delete(scratch["clone"], recursive: true);

        await UseToolFromAsync(scratch["packages"]);
    }

    [Fact]
    public async Task ANewProjectRunsTheReadmesExample()
    {
        string example = File.ReadAllText(Path.Combine(Checkout, "README.md")).Split("```csharp\n")[1].Split("```")[0];
        await scratch.RunAsync("dotnet", "new", "console", "--name", "Scatter", "--output", ".", "--no-restore");
        await scratch.RunAsync(
            "dotnet",
            "add",
            "package",
            "AbemCluster.Formats",
            "--version",
            Setting("Version"),
            "--no-restore"
        );
        scratch.Write(
            "Program.cs",
            example + "Console.WriteLine($\"Area: {AbemCluster.Formats.MeshFile.Read(args[0]).Area}\");"
        );

        // With a cache of its own, it gets these packages and no earlier ones of the same version.
        await scratch.RunAsync(
            "dotnet",
            "restore",
            "--packages",
            "cache",
            "--source",
            Packages,
            "--source",
            Setting("Dependencies")
        );
        await scratch.RunAsync("dotnet", "build", "--no-restore", "-o", "built", "-warnaserror", "-nodeReuse:false");
        var (output, _) = await scratch.RunAsync(
            scratch["built/Scatter"],
            scratch.Write("one.obj", "v 0 0 0\nv 3 0 0\nv 0 4 0\nf 1 2 3\n")
        );

        Assert.Equal(File.ReadAllText(Path.Combine(Checkout, "examples/Library/Program.cs")), example);
        // The modulus of bempp-cl's value on 896 uniform elements.
        Near.Relative(
            1.591,
            double.Parse(output.Split("Backscatter: ")[1].Split('\n')[0], CultureInfo.InvariantCulture),
            2e-2
        );
        Assert.EndsWith("Area: 6\n", output);
        Assert.Contains("M:AbemCluster.Adaptivity.AdaptiveSolver.SolveAsync", Documentation("Core"));
        Assert.Contains("M:AbemCluster.Formats.MeshFile.Read", Documentation("Formats"));

        string Documentation(string library) =>
            File.ReadAllText(
                Directory.GetFiles(scratch["cache"], $"AbemCluster.{library}.xml", SearchOption.AllDirectories).Single()
            );
    }

    public void Dispose() => scratch.Dispose();

    private static string Setting(string key) =>
        typeof(InstallTests)
            .Assembly.GetCustomAttributes<AssemblyMetadataAttribute>()
            .Single(setting => setting.Key == key)
            .Value!;

    private async Task UseToolFromAsync(string packages)
    {
        string[] mainJob = ["solve", "lshape", "--k", "8", "--direction", "-1,1,0"];
        await scratch.RunAsync(
            "dotnet",
            "tool",
            "install",
            "AbemCluster.Tool",
            "--source",
            packages,
            "--tool-path",
            "tools"
        );

        await scratch.RunAsync(scratch["tools/abem"], mainJob);
        await scratch.RunAsync(scratch["tools/abem"], [.. mainJob, "--silos", "2", "--out", "on-silos"]);

        var results = new Results(scratch["results/lshape"]);
        Assert.Equal("tolerance", (string)results.Summary["stopReason"]!);
        // The optical theorem: a soft body absorbs nothing.
        Near.Relative(
            results.Column("excitations.csv", "extinction_cross_section")[0],
            results.Column("excitations.csv", "scattering_cross_section")[0],
            1e-2
        );
        Assert.Equal(results.Values("farfield.csv"), new Results(scratch["on-silos"]).Values("farfield.csv"));
        await using var browser = await Browser.StartAsync();
        await browser.OpenReportAsync(scratch["results/lshape"]);
        Assert.Equal(
            results.Column("history.csv", "eta2"),
            await browser.ValueAsync<double[]>("byId('convergence').data[0].y")
        );
        Assert.Empty(browser.Errors);
    }
}
