using System.Net.Http.Json;
using System.Text.Json.Nodes;
using AbemCluster.Adaptivity;
using AbemCluster.Grains.Jobs;
using AbemCluster.Jobs;
using AbemCluster.Problems;

namespace AbemCluster.Tests.Silo;

/// <summary>Kills that are sure to strike while the patches are in the middle of talking to each other.</summary>
[Collection(nameof(Alone))]
public sealed class AimedKillTests : IAsyncLifetime
{
    private RealCluster Cluster { get; } =
        new() { SiloFlags = ["--failure-seconds", "5"], Launcher = ["env", "Logging__LogLevel__AbemCluster=Debug"] };

    public Task InitializeAsync() => Cluster.GrowAsync(3);

    public Task DisposeAsync() => Cluster.DisposeAsync().AsTask();

    /// <summary>The closure of level 0 crosses from one patch to another at each of its 600 elements.</summary>
    [Fact]
    public async Task AWorkerAndThenTheCoordinatorAreKilledDuringTheClosure()
    {
        var job = new Job(
            new(Bodies.WideningStrip(triangles: 600), 0.1, BoundaryCondition.Soft, new PointSource(new(0.3, 0, 0.1))),
            new()
            {
                Marking = MarkingStrategy.Doerfler,
                Theta = 0.1,
                MaxLevels = 1,
                MaxElements = 2000,
            },
            SphereSeries.Directions(20),
            []
        );
        var (silos, id, closures) = (Cluster.Silos, JobRecord.NewId(), 0);
        foreach (var silo in silos)
        {
            silo.Process.Printed += line =>
            {
                if (line.Contains($"{id} is closing", StringComparison.Ordinal) && ++closures <= 2)
                {
                    (closures == 1 ? silos.First(other => other != silo) : silo).Process.Send(Signal.Kill);
                }
            };
        }

        var (record, result) = await FinishAsync(await Cluster.SubmitAsync(job, id));

        record.AssertEvent(
            "^While closing the refinement of level 0: Silo .* failed.*\nThe coordinator on silo .* was lost.$"
        );
        Assert.InRange(result.Solution.Mesh.ElementCount, 1700, 1800);
        JobChecks.AssertSameBits(await job.UndisturbedAsync(), result);
    }

    /// <summary>While one worker is frozen, the other can only be waiting for its patterns or its sums.</summary>
    [Fact]
    public async Task AWorkerIsKilledDuringAnExchange()
    {
        var job = LongJobTests.LongSolve;
        string id = await Cluster.SubmitAsync(job);
        var coordinator = await Cluster.CoordinatorAsync(id);
        SiloProcess[] workers = Array.FindAll(Cluster.Silos, silo => silo != coordinator);
        using var http = new HttpClient { BaseAddress = new($"http://127.0.0.1:{coordinator.HttpPort}") };
        await Child.UntilAsync(async () =>
            (await http.GetFromJsonAsync<JsonNode>($"api/jobs/{id}"))!["iterations"]!.AsArray().Count > 0
        );

        workers[0].Process.Send(Signal.Stop);
        await Task.Delay(TimeSpan.FromSeconds(1));
        workers[1].Process.Dispose();
        workers[0].Process.Send(Signal.Continue);
        var (record, result) = await FinishAsync(id);

        record.AssertEvent($"^While solving level 0: Silo {workers[1].Name} failed");
        JobChecks.AssertSameBits(await job.UndisturbedAsync(), result);
    }

    private async Task<(JobRecord Record, Job Result)> FinishAsync(string id)
    {
        await Cluster.DetachAsync();
        await Cluster.UntilLoggedAsync($"{id} has ended");
        return await Cluster.ResultAsync(id);
    }
}
