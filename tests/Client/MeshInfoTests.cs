using System.Text.Json.Nodes;
using AbemCluster.Client;
using AbemCluster.Geometry;

namespace AbemCluster.Tests.Client;

public sealed class MeshInfoTests : IDisposable
{
    private static readonly Point3[][] HollowCube =
    [
        .. Soup.Block().Moved(at => 300 * at),
        .. Soup.Block().Moved(at => 100 * at).Shifted(50, 50, 50),
    ];

    private readonly Scratch scratch = new();

    [Fact]
    public async Task AHollowBodyInMillimetresIsDescribedInMetres()
    {
        WriteObj(HollowCube);

        var info = JsonNode.Parse(
            (await scratch.RunAsync(Scratch.Built("abem"), "mesh", "info", "body.obj", "--json", "--unit", "mm")).Output
        )!;

        Assert.Equal(
            (3, 24, 16, 2, true),
            (
                (int)info["dimension"]!,
                (int)info["elements"]!,
                (int)info["vertices"]!,
                (int)info["bodies"]!,
                (bool)info["closed"]!
            )
        );
        Near.Relative(6 * (0.09 + 0.01), (double)info["area"]!, 1e-14);
        Near.Relative(0.027 - 0.001, (double)info["volume"]!, 1e-14);
        Assert.Equal([0, 1], info["shells"]!.AsArray().Select(shell => (int)shell!["depth"]!));
        Assert.Contains(
            "inside another: 1, the first with triangle 13 at (116.667, 50, 83.3333)",
            (string?)info["repairs"]![1]
        );
    }

    [Fact]
    public async Task ARunOnMillimetresIsGivenTheUnitAndThenSaysItsSizeAndCost()
    {
        WriteObj(HollowCube[..12]);
        string[] solve = ["solve", "body.obj", "--frequency", "20000", "--max-levels", "0"];

        using var refused = scratch.Start(Scratch.Built("abem"), solve);
        string message = await refused.StandardError.ReadToEndAsync();
        solve[3] = "343";
        var (_, log) = await scratch.RunAsync(Scratch.Built("abem"), [.. solve, "--unit", "mm"]);
        await refused.WaitForExitAsync();

        Assert.Equal(2, refused.ExitCode);
        Assert.Contains("add --unit mm: then it is 0.5196 m and 30.3 wavelengths across", message);
        Assert.Contains("0.5196 m and 0.52 wavelengths across", log);
        Assert.Contains("Rough forecast: 12 elements", log);
        Assert.DoesNotContain("--unit", log);
    }

    [Fact]
    public void NamesFromAFileCannotSteerTheTerminal()
    {
        var facts = MeshFacts.Of(Soup.Sheet().Build(groups: new MeshGroup("a\u001b[2J\u009b\nb", 7, [1])));

        Assert.Contains("  a?[2J??b (7): 1 triangles, area 0.5 m^2", MeshText.Of("sheet", facts));
        Assert.DoesNotContain(facts.ToJson(), letter => letter != '\n' && char.IsControl(letter));
        Assert.Equal("a\u001b[2J\u009b\nb", (string?)JsonNode.Parse(facts.ToJson())!["groups"]![0]!["name"]);
        Assert.Contains("\"volume\": null", facts.ToJson());
    }

    [Fact]
    public void ACurveHasALengthAndEnclosesAnArea() =>
        Assert.Contains(
            "length 0.1016 m, enclosed area 0.00064516 m^2",
            MeshText.Of("square", MeshFacts.Of(Shapes.Square().ToMetres(LengthUnit.Inch)))
        );

    public void Dispose() => scratch.Dispose();

    private void WriteObj(Point3[][] triangles) =>
        scratch.Write(
            "body.obj",
            string.Concat(
                triangles.Select(corners =>
                    string.Concat(corners.Select(at => $"v {at.X} {at.Y} {at.Z}\n")) + "f -3 -2 -1\n"
                )
            )
        );
}
