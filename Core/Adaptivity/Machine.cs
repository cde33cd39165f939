using AbemCluster.Hardware;

namespace AbemCluster.Adaptivity;

/// <summary>A process that can hold patches of a run.</summary>
/// <param name="Cores">Its worker threads.</param>
/// <param name="Capacity">Its memory for runs, in bytes.</param>
/// <param name="Free">The part of that which this run may take now.</param>
internal sealed record Machine(int Cores, double Capacity, double Free)
{
    /// <summary>The part of the free memory that is left for errors of the prediction.</summary>
    private const double Reserve = 0.1;

    /// <summary>Bytes of compiled code and tables that a run adds to a process.</summary>
    private const double ForRuntime = 100 << 20;

    /// <summary>The patches that the run would put there.</summary>
    public int Patches { get; init; } = 1;

    /// <summary>The part of the loop's own data that comes out of its memory.</summary>
    public double LoopShare { get; init; }

    /// <summary>The capacity of each of some processes that share what is free on this machine.</summary>
    public static double CapacityHere(int processes = 1) =>
        Math.Max(0, ((1 - Reserve) * MachineMemory.AvailableBytes() / processes) - ForRuntime);

    /// <summary>The same, for one run alone. A limit that its user gives replaces what is free.</summary>
    public static double CapacityFor(SolverOptions options, int processes = 1) =>
        options.MaxMemoryBytes is null ? CapacityHere(processes) : long.MaxValue;

    /// <summary>This process, holding all of a run.</summary>
    public static Machine Here(SolverOptions options)
    {
        double capacity = CapacityFor(options);
        return new(WorkerPool.Size, capacity, capacity) { Patches = options.PatchCount, LoopShare = 1 };
    }
}
