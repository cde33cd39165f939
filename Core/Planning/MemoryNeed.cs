using AbemCluster.Preconditioners;
using AbemCluster.Problems;

namespace AbemCluster.Planning;

/// <summary>The bytes that a level takes, and how they fall on machines.</summary>
/// <param name="Elements">The number of elements of lowest order that would have as much working data.</param>
/// <param name="Excitations">The number of right-hand sides.</param>
/// <param name="Matrix">The bytes of the matrix, or a bound for them.</param>
/// <param name="Basis">The bytes of the Krylov basis at its longest.</param>
internal sealed record MemoryNeed(double Elements, int Excitations, double Matrix, double Basis)
{
    /// <summary>The number of Krylov vectors that must fit for a level to start.</summary>
    public const int ShortestBasis = 100;

    /// <summary>
    /// Measured working data in bytes per element, garbage included. In order: a patch's mesh, space, block tree and
    /// preconditioner; the loop's data; a thread's largest far block; an excitation's vectors.
    /// </summary>
    private const double PerPatch = 2500,
        ForLoop = 3500,
        PerThread = 1000,
        PerExcitation = 200;

    /// <summary>The bytes of the multipole method's translation tables, at loose tolerances.</summary>
    private const double TablesPerSquareWavelength = 13e3;

    /// <summary>
    /// A patch of b bytes holds this times sqrt(b) more in its halo and its tables, as measured on eight silos.
    /// </summary>
    private const double HaloFactor = 15e3;

    /// <summary>
    /// The most threads that count towards memory. Few far blocks have the largest size, so further threads add little.
    /// </summary>
    private const int MostThreadsCounted = 16;

    /// <summary>
    /// A machine with room for less than this part of an even share is left out, if the others suffice.
    /// </summary>
    private const double LeastShare = 0.05;

    public static MemoryNeed None { get; } = new(0, 0, 0, 0);

    /// <summary>The bytes of the preconditioner, if patches share it.</summary>
    public double Inverses { get; init; }

    /// <summary>The bytes of the matrix's tables, which each further patch with the whole mesh holds again.</summary>
    public double Tables { get; init; }

    /// <summary>Whether a patch holds only its own elements and a halo, and not the whole mesh.</summary>
    public bool HasHalos { get; init; }

    /// <summary>The bytes that can be divided among the machines.</summary>
    public double Divisible => Matrix + Basis + Inverses;

    /// <summary>What patches need to make a mesh of some size, with no matrix.</summary>
    public static MemoryNeed ToRefine(double elements) => new(0, 0, ForLoop * elements, 0) { HasHalos = true };

    /// <summary>
    /// A multipole level has no large far blocks, and little working data for each further polynomial.
    /// </summary>
    /// <param name="problem">The problem, with its equation and degree chosen.</param>
    /// <param name="elements">The size of the level.</param>
    /// <param name="matrix">The bytes of its matrix.</param>
    /// <param name="basis">The vectors of its Krylov basis.</param>
    /// <param name="storage">Whether the matrix is a multipole one, and whether the basis has single precision.</param>
    public static MemoryNeed Of(
        ScatteringProblem problem,
        double elements,
        double matrix,
        int basis,
        (bool Multipole, bool SingleBasis) storage
    )
    {
        double unknowns = UnknownCount.For(problem, elements),
            polynomials = problem.PolynomialsPerElement;
        return new(
            elements * (storage.Multipole ? 0.5 + (0.27 * polynomials) : polynomials),
            problem.Excitations.Count,
            matrix,
            (storage.SingleBasis ? 8 : 16) * unknowns * Math.Min(unknowns, basis)
        )
        {
            Inverses = storage.Multipole ? unknowns * RestrictedSchwarz.BytesPerUnknown(problem.Degree) : 0,
            Tables = storage.Multipole ? TablesPerSquareWavelength * problem.AreaInWavelengths : 0,
        };
    }

    /// <summary>The bytes on a machine that takes a share of the level.</summary>
    public double On(Machine machine, double share)
    {
        double own = share * Shared(machine);
        return Fixed(machine) + own + ((share, machine.Patches) is (1, 1) ? 0 : Halo(machine) * Math.Sqrt(own));
    }

    /// <summary>The bytes on all machines, if their shares follow their cores.</summary>
    public double Total(Machine[] machines)
    {
        double cores = machines.Sum(machine => machine.Cores);
        return machines.Sum(machine => On(machine, machine.Cores / cores));
    }

    /// <summary>The bytes left over if no other run held memory; negative if the level cannot fit.</summary>
    public double Spare(Machine[] machines) => machines.Sum(machine => Room(machine, machine.Capacity)) - Divisible;

    /// <summary>Whether each machine has room now for a share in proportion to its cores.</summary>
    public bool FitsByCores(Machine[] machines)
    {
        double cores = machines.Sum(machine => machine.Cores);
        return machines.All(machine => On(machine, machine.Cores / cores) <= machine.Free);
    }

    /// <summary>
    /// Each machine's share of the level: in proportion to its speed, but no more than its free memory holds. Null if
    /// the level does not fit in the free memory.
    /// </summary>
    public double[]? Shares(Machine[] machines)
    {
        double[] most = [.. machines.Select(machine => Room(machine, machine.Free) / Math.Max(1, Divisible))];
        if (most.Sum() < 1)
        {
            return null;
        }

        // A patch with next to nothing might get no tile, and then all patches would need the whole mesh.
        double[] worthwhile = Array.ConvertAll(most, share => share < LeastShare / machines.Length ? 0 : share);
        most = HasHalos && worthwhile.Sum() >= 1 ? worthwhile : most;

        // The tightest machine first: what it cannot take goes to the rest.
        var shares = new double[machines.Length];
        double left = 1,
            speed = machines.Sum(machine => machine.Speed);
        foreach (var (index, machine) in machines.Index().OrderBy(entry => most[entry.Index] / entry.Item.Speed))
        {
            shares[index] = Math.Min(most[index], left * machine.Speed / speed);
            (left, speed) = (left - shares[index], speed - machine.Speed);
        }

        return shares;
    }

    /// <summary>The <see cref="Divisible"/> bytes that fit in some memory of a machine.</summary>
    private double Room(Machine machine, double bytes)
    {
        double left = Math.Max(0, bytes - Fixed(machine)),
            halo = machine.Patches == 1 && left >= Shared(machine) ? 0 : Halo(machine);

        // It solves own + halo sqrt(own) = left.
        return HasHalos
            ? Math.Pow((Math.Sqrt((halo * halo) + (4 * left)) - halo) / 2, 2) * Divisible / Shared(machine)
            : left;
    }

    /// <summary>The bytes that a machine holds whatever its share is.</summary>
    private double Fixed(Machine machine) =>
        HasHalos
            ? 0
            : (Elements * ForLoop * machine.LoopShare)
                + (Tables * (machine.Patches - machine.LoopShare))
                + Working(machine, machine.Patches);

    /// <summary>The bytes of which it holds its share.</summary>
    private double Shared(Machine machine) =>
        Divisible + (HasHalos ? (Elements * ForLoop) + Working(machine, patches: 1) : 0);

    private double Halo(Machine machine) => HasHalos ? HaloFactor * Math.Sqrt(machine.Patches) : 0;

    private double Working(Machine machine, int patches) =>
        Elements
        * (
            (PerPatch * patches)
            + (PerThread * Math.Min(machine.Cores, MostThreadsCounted))
            + (PerExcitation * Excitations)
        );
}
