using AbemCluster.Adaptivity;
using AbemCluster.Formats.Results;
using AbemCluster.Geometry;
using AbemCluster.Jobs;
using AbemCluster.Patches;
using AbemCluster.Problems;
using AbemCluster.Storage;

namespace AbemCluster.Tests.Core.Adaptivity;

/// <summary>With a period of 0, a solve saves its iterate after each iteration.</summary>
public sealed class IterateTests
{
    private static readonly ScatteringProblem TwoWaves = new(
        Shapes.LShape(),
        4,
        BoundaryCondition.Hard,
        new PlaneWave(Runs.IntoNotch),
        new PlaneWave(new(0, 0, 1))
    );

    private static readonly SolverOptions Options = Runs.Once(refinements: 1) with { GmresTolerance = 1e-9 };

    [Fact]
    public async Task SavingChangesNoBitAndTheIteratesDoNotDependOnThePatches()
    {
        var plain = await TwoWaves.SolveAsync(Options);

        var (one, three) = (await RunAsync(patches: 1), await RunAsync(patches: 3));

        Runs.AssertSameBits(plain, one.Solution);
        Runs.AssertSameBits(plain, three.Solution);
        int iterations = plain.Levels[0].Iterations;
        Assert.Equal([.. Enumerable.Range(1, iterations), iterations], three.Saved.Select(saved => saved.Iterations));
        Assert.Equal(one.Saved.Select(saved => saved.Vectors), three.Saved.Select(saved => saved.Vectors));
    }

    [Fact]
    public async Task OtherPatchesGoOnFromAnIterateAndReachTheSameSolution()
    {
        var (whole, saved) = await RunAsync(patches: 3);
        var late = saved[^4];

        var (resumed, further) = await RunAsync(
            patches: 2,
            await IterateFormat.ReadAsync(() => Task.FromResult(IterateFormat.Of(late)))
        );
        var (ended, none) = await RunAsync(patches: 2, saved[^1]);

        Assert.Equal(2, late.Vectors.Length);
        Assert.InRange(resumed.Levels[0].Iterations - late.Iterations, 1, whole.Levels[0].Iterations / 4);
        Assert.Equal(late.Iterations + 1, further[0].Iterations);
        Near.Relative(whole.Last.Densities[1], resumed.Last.Densities[1], 1e-7);
        Assert.Empty(none);
        Runs.AssertSameBits(whole, ended);
    }

    [Theory]
    [InlineData(1, 0)]
    [InlineData(0, 1)]
    public async Task AnIterateOfAnotherLevelOrSizeIsPassedOver(int level, int missing)
    {
        var (whole, saved) = await RunAsync(patches: 1);

        var (again, _) = await RunAsync(
            patches: 1,
            saved[5] with
            {
                Level = level,
                Vectors = [saved[5].Vectors[0][missing..]],
            }
        );

        Runs.AssertSameBits(whole, again);
    }

    [Fact]
    public async Task AFolderKeepsAnIterateUntilItsNextCheckpointAndPassesOverADamagedOne()
    {
        using var scratch = new Scratch();
        using var folder = ResultFolder.Start(scratch["run"], replace: false);
        var (solution, saved) = await RunAsync(patches: 1);
        string file = scratch["run/checkpoints/iterate.abem"];

        folder.Save(saved[5]);
        var loaded = await folder.LoadIterateAsync();
        File.WriteAllBytes(file, File.ReadAllBytes(file)[..^1]);
        var damaged = await folder.LoadIterateAsync();
        folder.Save(new Job(TwoWaves, Options, [], []).At(solution.State));

        Assert.Equal(saved[5].Vectors, loaded!.Vectors);
        Assert.Equal((null, false), (damaged, File.Exists(file)));
        Assert.Null(await folder.LoadIterateAsync());
    }

    private static async Task<(Solution Solution, List<SavedIterate> Saved)> RunAsync(
        int patches,
        SavedIterate? stored = null
    )
    {
        using var set = new LocalPatches(patches);
        List<SavedIterate> saved = [];
        var loop = new AdaptiveLoop(TwoWaves, Options, set, onLevel: null)
        {
            Iterates = new(seconds: 0, stored, iterate =>
            {
                saved.Add(iterate);
                return Task.CompletedTask;
            }),
        };
        return (await loop.RunAsync(default), saved);
    }
}
