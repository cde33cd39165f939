using System.Collections.Concurrent;
using AbemCluster.Adaptivity;
using AbemCluster.Geometry;
using AbemCluster.Grains.Hosting;
using AbemCluster.Grains.Jobs;
using AbemCluster.Grains.Patches;
using AbemCluster.Grains.Silos;
using AbemCluster.Hardware;
using AbemCluster.Jobs;
using AbemCluster.Levels;
using AbemCluster.Parallel;
using AbemCluster.Patches;
using AbemCluster.Planning;
using AbemCluster.Problems;
using AbemCluster.Storage;
using AbemCluster.Telemetry;
using Microsoft.Extensions.DependencyInjection;
using Orleans.Configuration;
using Orleans.TestingHost;

namespace AbemCluster.Tests.Grains;

/// <summary>
/// Two silos in this process, whose messages are tiny, and whose calls to patches a test can disturb.
/// </summary>
[Collection(nameof(Alone))]
public sealed class GrainTests : IAsyncLifetime
{
    private const int LargestMessage = 4096;
    private static readonly TimeSpan TimeOut = TimeSpan.FromSeconds(2);

    /// <summary>A little less than a dense level of 896 elements takes.</summary>
    private static readonly double Capacity =
        0.9 * new MemoryNeed(896, 1, Matrix: 8.0 * 896 * 896, Basis: 1600 * 896).On(Machine.Here(new()), share: 1);

    private static readonly Job Small = new(
        Runs.LShape(2, BoundaryCondition.Soft),
        new() { MaxLevels = 2 },
        [new(1, 0, 0)],
        []
    );

    private readonly InProcessTestCluster cluster;

    /// <summary>Sees each call to a patch, with its first argument.</summary>
    private Func<IIncomingGrainCallContext, object?, Task>? disturb;

    public GrainTests()
    {
        var builder = new InProcessTestClusterBuilder(2) { Options = { ConfigureFileLogging = false } };
        builder.ConfigureSilo(
            (_, silo) =>
                silo.AddSolver(new(Capacity) { MessageBytes = LargestMessage / 2, Rejoin = Child.Patience })
                    .Configure<SiloMessagingOptions>(messaging => messaging.ResponseTimeout = TimeOut)
                    .AddIncomingGrainCallFilter(call =>
                        disturb is not null && call.InterfaceName == typeof(IPatchGrain).FullName
                            ? disturb(call, call.Request.GetArgument(0))
                            : call.Invoke()
                    )
        );
        cluster = builder.Build();
    }

    private IServiceProvider Services => cluster.Silos[0].ServiceProvider;

    public Task InitializeAsync() => cluster.DeployAsync();

    public Task DisposeAsync() => cluster.DisposeAsync().AsTask();

    [Theory]
    [InlineData(BoundaryCondition.Soft, MatrixForm.Dense)]
    [InlineData(BoundaryCondition.Hard, MatrixForm.Compressed)]
    public async Task VectorsThatFitNoMessageGiveTheBitsThatThreadsGive(BoundaryCondition condition, MatrixForm form)
    {
        var job = new Job(
            new(Shapes.Sphere(), 2.5, condition, new PlaneWave(new(1, 2, 3)), new PlaneWave(new(0, -1, 0))),
            new()
            {
                InitialRefinements = 2,
                MaxLevels = 1,
                Patches = 5,
                Matrix = form,
            },
            SphereSeries.Directions(400),
            [new(3, 1, 2), new(0, 0, 1.001), new(-2, 0, 0)]
        );
        ConcurrentBag<int> sizes = [];
        disturb = async (call, request) =>
        {
            await call.Invoke();
            sizes.Add(((request as MessageChunk)?.Bytes ?? (request as PeerMessage)?.Bytes)?.Length ?? 0);
            sizes.Add((call.Result as PatchReply)?.Answer?.Bytes.Length ?? 0);
        };

        var journal = await RunAsync(job);

        JobChecks.AssertSameBits(await job.UndisturbedAsync(), journal.Latest);
        Assert.True(16 * journal.Record.Levels[0].Unknowns > LargestMessage);
        Assert.Equal(
            (LargestMessage / 2, 2, 0),
            (sizes.Max(), journal.Record.Holdings.Count, journal.Record.Events.Count)
        );
    }

    [Theory]
    [InlineData(typeof(MessageChunk))]
    [InlineData(typeof(PeerMessage))]
    public async Task CallsThatTimeOutAreRepeatedAndDoNoWorkTwice(Type disturbed)
    {
        // One request and one answer get lost, and the work itself waits behind a long item for more than a time-out.
        int seen = 0;
        disturb = async (call, request) =>
        {
            int number = request?.GetType() == disturbed ? Interlocked.Increment(ref seen) : 0;
            if (number == 3)
            {
                throw new TimeoutException();
            }

            if (number == 20)
            {
                WorkerPool.ForAsync(WorkerPool.Size, (_, _) => Thread.Sleep(1.5 * TimeOut)).Ignore();
            }

            await call.Invoke();
            if (number == 8)
            {
                throw new TimeoutException();
            }
        };

        var journal = await RunAsync(Small);

        JobChecks.AssertSameBits(await Small.UndisturbedAsync(), journal.Latest);
        Assert.Empty(journal.Record.Events);
    }

    [Fact]
    public async Task APatchThatComesBackEmptyIsNoticedAndItsLevelIsRepeated()
    {
        var (exchanges, saved) = (0, false);
        var journal = new MemoryJournal(Small) { AfterCheckpoint = () => Task.FromResult(saved = true) };
        disturb = async (call, request) =>
        {
            await call.Invoke();
            if (
                saved
                && request is PeerMessage
                && Activity(journal) == "solving level 1"
                && Interlocked.Increment(ref exchanges) == 10
            )
            {
                call.TargetContext.Deactivate(new(DeactivationReasonCode.ApplicationRequested, "A test wants it."));
            }
        };

        await Services.GetRequiredService<Coordinators>().RunAsync(journal);

        JobChecks.AssertSameBits(await Small.UndisturbedAsync(), journal.Latest);
        Assert.Matches("While solving level 1: .* lost its blocks", Assert.Single(journal.Record.Events));
    }

    /// <summary>The coordinator still reaches both silos, so only the patches can tell.</summary>
    [Fact]
    public async Task AJobGoesOnWithoutASiloThatAnotherCannotReach()
    {
        var second = cluster.Silos[1].SiloAddress;
        disturb = (call, request) =>
            request is PeerMessage && second.Equals(call.TargetContext.Address.SiloAddress)
                ? throw new TimeoutException()
                : call.Invoke();

        var journal = await RunAsync(Small);

        JobChecks.AssertSameBits(await Small.UndisturbedAsync(), journal.Latest);
        Assert.Contains($"Silo {SiloSurvey.Name(second)} failed. It is cut off", Assert.Single(journal.Record.Events));
        Assert.Single(journal.Record.Holdings);
    }

    [Fact]
    public async Task TheCoordinatorSendsNothingDuringASolveAndHearsOfEachIteration()
    {
        var journal = new MemoryJournal(Small with { Options = Runs.Once() });
        ConcurrentBag<object?> calls = [];
        disturb = (call, request) =>
        {
            calls.Add(Activity(journal) == "solving level 0" ? request : null);
            return call.Invoke();
        };

        await Services.GetRequiredService<Coordinators>().RunAsync(journal);

        int iterations = journal.Record.Levels[0].Iterations;
        Assert.Single(calls.OfType<MessageChunk>().DistinctBy(chunk => chunk.Request));
        Assert.InRange(calls.OfType<PeerMessage>().Count(), 4 * iterations, (15 * iterations) + 40);
        Assert.Equal(iterations, RunWatch.Find(journal.Record.Id)!.Iterations.Count);
    }

    [Fact]
    public async Task ASiloThatDiesBetweenTwoLevelsIsReported()
    {
        var doomed = cluster.Silos[1];
        var journal = new MemoryJournal(Small)
        {
            AfterCheckpoint = () => doomed.IsActive ? cluster.KillSiloAsync(doomed) : Task.CompletedTask,
        };

        await Services.GetRequiredService<Coordinators>().RunAsync(journal);

        JobChecks.AssertSameBits(await Small.UndisturbedAsync(), journal.Latest);
        Assert.Contains($"Silo {SiloSurvey.Name(doomed.SiloAddress)} ", Assert.Single(journal.Record.Events));
    }

    [Fact]
    public async Task APatchAnswersOnlyTheNextRequestOfALivingEpoch()
    {
        var (survey, epoch) = (Services.GetRequiredService<SiloSurvey>(), Guid.NewGuid());
        var ticket = new Ticket("job", DateTimeOffset.UnixEpoch);
        string key = $"{new PatchKey(survey.Here, epoch, 0)}";
        var patch = Services.GetRequiredService<IGrainFactory>().GetGrain<IPatchGrain>(key);
        PatchRequest assemble = new AssembleRequest(SpooledMesh.Of(Small.Problem).SliceOf(Part.Whole), new(1e-3), true),
            solve = new SolveRequest(new(1e-3), Preconditioner.Diagonal);

        await survey.LeasesOf(survey.Here).ReserveAsync(new(ticket, Claim: 1, epoch, Bytes: 1));
        var unassembled = await AskAsync(1, solve);
        await AskAsync(2, assemble);
        ReplyKind[] kinds = [unassembled, await AskAsync(4, solve), await AskAsync(3, solve), await AskAsync(2, solve)];
        await survey.LeasesOf(survey.Here).ReserveAsync(new(ticket, Claim: 2, Guid.NewGuid(), Bytes: 1));
        await Child.UntilAsync(() => Services.GetRequiredService<LeaseTable>().Find(epoch) is null);

        Assert.Equal([ReplyKind.Broken, ReplyKind.Broken, ReplyKind.Done, ReplyKind.Broken], kinds);
        Assert.Equal(ReplyKind.Broken, await AskAsync(4, solve));
        Assert.Equal(ReplyKind.Broken, await AskAsync(1, assemble));

        async Task<ReplyKind> AskAsync(long number, PatchRequest request)
        {
            var parcel = new ParcelWriter().Json<string[]>([key]).Array<Part>([Part.Whole]).Request(request).Parcel;
            var reply = await patch.PutAsync(new(number, 0, 1, parcel.Pieces().Single()));
            while (reply.Kind == ReplyKind.Working)
            {
                reply = await patch.TakeAsync(number, 0, 0);
            }

            return reply.Kind;
        }
    }

    [Fact]
    public async Task AFailureThatRepeatsEndsTheJobWithItsCauseAndFreesItsMemory()
    {
        var journal = new MemoryJournal(Small);
        disturb = async (call, request) =>
        {
            await call.Invoke();
            if (request is MessageChunk && Activity(journal) == "estimating level 1")
            {
                call.Result = new PatchReply(ReplyKind.Broken, Error: "The disk is on fire.");
            }
        };

        await Services.GetRequiredService<Coordinators>().RunAsync(journal);

        var record = journal.Record;
        Assert.Equal((JobState.Failed, JobRunner.MostSetbacks), (record.State, record.Events.Count));
        Assert.Matches("failed 5 times .* While estimating level 1: .* The disk is on fire", record.Message);
        Assert.Single(journal.Latest.Solution.Levels);
        await Child.UntilAsync(() => cluster.Silos.All(silo => LeasesOf(silo).Idle));
    }

    [Fact]
    public async Task MemoryThatIsOfferedButNeverGrantedEndsTheJob()
    {
        using var silo = LocalSilo.Alone(new(Capacity) { FailureSeconds = 1 });
        await silo.StartAsync();
        var (journal, epoch) = (new MemoryJournal(Small), Guid.NewGuid());
        await journal.WriteAsync(journal.Record with { Setbacks = JobRunner.MostSetbacks - 1 });

        // A later claim on the same job leaves the offer whole, and refuses every reservation.
        var leases = silo.Services.GetRequiredService<LeaseTable>();
        leases.Reserve(new(new(journal.Record.Id, default), Claim: 9, epoch, Bytes: 1));
        var running = silo.Services.GetRequiredService<Coordinators>().RunAsync(journal);
        await Child.UntilAsync(() => leases.Renew(epoch) != LeaseState.Held || running.IsCompleted);
        await running;
        await silo.StopAsync();

        Assert.Equal(JobState.Failed, journal.Record.State);
        Assert.EndsWith("Silos keep refusing the memory that they offer.", journal.Record.Message);
    }

    [Fact]
    public async Task AJobThatNeedsAStoppedSilosMemoryWaitsForAnotherToCome()
    {
        var job = Small with { Options = Runs.Uniform(2) };
        var (journal, other) = (new MemoryJournal(job), LeasesOf(cluster.Silos[1]));
        disturb = async (call, request) =>
        {
            if (
                request is MessageChunk
                && Activity(journal) == "estimating level 1"
                && !other.Leaving
                && cluster.Silos[1].SiloAddress.Equals(call.TargetContext.Address.SiloAddress)
            )
            {
                // Its time for the hand-over runs out in the middle of a level.
                other.Leaving = true;
                await Task.Delay(TimeOut / 2);
                await other.CloseAsync();
            }

            await call.Invoke();
        };

        var running = Services.GetRequiredService<Coordinators>().RunAsync(journal);
        await Child.UntilAsync(() => journal.Record.Message is not null);
        var waiting = journal.Record;
        await cluster.StartAdditionalSiloAsync();
        await running;

        Assert.Equal(
            (2, "Waiting for lost silos: the next level needs their memory."),
            (waiting.Levels.Count, waiting.Message)
        );
        waiting.AssertEvent("^While estimating level 1: Silo .* was stopped.$");
        JobChecks.AssertSameBits(await job.UndisturbedAsync(), journal.Latest);
    }

    [Theory]
    [InlineData(null, StopReason.Interrupted)]
    [InlineData(3_000_000L, StopReason.Memory)]
    public async Task TheWaitForLostSilosEndsOnCancellingAndIsSkippedAtTheUsersOwnLimit(long? limit, StopReason reason)
    {
        using var cancel = new CancellationTokenSource();
        var journal = new MemoryJournal(
            Small with
            {
                Options = Runs.Uniform(2) with { MaxMemoryBytes = limit, MaxTime = TimeSpan.FromDays(1) },
            }
        )
        {
            Cancelled = cancel.Token,
        };
        disturb = (call, _) =>
        {
            LeasesOf(cluster.Silos[1]).Leaving = true;
            return call.Invoke();
        };

        var running = Services.GetRequiredService<Coordinators>().RunAsync(journal);
        await Child.UntilAsync(() => journal.Record.Message is not null);
        await cancel.CancelAsync();
        await running;

        Assert.Equal((reason, 2), (journal.Record.StopReason, journal.Record.Levels.Count));
    }

    private static LeaseTable LeasesOf(InProcessSiloHandle silo) =>
        silo.ServiceProvider.GetRequiredService<LeaseTable>();

    private static string? Activity(MemoryJournal journal) => RunWatch.Find(journal.Record.Id)?.Activity;

    private async Task<MemoryJournal> RunAsync(Job job)
    {
        var journal = new MemoryJournal(job);
        await Services.GetRequiredService<Coordinators>().RunAsync(journal);
        Assert.Equal((JobState.Finished, null), (journal.Record.State, journal.Record.Message));
        return journal;
    }

    private sealed class MemoryJournal(Job job) : IJournal
    {
        public Job Latest { get; private set; } = job;

        public JobRecord Record { get; private set; } = new(JobRecord.NewId(), "", DateTimeOffset.UnixEpoch);

        public CancellationToken Cancelled { get; init; }

        public Func<Task> AfterCheckpoint { get; init; } = () => Task.CompletedTask;

        public CancellationToken Displaced => default;

        public Task<Job> LoadAsync() => Task.FromResult(Latest);

        public Task WriteAsync(JobRecord record, Job? checkpoint = null)
        {
            (Record, Latest) = (record, checkpoint ?? Latest);
            return checkpoint is null ? Task.CompletedTask : AfterCheckpoint();
        }

        public Task SaveAsync(SavedIterate iterate) => Task.FromResult(Latest = Latest with { Iterate = iterate });
    }
}
