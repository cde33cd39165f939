using AbemCluster.Compression;
using AbemCluster.Hardware;
using AbemCluster.Problems;
using AbemCluster.Solvers;

namespace AbemCluster.Adaptivity;

/// <summary>
/// The memory of a run, and what a level needs of it. A limit that the user gives is for the matrix and the Krylov
/// basis; free memory has to hold the working data too.
/// </summary>
internal sealed class MemoryBudget(Formulation first, SolverOptions options)
{
    /// <summary>The part of the free memory that is left for errors of the prediction.</summary>
    private const double Reserve = 0.1;

    /// <summary>A level does not start with room for a shorter Krylov basis.</summary>
    private const int ShortestBasis = 100;

    /// <summary>
    /// Working data in bytes per element, garbage included, as measured: the mesh, space and block tree of each patch;
    /// those of the loop and its preconditioner; a thread's largest far block; and each excitation's vectors.
    /// </summary>
    private const double PerPatch = 1500,
        ForLoop = 4500,
        PerThread = 1000,
        PerExcitation = 200;

    /// <summary>Few far blocks are of the largest size, so further threads add little.</summary>
    private const int MostThreadsCounted = 16;

    /// <summary>Bytes of compiled code and tables that a run adds to the process.</summary>
    private const double ForRuntime = 100 << 20;

    /// <summary>No compressed matrix of a size that matters takes fewer bytes per unknown.</summary>
    private const double LeastCompressed = 3000;

    private readonly long available = options.MaxMemoryBytes ?? (long)((1 - Reserve) * MachineMemory.AvailableBytes());

    /// <summary>Why no mesh of some size can fit, whatever it looks like; null if one might.</summary>
    public string? CertainShortage(double elements) =>
        LeastBytes(elements) <= available
            ? null
            : $"{elements:N0} elements, which need at least {Shortage(LeastBytes(elements))}, enough for at "
                + $"most {LargestThatMightFit():N0} elements.";

    /// <summary>Predicts a level's memory, and returns the length of the Krylov basis that there is room for.</summary>
    /// <param name="formulation">The level's equation.</param>
    /// <param name="accuracy">That of its matrix.</param>
    /// <param name="last">The level before, if there is one.</param>
    /// <param name="cancellation">Cancels the prediction.</param>
    /// <exception cref="InsufficientMemoryException">The level will not fit.</exception>
    public async Task<int> ClaimAsync(
        Formulation formulation,
        Accuracy accuracy,
        LevelReport? last,
        CancellationToken cancellation
    )
    {
        var (elements, unknowns) = (formulation.Problem.Mesh.ElementCount, formulation.Space.Count);

        // Factors take at most twice their block's dense size. Nor does a matrix grow faster than a dense one, but for
        // a change of precision and of tolerance, either of which may double it.
        double most = Math.Min(
            2 * DenseBytes(unknowns),
            last is { Unknowns: > 0 }
                ? 4 * last.MatrixBytes * Math.Pow((double)unknowns / last.Unknowns, 2)
                : double.MaxValue
        );
        if (Bytes(elements, most, Gmres.LongestBasis) <= available)
        {
            return Gmres.LongestBasis;
        }

        var plan = await WorkerPool.RunAsync(() => new MatrixPlan(formulation, accuracy)).ConfigureAwait(false);
        double matrix = await plan.PredictBytesAsync(cancellation).ConfigureAwait(false);
        int iterations = (last?.Iterations ?? 0) / first.Problem.Excitations.Count;
        int basis = Math.Clamp(3 * iterations / 2, ShortestBasis, Gmres.LongestBasis);
        double needed = Bytes(elements, matrix, basis);
        return needed <= available
            ? (int)Math.Min(Gmres.LongestBasis, basis + ((available - needed) / (16.0 * unknowns)))
            : throw new InsufficientMemoryException(
                $"Level {last?.Level + 1 ?? 0} has {elements:N0} elements, whose matrix of "
                    + $"{MachineMemory.Describe(matrix)} and other data need {Shortage(needed)}."
            );
    }

    private string Shortage(double needed) =>
        $"{MachineMemory.Describe(needed)} of memory; {MachineMemory.Describe(available)} is available";

    private double DenseBytes(double unknowns) => 8 * unknowns * (unknowns + Math.Min(unknowns, first.Space.BlockSize));

    private double Bytes(double elements, double matrix, int basis)
    {
        double unknowns = first.UnknownsFor(elements),
            perElement =
                ForLoop
                + (PerPatch * options.PatchCount)
                + (PerThread * Math.Min(WorkerPool.Size, MostThreadsCounted))
                + (PerExcitation * first.Problem.Excitations.Count);
        double workingData = options.MaxMemoryBytes is null ? ForRuntime + (perElement * elements) : 0;
        return matrix + (16 * unknowns * Math.Min(unknowns, basis)) + workingData;
    }

    private double LeastBytes(double elements)
    {
        double unknowns = first.UnknownsFor(elements),
            dense = 8 * unknowns * unknowns;
        bool compressed = Tolerances.Compresses(options.Matrix, elements);
        return Bytes(elements, compressed ? Math.Min(dense, LeastCompressed * unknowns) : dense, ShortestBasis);
    }

    private int LargestThatMightFit()
    {
        int fits = 0;
        for (int step = 1 << 30; step > 0; step /= 2)
        {
            fits += LeastBytes((double)fits + step) <= available ? step : 0;
        }

        return fits;
    }
}
