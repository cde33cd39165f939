using System.Text.Json.Serialization;
using AbemCluster.Adaptivity;
using AbemCluster.Hardware;

namespace AbemCluster.Planning;

/// <summary>A process that can hold patches of a run.</summary>
/// <param name="Cores">Its worker threads.</param>
/// <param name="Capacity">Its memory for runs, in bytes.</param>
/// <param name="Free">The part of the capacity that this run may take now.</param>
internal sealed record Machine(int Cores, double Capacity, double Free)
{
    /// <summary>The fraction of the free memory that is kept back in case the prediction is too low.</summary>
    private const double Reserve = 0.1;

    /// <summary>Bytes of compiled code and tables that a run adds to a process.</summary>
    private const double ForRuntime = 100 << 20;

    /// <summary>The number of patches that the run would put on this machine.</summary>
    public int Patches { get; init; } = 1;

    /// <summary>
    /// The fraction of the adaptive loop's own data that this machine holds, unless patches have halos.
    /// </summary>
    public double LoopShare { get; init; }

    /// <summary>How fast each of its cores has proved to be at this run, relative to the others.</summary>
    [JsonIgnore]
    public double Pace { get; init; } = 1;

    /// <summary>Its share of a level is in proportion to this, if its memory allows.</summary>
    [JsonIgnore]
    public double Speed => Cores * Pace;

    /// <summary>The capacity of each process, if several share this machine's free memory.</summary>
    public static double CapacityHere(int processes = 1) =>
        Math.Max(0, ((1 - Reserve) * MachineMemory.AvailableBytes() / processes) - ForRuntime);

    /// <summary>A process that serves only one run. A memory limit from the user replaces the capacity.</summary>
    public static Machine For(SolverOptions options, int cores, double capacity) =>
        options.MaxMemoryBytes is null ? new(cores, capacity, capacity) : new(cores, long.MaxValue, long.MaxValue);

    /// <summary>This process, holding all of a run.</summary>
    public static Machine Here(SolverOptions options) =>
        For(options, WorkerPool.Size, CapacityHere()) with
        {
            Patches = options.PatchCount,
            LoopShare = 1,
        };
}
