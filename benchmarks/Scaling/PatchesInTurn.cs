using AbemCluster.Parallel;
using AbemCluster.Patches;
using AbemCluster.Solvers;

namespace AbemCluster.Benchmarks.Scaling;

/// <summary>
/// Patches in this process, of which only one works at a time, from one exchange to its next. So the process's CPU time
/// can be divided among them, however many they are. Collections of the common heap are shared evenly.
/// </summary>
internal sealed class PatchesInTurn : IPatchSet, IDisposable
{
    private readonly SemaphoreSlim turn = new(1);
    private readonly LocalPatches patches;
    private readonly double[] seconds;
    private (TimeSpan Cpu, TimeSpan Collecting) since;
    private double collecting;

    public PatchesInTurn(int count)
    {
        ThreadPool.SetMinThreads(2 * count + Environment.ProcessorCount, 1);
        seconds = new double[count];
        patches = new(count, communicator =>
            new(new Taking(communicator, this)) { Run = work => Task.Run(() => InTurnAsync(communicator.Rank, work)) }
        );
    }

    /// <summary>Each patch's CPU time.</summary>
    public double[] Seconds => Array.ConvertAll(seconds, own => own + (collecting / seconds.Length));

    public Action<IterationReport>? OnIteration { get; init; }

    public Task<PatchAnswer[]> RunAsync(
        Func<Part, int, PatchRequest> requestOf,
        Action<IterationReport>? onIteration,
        CancellationToken cancellation
    ) => patches.RunAsync(requestOf, OnIteration, cancellation);

    public void Dispose()
    {
        patches.Dispose();
        turn.Dispose();
    }

    private async Task<PatchAnswer> InTurnAsync(int rank, Func<Task<PatchAnswer>> work)
    {
        Begin();
        try
        {
            return await work();
        }
        finally
        {
            End(rank);
        }
    }

    private void Begin()
    {
        turn.Wait();
        since = (Environment.CpuUsage.TotalTime, GC.GetTotalPauseDuration());
    }

    private void End(int rank)
    {
        double pause = (GC.GetTotalPauseDuration() - since.Collecting).TotalSeconds;
        seconds[rank] += (Environment.CpuUsage.TotalTime - since.Cpu).TotalSeconds - pause;
        collecting += pause;
        turn.Release();
    }

    /// <summary>Gives up the turn for the length of an exchange. It blocks, since the caller would work on.</summary>
    private sealed class Taking(ICommunicator inner, PatchesInTurn owner) : ICommunicator
    {
        public int Rank => inner.Rank;

        public int Size => inner.Size;

        public Task ExchangeAsync(Transfer[] sends, Transfer[] receives, CancellationToken cancellation)
        {
            var exchange = inner.ExchangeAsync(sends, receives, cancellation);
            owner.End(Rank);
            Task.WaitAny([exchange], CancellationToken.None);
            owner.Begin();
            return exchange;
        }
    }
}
