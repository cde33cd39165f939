using System.Diagnostics;
using System.Text.Json.Nodes;
using AbemCluster.Adaptivity;
using AbemCluster.Formats.Results;
using AbemCluster.Grains.Jobs;
using AbemCluster.Jobs;
using AbemCluster.Problems;

namespace AbemCluster.Tests.Silo;

/// <summary>
/// One cluster for all tests, since a silo takes seconds to start. Each test replaces what others killed.
/// </summary>
public sealed class SharedCluster : IAsyncLifetime
{
    /// <summary>The tolerances make level 2's phases long enough to be hit.</summary>
    internal static Job Job { get; } =
        new(
            Runs.LShape(4, BoundaryCondition.Soft),
            new()
            {
                InitialRefinements = 1,
                Theta = 0.9,
                MaxLevels = 2,
                Matrix = MatrixForm.Compressed,
                CompressionTolerance = 1e-8,
                Preconditioner = Preconditioner.Diagonal,
            },
            SphereSeries.Directions(50),
            [new(3, 1, 2)]
        );

    internal RealCluster Cluster { get; } = new() { SiloFlags = ["--failure-seconds", "5"] };

    internal Job Undisturbed { get; private set; } = Job;

    public async Task InitializeAsync() => Undisturbed = await Job.UndisturbedAsync();

    public Task DisposeAsync() => Cluster.DisposeAsync().AsTask();
}

/// <summary>No client is attached while the cluster recovers, unless the test is about the client.</summary>
[Collection(nameof(Alone))]
public sealed class RecoveryTests(SharedCluster shared) : IClassFixture<SharedCluster>
{
    private readonly RealCluster cluster = shared.Cluster;

    [Theory]
    [InlineData("assembling")]
    [InlineData("solving")]
    public async Task AWorkerIsKilled(string phase)
    {
        var (id, coordinator, worker) = await DisturbAsync($"{phase} level 2", (_, worker) => worker.Send(Signal.Kill));

        var record = await FinishAsync(id);
        record.AssertEvent($"While {phase} level 2: Silo {worker.Name} failed");
        Assert.Equal((1, coordinator.Name), (record.Claims, Assert.Single(record.Holdings).Silo));
    }

    [Fact]
    public async Task TheCoordinatorsSiloIsKilledAndItsLastCheckpointIsDamaged()
    {
        var (id, coordinator, worker) = await DisturbAsync("assembling level 2", (coordinator, _) =>
            coordinator.Send(Signal.Kill)
        );
        await using var redis = await cluster.AdministerAsync();
        byte[] piece = (await redis.GetDatabase().HashGetAsync($"abem/job/{id}", "level-1/0"))!;
        piece[piece.Length / 2] ^= 1;
        await redis.GetDatabase().HashSetAsync($"abem/job/{id}", "level-1/0", piece);

        var record = await FinishAsync(id);
        record.AssertEvent($"coordinator on silo {coordinator.Name} was lost.\nThe checkpoint level-1 is damaged");
        Assert.Contains($"{id} is assembling level 1", worker.Process.Log);
        Assert.DoesNotContain($"{id} is assembling level 0", worker.Process.Log);
    }

    [Fact]
    public async Task EverySiloIsKilledAndOthersAreStarted()
    {
        var (id, coordinator, _) = await DisturbAsync("solving level 2", (coordinator, worker) =>
            Array.ForEach([coordinator, worker], silo => silo.Send(Signal.Kill))
        );
        var watch = Stopwatch.StartNew();
        using var client = cluster.Abem("jobs", "status", id);
        Assert.Equal((1, true), (await client.ExitCodeAsync(), watch.Elapsed.TotalSeconds < 15));
        Assert.Contains("The cluster cannot be reached", client.Log);
        var successor = Assert.Single(await cluster.GrowAsync(1));

        (await FinishAsync(id)).AssertEvent($"coordinator on silo {coordinator.Name} was lost");
        Assert.DoesNotContain($"{id} is assembling level 1", successor.Process.Log);
    }

    [Theory]
    [InlineData(false)]
    [InlineData(true)]
    public async Task ASiloFreezesAndThawsWhenItsWorkIsBeingRedone(bool coordinates)
    {
        var (id, coordinator, worker) = await DisturbAsync("solving level 2", (coordinator, worker) =>
            (coordinates ? coordinator : worker).Send(Signal.Stop)
        );
        var (frozen, other) = coordinates ? (coordinator, worker) : (worker, coordinator);
        await other.Process.WhenAsync(coordinates ? $"{id} is assembling level 2" : $"{id} has lost its patches", () =>
            frozen.Process.Send(Signal.Continue)
        );

        (await FinishAsync(id)).AssertEvent($"ilo {frozen.Name} {(coordinates ? "was lost" : "failed")}");
        if (coordinates)
        {
            Assert.Equal(1, await frozen.Process.ExitCodeAsync());
            Assert.Contains("no longer part of the cluster", frozen.Process.Log);
            Assert.DoesNotContain($"{id} has ended", frozen.Process.Log);
        }

        frozen.Process.Dispose();
    }

    [Fact]
    public async Task RedisIsKilledAndRestarted()
    {
        var (id, coordinator, _) = await DisturbAsync("assembling level 1", (_, _) => cluster.KillRedis());
        await coordinator.Process.WhenAsync($"{id} waits for Redis");
        await cluster.StartRedisAsync();

        Assert.Empty((await FinishAsync(id)).Events);
    }

    [Fact]
    public async Task RedisFreezesAndOneClientOutlastsItWhileAnotherGivesUp()
    {
        await cluster.GrowAsync(1);
        string id = await cluster.SubmitAsync(SharedCluster.Job with { Options = new() { MaxLevels = 100 } });
        using Child patient = cluster.Abem("jobs", "watch", id),
            impatient = cluster.Abem("jobs", "watch", id, "--outage-seconds", "1");
        await Task.WhenAll(patient.WhenAsync(@"^ +0 "), impatient.WhenAsync(@"^ +0 "));

        cluster.SendRedis(Signal.Stop);
        int code = await impatient.ExitCodeAsync();
        await patient.WhenAsync("Trying again");
        cluster.SendRedis(Signal.Continue);
        await (await cluster.ClientAsync()).CancelAsync(id);

        Assert.Equal(1, code);
        Assert.Matches($"cannot reach Redis. .* goes on without this client.* 'abem jobs fetch {id}'", impatient.Log);
        await patient.ExitCodeAsync();
        Assert.Contains($"Job {id} has ended: cancelled", patient.Log);
    }

    [Fact]
    public async Task TheCoordinatorsSiloIsCutFromRedisAndLosesOnlyItsJob()
    {
        await cluster.StopSilosAsync();
        await cluster.GrowAsync(0);
        using Relay one = new(cluster.RedisPort),
            other = new(cluster.RedisPort);
        var relays = new[] { one, other }.ToDictionary(way => cluster.StartSiloOn($"redis://{way.Address}").Process);
        using var http = new HttpClient();

        var (id, cut, successor) = await DisturbAsync("assembling level 1", (silo, _) => relays[silo].IsCut = true);

        var record = await FinishAsync(id);
        Assert.Equal([$"The coordinator on silo {cut.Name} was lost."], record.Events);
        Assert.Contains($"{id} has ended", successor.Process.Log);
        string ready = $"http://127.0.0.1:{cut.HttpPort}/readyz";
        Assert.False((await http.GetAsync(ready)).IsSuccessStatusCode);
        relays[cut.Process].IsCut = false;
        await Child.UntilServedAsync(http, ready);
        await cut.Process.WhenAsync($"{id} is no longer coordinated here. Another silo has taken it");
        await cluster.StopSilosAsync();
    }

    [Fact]
    public async Task TheCoordinatorsSiloIsToldToStopAndFinishesItsLevelFirst()
    {
        var (id, coordinator, worker) = await DisturbAsync("assembling level 1", (coordinator, _) =>
            coordinator.Send(Signal.Terminate)
        );

        var record = await FinishAsync(id);
        Assert.Equal(0, await coordinator.Process.ExitCodeAsync());
        Assert.Equal([$"Silo {coordinator.Name} was stopped, and handed the job over."], record.Events);
        Assert.Contains($"{id} is coordinated here, from level 2", worker.Process.Log);
    }

    [Fact]
    public async Task TheClientIsKilledAndTheResultsAreFetchedLater()
    {
        await cluster.GrowAsync(1);
        const string Flags =
            "lshape --k 4 --direction -1,1,0 --refine 1 --theta 0.9 --max-levels 2 --matrix compressed "
            + "--compression-tolerance 1e-8 --preconditioner diagonal --formulation first-kind --out lost";
        using var client = cluster.Abem(["solve", .. Flags.Split(' ')]);

        await client.WhenAsync("is on the cluster", () => client.Send(Signal.Kill));
        string id = client.Log.Split("Job ")[1][..12];
        await FinishAsync(id, compare: false);

        // Neither a damaged result nor a Redis that is full keeps the user from the job's last level.
        await using var redis = await cluster.AdministerAsync();
        await redis.GetDatabase().HashSetAsync($"abem/job/{id}", "result/0", "damaged");
        await redis.GetServers()[0].ConfigSetAsync("maxmemory", "1");
        using Child fetch = cluster.Abem("jobs", "fetch", id, "--out", "lost"),
            list = cluster.Abem("jobs", "list", "--json");

        var codes = (await fetch.ExitCodeAsync(), await list.ExitCodeAsync());
        await redis.GetServers()[0].ConfigSetAsync("maxmemory", "0");
        Assert.Equal((0, 0), codes);
        Assert.Contains("The checkpoint result is damaged", fetch.Log);
        var (results, plain) = (new Results(Path.Combine(cluster.Folder, "lost")), shared.Undisturbed.Solution);
        Assert.Equal(plain.Levels.Select(level => level.EtaSquared!.Value), results.Column("history.csv", "eta2"));
        Assert.Equal(plain.FarField([Runs.IntoNotch])[0], results.Values("farfield.csv")[0]);
        Assert.Equal("max-levels", (string)results.Summary["stopReason"]!);
        var listed = JsonNode.Parse(list.Log.Split('\n')[^1])!;
        Assert.Equal(
            (id, "lshape", "finished"),
            ((string)listed["id"]!, (string)listed["name"]!, (string)listed["state"]!)
        );
    }

    [Fact]
    public async Task ASweepGoesByOneIdAndOutlastsASilo()
    {
        var silos = await cluster.GrowAsync(3);
        using var submit = cluster.Abem("solve", "circle", "--k", "1:7:4", "--detach");
        Assert.Equal(0, await submit.ExitCodeAsync());
        string id = submit.Log.Split('\n').Single(JobRecord.IsId);
        silos[0].Process.Send(Signal.Kill);

        using var watch = cluster.Abem("jobs", "watch", id);
        Assert.True(await watch.ExitCodeAsync() == 0, watch.Log);
        using var fetch = cluster.Abem("jobs", "fetch", id, "--out", "sweep");
        Assert.True(await fetch.ExitCodeAsync() == 0, fetch.Log);

        Client.SweepTests.AssertMeetsSeries(new(Path.Combine(cluster.Folder, "sweep")), 1e-2, 1, 3, 5, 7);
        Assert.Single((await (await cluster.ClientAsync()).StatusAsync(id)).Holdings);
        Assert.True((await StoredRun.LatestAsync(Path.Combine(cluster.Folder, "sweep"), Assert.Fail)).IsPlan);
    }

    [Fact]
    public async Task SilosEndWhenRedisHasLostItsData()
    {
        var silos = await cluster.GrowAsync(1);
        await cluster.DetachAsync();
        await using var redis = await cluster.AdministerAsync();

        await redis.GetServers()[0].FlushDatabaseAsync();

        foreach (var silo in silos)
        {
            Assert.Equal(1, await silo.Process.ExitCodeAsync());
            Assert.Contains("Redis has lost the cluster's data", silo.Process.Log);
        }
    }

    /// <summary>
    /// Submits the job to two silos, and acts on coordinator and worker the moment that a phase begins.
    /// </summary>
    private async Task<(string Id, SiloProcess Coordinator, SiloProcess Worker)> DisturbAsync(
        string phase,
        Action<Child, Child> act
    )
    {
        var (silos, id) = (await cluster.GrowAsync(2), JobRecord.NewId());
        int first = -1;
        for (int number = 0; number < silos.Length; number++)
        {
            Watch(number).Ignore();
        }

        await cluster.DetachAsync();
        await cluster.SubmitAsync(SharedCluster.Job, id);
        await cluster.DetachAsync();
        await Child.UntilAsync(() => first >= 0);
        return (id, silos[first], silos[1 - first]);

        // A successor that repeats the phase is left in peace.
        Task Watch(int number) =>
            silos[number]
                .Process.WhenAsync($"{id} is {phase}", () =>
                {
                    if (first < 0)
                    {
                        act(silos[number].Process, silos[1 - number].Process);
                        first = number;
                    }
                });
    }

    private async Task<JobRecord> FinishAsync(string id, bool compare = true)
    {
        await cluster.UntilLoggedAsync($"{id} has ended");
        var (record, result) = await cluster.ResultAsync(id);
        Assert.Equal((JobState.Finished, null), (record.State, record.Message));
        if (compare)
        {
            JobChecks.AssertSameBits(shared.Undisturbed, result);
        }

        return record;
    }
}
