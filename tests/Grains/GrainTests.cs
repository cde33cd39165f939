using AbemCluster.Adaptivity;
using AbemCluster.Geometry;
using AbemCluster.Grains;
using AbemCluster.Grains.Messages;
using AbemCluster.Problems;
using Orleans.TestingHost;

namespace AbemCluster.Tests.Grains;

public sealed class GrainTests
{
    private static readonly Point3[] Directions = [new(1, 0, 0), new(0, 0, -1)],
        Points = [new(3, 1, 2), new(0, 0, 1.001), new(-2, 0, 0)];

    /// <summary>With two silos and a client outside them, every message is really serialised.</summary>
    [Theory]
    [InlineData(BoundaryCondition.Soft, MatrixForm.Dense)]
    [InlineData(BoundaryCondition.Soft, MatrixForm.Compressed)]
    [InlineData(BoundaryCondition.Hard, MatrixForm.Compressed)]
    public async Task GrainsOnTwoSilosGiveTheBitsThatThreadsGive(BoundaryCondition condition, MatrixForm form)
    {
        var problem = new ScatteringProblem(
            Shapes.Sphere(),
            2.5,
            condition,
            new PlaneWave(new(1, 2, 3)),
            new PlaneWave(new(0, -1, 0))
        );
        var options = new SolverOptions
        {
            MaxElements = 600,
            Theta = 0.7,
            Patches = 8,
            Matrix = form,
        };
        await using var cluster = new InProcessTestClusterBuilder(2)
        {
            Options = { ConfigureFileLogging = false },
        }.Build();
        await cluster.DeployAsync();
        List<LevelReport> seen = [];

        var result = await JobClient.RunAsync(
            cluster.Client,
            new(problem, options, Directions, Points),
            seen.Add,
            default
        );

        var plain = await AdaptiveSolver.SolveAsync(problem, options with { Patches = 1 });
        Runs.AssertSameBits(plain, result.Solution);
        Assert.Equal(result.Solution.Levels, seen);
        Assert.Equal(plain.FarField(Directions, excitation: 1), result.FarField.Where((_, index) => index % 2 == 1));
        Assert.Equal(plain.ScatteredField(Points), result.Field.Where((_, index) => index % 2 == 0));
    }

    [Fact]
    public async Task APatchThatHasLostItsBlocksFailsInsteadOfAnswering()
    {
        await using var silo = await EmbeddedSilo.StartAsync();
        var empty = silo.Grains.GetGrain<IPatchGrain>(Guid.NewGuid(), "0");

        var error = await Assert.ThrowsAsync<InvalidOperationException>(() =>
            empty.ApplyAsync(Packed.Of([Complex.One]), 0, default)
        );

        Assert.Contains("lost its blocks", error.Message);
    }

    [Fact]
    public async Task AJobsErrorReachesTheClientAsItself()
    {
        await using var silo = await EmbeddedSilo.StartAsync();
        var job = new Job(Runs.LShape(1, BoundaryCondition.Soft), new() { Theta = 2 }, [], []);

        Assert.Contains(
            "Theta",
            (
                await Assert.ThrowsAsync<InputException>(() => JobClient.RunAsync(silo.Grains, job, null, default))
            ).Message
        );
    }
}
