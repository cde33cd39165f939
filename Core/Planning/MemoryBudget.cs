using AbemCluster.Adaptivity;
using AbemCluster.Equations;
using AbemCluster.Hardware;
using AbemCluster.Operators;
using AbemCluster.Solvers;
using AbemCluster.Summation;

namespace AbemCluster.Planning;

/// <summary>
/// The memory of some machines, and what a level needs of it. A limit that the user gives is for the matrix and the
/// Krylov basis; the machines have to hold the working data too.
/// </summary>
internal sealed class MemoryBudget(Formulation formulation, SolverOptions options, Machine[] machines)
{
    /// <summary>The number of Krylov vectors that must fit for a level to start.</summary>
    private const int ShortestBasis = 100;

    /// <summary>A lower bound for the bytes per unknown of any compressed matrix that is not tiny.</summary>
    private readonly double leastCompressed = formulation.Space.Mesh.Dimension == 3 ? 1500 : 500;

    private readonly double limit = options.MaxMemoryBytes ?? double.PositiveInfinity;

    /// <summary>Why no mesh of some size can fit, whatever it looks like; null if one might.</summary>
    public string? CertainShortage(double elements) =>
        Spare(Least(elements)) >= 0
            ? null
            : $"{elements:N0} elements, which need at least {Shortage(Least(elements))}, enough for at "
                + $"most {LargestThatMightFit():N0} elements.";

    /// <summary>
    /// Predicts the memory of the formulation's level, and the length of the Krylov basis that there is room for. That
    /// length does not depend on other runs, so neither does the result.
    /// </summary>
    /// <param name="accuracy">The accuracy of the level's matrix.</param>
    /// <param name="level">The level's number, for the error message.</param>
    /// <param name="last">The last level solved, if there is one.</param>
    /// <param name="cancellation">Cancels the prediction.</param>
    /// <exception cref="InsufficientMemoryException">The level will not fit.</exception>
    public async Task<(MemoryNeed Need, int BasisLength)> PlanAsync(
        Accuracy accuracy,
        int level,
        LevelReport? last,
        CancellationToken cancellation
    )
    {
        var (elements, unknowns) = (formulation.Problem.Mesh.ElementCount, formulation.Space.Count);

        // Bound the matrix's size. Low-rank factors take at most twice their block's dense size. And from the last
        // level a matrix grows no faster than a dense one, times 4 for a change of precision and 2 for one of
        // tolerance.
        double most = Math.Min(
            2 * DenseBytes(unknowns),
            last is { Unknowns: > 0 }
                ? 8 * last.MatrixBytes * Math.Pow(Math.Max(1, (double)unknowns / last.Unknowns), 2)
                : double.MaxValue
        );
        var bound = Need(elements, most, Gmres.LongestBasis);
        if (bound.Divisible <= limit && bound.FitsByCores(machines))
        {
            return (bound, Gmres.LongestBasis);
        }

        double matrix = await StoredOperator
            .PredictBytesAsync(formulation.Layers, accuracy, cancellation)
            .ConfigureAwait(false);
        int iterations = (last?.Iterations ?? 0) / formulation.Problem.Excitations.Count;
        int basis = Math.Clamp(3 * iterations / 2, ShortestBasis, Gmres.LongestBasis);
        var least = Need(elements, matrix, basis);
        if (Spare(least) < 0)
        {
            throw new InsufficientMemoryException(
                $"Level {level} has {elements:N0} elements, whose matrix of "
                    + $"{MachineMemory.Describe(matrix)} and other data need {Shortage(least)}."
            );
        }

        // The basis takes half of what is spare, so that the machines' shares can still follow their cores.
        double vector = Math.Max(1, 16 * UnknownCount.For(formulation.Problem, elements));
        double room = Math.Min(limit - least.Divisible, least.Spare(machines) / 2);
        basis = (int)Math.Min(Gmres.LongestBasis, basis + (room / vector));
        return (Need(elements, matrix, basis), basis);
    }

    private double Spare(MemoryNeed need) => Math.Min(limit - need.Divisible, need.Spare(machines));

    private string Shortage(MemoryNeed need)
    {
        var (needed, available) =
            need.Divisible > limit
                ? (need.Divisible, limit)
                : (need.Divisible + machines.Sum(one => need.On(one, 0)), machines.Sum(one => one.Capacity));
        return $"{MachineMemory.Describe(needed)} of memory; {MachineMemory.Describe(available)} is available";
    }

    private double DenseBytes(double unknowns) =>
        8 * unknowns * (unknowns + Math.Min(unknowns, formulation.Space.BlockSize));

    private MemoryNeed Need(double elements, double matrix, int basis)
    {
        double unknowns = UnknownCount.For(formulation.Problem, elements);
        // Working data were measured at lowest order, and grow with the functions on an element.
        return new(
            elements * formulation.Problem.PolynomialsPerElement,
            formulation.Problem.Excitations.Count,
            matrix,
            16 * unknowns * Math.Min(unknowns, basis)
        );
    }

    private MemoryNeed Least(double elements)
    {
        double unknowns = UnknownCount.For(formulation.Problem, elements),
            dense = 8 * unknowns * unknowns;
        bool compressed = MatrixChoice.For(options.Matrix, formulation.Problem, elements) != MatrixForm.Dense;
        return Need(elements, compressed ? Math.Min(dense, leastCompressed * unknowns) : dense, ShortestBasis);
    }

    private int LargestThatMightFit()
    {
        int fits = 0;
        for (int step = 1 << 30; step > 0; step /= 2)
        {
            fits += Spare(Least((double)fits + step)) >= 0 ? step : 0;
        }

        return fits;
    }
}
