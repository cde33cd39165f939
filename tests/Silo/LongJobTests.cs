using System.Net.Http.Json;
using System.Text.Json.Nodes;
using AbemCluster.Adaptivity;
using AbemCluster.Geometry;
using AbemCluster.Grains.Jobs;
using AbemCluster.Jobs;
using AbemCluster.Problems;
using AbemCluster.Storage;
using StackExchange.Redis;

namespace AbemCluster.Tests.Silo;

/// <summary>What only long or large jobs need: saved iterates, and a folder for their pieces.</summary>
[Collection(nameof(Alone))]
public sealed class LongJobTests : IAsyncLifetime
{
    /// <summary>The patches have halos, and spend most of the solve in the exchange of patterns.</summary>
    internal static Job LongSolve { get; } =
        new(
            new(Shapes.Sphere(splits: 3), 12, BoundaryCondition.Hard, new PlaneWave(new(0, 0, 1)))
            {
                Equation = Equation.FirstKind,
            },
            Runs.Once(refinements: 1) with
            {
                Matrix = MatrixForm.Multipole,
                Preconditioner = Preconditioner.Diagonal,
                GmresTolerance = 1e-7,
            },
            SphereSeries.Directions(50),
            []
        );

    private static Job LargeMesh { get; } =
        new(
            new(Shapes.ExactCircle(), 3, BoundaryCondition.Soft, new PlaneWave(new(1, 0, 0))),
            Runs.Uniform(levels: 1) with
            {
                InitialRefinements = 9,
                QuadratureTolerance = 1e-4,
                GmresTolerance = 1e-4,
            },
            [.. CircleSeries.Around(20)],
            []
        );

    private RealCluster Cluster { get; } = new() { SiloFlags = ["--failure-seconds", "5"] };

    public Task InitializeAsync() => Cluster.StartRedisAsync();

    public Task DisposeAsync() => Cluster.DisposeAsync().AsTask();

    [Fact]
    public async Task ASolveGoesOnFromItsIterateAfterAWorkerAndThenTheCoordinatorAreKilled()
    {
        var job = LongSolve;
        Cluster.SiloFlags = [.. Cluster.SiloFlags, "--save-seconds", "0"];
        await Cluster.GrowAsync(3);
        await using var redis = await Cluster.AdministerAsync();
        string id = await Cluster.SubmitAsync(job);
        var coordinator = await Cluster.CoordinatorAsync(id);

        await UntilSavedAsync(iterations: 10);
        Cluster.Silos.First(silo => silo != coordinator).Process.Dispose();
        await UntilSavedAsync(iterations: 40);
        coordinator.Process.Dispose();
        await Cluster.DetachAsync();
        await Cluster.UntilLoggedAsync($"{id} has ended");
        var (record, result) = await Cluster.ResultAsync(id);

        record.AssertEvent("^While solving level 0: Silo .* failed.*\nThe coordinator on silo .* was lost.$");
        var plain = await job.UndisturbedAsync();
        Near.Relative(plain.Fields!.Far, result.Fields!.Far, 1e-5);
        using var http = new HttpClient();
        var view = await http.GetFromJsonAsync<JsonNode>(
            $"http://127.0.0.1:{Cluster.Silos.Single().HttpPort}/api/jobs/{id}"
        );
        Assert.InRange(
            record.Levels[0].Iterations - (int)view!["iterations"]!.AsArray()[^1]!["number"]!,
            40,
            int.MaxValue
        );
        Assert.DoesNotContain(await redis.GetDatabase().HashKeysAsync($"abem/job/{id}"), field =>
            field.StartsWith("iterate")
        );

        Task UntilSavedAsync(int iterations) =>
            Child.UntilAsync(async () =>
                JobRecord.FromJson((byte[])(await Field("record"))!).Iterate is { } stored
                && await IterateFormat.ReadAsync(() =>
                    stored.ReadAsync(async (name, piece) => (byte[]?)await Field($"{name}/{piece}") ?? [])
                )
                    is { } saved
                && saved.Iterations >= iterations
            );

        Task<RedisValue> Field(string name) => redis.GetDatabase().HashGetAsync($"abem/job/{id}", name);
    }

    /// <summary>
    /// The first mesh is too large for the coordinator to refine by itself, and its checkpoints have several pieces.
    /// One silo has no temporary folder.
    /// </summary>
    [Fact]
    public async Task SilosRefineALargeMeshAndItsPiecesOutliveTheirCoordinator()
    {
        var job = LargeMesh;
        Cluster.Launcher = ["env", $"TMPDIR={Path.Combine(Cluster.Folder, "absent")}"];
        await Cluster.StartSilo().ReadyAsync();
        Cluster.Launcher = [];
        await Cluster.GrowAsync(3);
        string id = await Cluster.SubmitAsync(job);
        var (coordinator, client) = (await Cluster.CoordinatorAsync(id), await Cluster.ClientAsync());

        await Child.UntilAsync(async () =>
            (await client.StatusAsync(id)).Checkpoints is [{ Name: "level-0", Pieces: > 1 }, ..]
        );
        coordinator.Process.Dispose();
        await Cluster.DetachAsync();
        await Cluster.UntilLoggedAsync($"{id} has ended");

        var (record, result) = await Cluster.ResultAsync(id);
        record.AssertEvent("The coordinator on silo .* was lost");
        JobChecks.AssertSameBits(await job.UndisturbedAsync(), result);
    }

    /// <summary>The directions take 12 MB in every checkpoint, and their fields 8 MB in the result.</summary>
    [Fact]
    public async Task ALargeJobKeepsItsPiecesInTheFolderAndASiloWithoutThatSaysSo()
    {
        var circle = new ScatteringProblem(Shapes.Circle(), 1, BoundaryCondition.Soft, new PlaneWave(new(1, 0, 0)));
        var job = new Job(circle, Runs.Uniform(2), [.. CircleSeries.Around(500_000)], []);
        string folder = Directory.CreateDirectory(Path.Combine(Cluster.Folder, "pieces")).FullName;
        var refused = Cluster.StartSilo("--piece-folder", Path.Combine(folder, "absent"));
        await Cluster.StartSilo("--piece-folder", folder).ReadyAsync();
        await using var redis = await Cluster.AdministerAsync();

        var (record, result) = await Cluster.ResultAsync(await Cluster.SubmitAsync(job));

        Assert.Equal(2, await refused.Process.ExitCodeAsync());
        Assert.Matches("--piece-folder: .*absent cannot be used", refused.Process.Log);
        JobChecks.AssertSameBits(await job.UndisturbedAsync(), result);
        Assert.Equal(
            record.Checkpoints.Sum(stored => stored.Pieces - 4),
            Directory.GetFiles(Path.Combine(folder, record.Id)).Length
        );
        Assert.InRange(
            (long)await redis.GetDatabase().ExecuteAsync("memory", "usage", $"abem/job/{record.Id}", "samples", 0),
            1,
            16 << 20
        );

        Directory.Move(folder, $"{folder}-away");
        using var fetch = Cluster.Abem("jobs", "fetch", record.Id, "--out", "run");
        await fetch.WhenAsync("--piece-folder cannot be used");
        Directory.Move($"{folder}-away", folder);
        await (await Cluster.ClientAsync()).DeleteAsync(record.Id);
        Assert.Empty(Directory.GetFileSystemEntries(folder));
    }
}
