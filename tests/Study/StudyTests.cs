using AbemCluster.Study;
using SkiaSharp;

namespace AbemCluster.Tests.Study;

public sealed class StudyTests : IDisposable
{
    private readonly Scratch scratch = new();

    [Fact]
    public async Task ATinyStudyDrawsEveryFigureAndIsNotOverwritten()
    {
        await scratch.RunAsync(Scratch.Built("abem"), "study", "--max-elements", "70", "--out", "s");

        var tables = new Results(scratch["s"]);
        Assert.Equal(Programme.Figures.Length + 3, tables.Entries.Count());
        Assert.Equal(Programme.Runs.Length, tables.Column("slopes.csv", "elements").Length);
        Near.Relative(1.6715, tables.Column("levels.csv", "eta2")[0], 1e-3);
        Assert.All(Programme.Figures, figure =>
        {
            using var image = SKBitmap.Decode(scratch[$"s/{figure.Name}.png"]);
            Assert.Contains(SKColor.Parse("#1f77b4"), image.Pixels);
            Assert.Contains(image.Pixels[..(20 * image.Width)], title => title != SKColors.White);
        });
        var refusal = await Assert.ThrowsAsync<InputException>(() =>
            PaperStudy.RunAsync(scratch["s"], replace: false, 70, Assert.Fail, default)
        );
        Assert.Contains("Add --force", refusal.Message);
    }

    [Fact]
    public async Task WithNoFontItStopsBeforeItsRuns()
    {
        string empty = Directory.CreateDirectory(scratch["empty"]).FullName;

        using var study = new Child(
            scratch["."],
            [
                "unshare",
                "--map-root-user",
                .. Mpiexec.Seeing(empty, at: "/usr/share/fonts"),
                Scratch.Built("abem"),
                "study",
            ]
        );

        Assert.Equal(2, await study.ExitCodeAsync());
        Assert.Contains("No font is installed", study.Log);
    }

    /// <summary>The paper's table has 224 elements here, and 52.8074 is its eta^2 there.</summary>
    [Fact]
    public async Task ThePreasymptoticPhaseEndsWhereThePaperMarksIt()
    {
        var outcome = await Outcome.OfAsync(
            Experiment.Uniform(Scene.SoftNotch, 8),
            maxElements: 896,
            condition: false,
            default
        );

        Assert.Equal((224, 0.25, 0.5), (outcome.Knee.Elements, outcome.Knee.Narrowest, outcome.Knee.Widest));
        Near.Relative(Math.Log(52.8074 / outcome.Levels[^1].EtaSquared, 4), outcome.Slope!.Value, 1e-3);
    }

    public void Dispose() => scratch.Dispose();
}
