using AbemCluster.Adaptivity;
using AbemCluster.Hardware;
using AbemCluster.Levels;
using AbemCluster.Solvers;
using AbemCluster.Spaces;
using AbemCluster.Summation;

namespace AbemCluster.Planning;

/// <summary>
/// The memory of some machines, and what a level needs of it. A limit that the user gives is for the matrix and the
/// Krylov basis; the machines have to hold the working data too.
/// </summary>
internal sealed class MemoryBudget(SpooledMesh mesh, SolverOptions options, Machine[] machines)
{
    /// <summary>No matrix has been seen to exceed its forecast by this factor, whatever its tolerance.</summary>
    private const double MostOverForecast = 20;

    /// <summary>A lower bound for the bytes per unknown of any compressed matrix that is not tiny.</summary>
    private readonly double leastCompressed = mesh.Problem.Mesh.Dimension == 3 ? 1500 : 500;

    private readonly double limit = options.MaxMemoryBytes ?? double.PositiveInfinity;

    /// <summary>Whether the level is so small that it fits at any tolerance.</summary>
    public bool IsAmple =>
        Spare(Need(Elements, MostOverForecast * LevelCost.Of(mesh, options).MatrixBytes, Gmres.LongestBasis)) >= 0;

    private int Elements => mesh.ElementCount;

    /// <summary>Why no mesh of some size can fit, whatever it looks like; null if one might.</summary>
    public string? CertainShortage(double elements) =>
        Spare(Least(elements)) >= 0
            ? null
            : $"{elements:N0} elements, which need at least {Shortage(Least(elements))}, enough for at "
                + $"most {LargestThatMightFit():N0} elements.";

    /// <summary>
    /// Predicts the memory of the mesh's level, and the length of the Krylov basis that there is room for. That
    /// length does not depend on other runs, so neither does the result.
    /// </summary>
    /// <param name="accuracy">The accuracy of the level's matrix.</param>
    /// <param name="level">The level's number, for the error message.</param>
    /// <param name="last">The last level solved, if there is one.</param>
    /// <param name="work">Samples the matrix.</param>
    /// <param name="cancellation">Cancels the prediction.</param>
    /// <exception cref="InsufficientMemoryException">The level will not fit.</exception>
    public async Task<(MemoryNeed Need, int BasisLength)> PlanAsync(
        Accuracy accuracy,
        int level,
        LevelReport? last,
        MeshWork work,
        CancellationToken cancellation
    )
    {
        double unknowns = UnknownCount.For(mesh.Problem, Elements);

        // Bound the matrix's size. Low-rank factors take at most twice their block's dense size. And from the last
        // level a matrix grows no faster than a dense one, times 4 for a change of precision and 2 for one of
        // tolerance.
        double most = Math.Min(
            2 * DenseBytes(unknowns) * LevelCost.DenseCopies(mesh.Problem),
            last is { Unknowns: > 0 }
                ? 8 * last.MatrixBytes * Math.Pow(Math.Max(1, unknowns / last.Unknowns), 2)
                : double.MaxValue
        );
        var bound = Need(Elements, most, Gmres.LongestBasis, accuracy);
        if (bound.Divisible <= limit && bound.FitsByCores(machines))
        {
            return (bound, Gmres.LongestBasis);
        }

        var (least, basis) = await PredictAsync(accuracy, last, work, cancellation);
        if (Spare(least) < 0)
        {
            throw new InsufficientMemoryException(
                $"Level {level} has {Elements:N0} elements, whose matrix of "
                    + $"{MachineMemory.Describe(least.Matrix)} and other data need {Shortage(least)}."
            );
        }

        // The basis takes half of what is spare, so that the machines' shares can still follow their cores.
        double vector = Math.Max(1, Need(Elements, 0, 1, accuracy).Basis);
        double room = Math.Min(limit - least.Divisible, least.Spare(machines) / 2);
        basis = (int)Math.Min(Gmres.LongestBasis, basis + (room / vector));
        return (Need(Elements, least.Matrix, basis, accuracy), basis);
    }

    /// <summary>The memory that there is, over what <see cref="PlanAsync"/> would need at least; at most 1.</summary>
    public async Task<double> ShareThatFitsAsync(
        Accuracy accuracy,
        LevelReport? last,
        MeshWork work,
        CancellationToken cancellation
    )
    {
        var (least, _) = await PredictAsync(accuracy, last, work, cancellation);
        return Spare(least) < 0 && Totals(least) is var (needed, available) ? available / needed : 1;
    }

    private async Task<(MemoryNeed Least, int BasisLength)> PredictAsync(
        Accuracy accuracy,
        LevelReport? last,
        MeshWork work,
        CancellationToken cancellation
    )
    {
        double matrix = await MatrixSize.PredictAsync(mesh, accuracy, work, cancellation);
        int iterations = (last?.Iterations ?? 0) / mesh.Problem.Excitations.Count;
        int basis = Math.Clamp(3 * iterations / 2, MemoryNeed.ShortestBasis, Gmres.LongestBasis);
        return (Need(Elements, matrix, basis, accuracy), basis);
    }

    private double Spare(MemoryNeed need) => Math.Min(limit - need.Divisible, need.Spare(machines));

    private (double Needed, double Available) Totals(MemoryNeed need) =>
        need.Divisible > limit ? (need.Divisible, limit) : (need.Total(machines), machines.Sum(one => one.Capacity));

    private string Shortage(MemoryNeed need)
    {
        var (needed, available) = Totals(need);
        return $"{MachineMemory.Describe(needed)} of memory; {MachineMemory.Describe(available)} is available";
    }

    /// <summary>Half the matrix, and the other half of its diagonal blocks.</summary>
    private static double DenseBytes(double unknowns) =>
        8 * unknowns * (unknowns + Math.Min(unknowns, Basis.LargestBlock));

    private MemoryNeed Need(double elements, double matrix, int basis, Accuracy? accuracy = null) =>
        MemoryNeed.Of(
            mesh.Problem,
            elements,
            matrix,
            basis,
            (accuracy?.Multipole ?? false, accuracy?.HasSingleBasis ?? false)
        ) with
        {
            HasHalos = accuracy is not null && !WholeMesh.IsNeeded(mesh, options, accuracy),
        };

    private MemoryNeed Least(double elements)
    {
        var (problem, form) = (mesh.Problem, LevelCost.Of(mesh.Problem, options, elements).Form);
        double dense = LevelCost.DenseBytes(problem, elements),
            matrix = form == MatrixForm.Dense
                ? dense
                : Math.Min(dense, leastCompressed * UnknownCount.For(problem, elements));
        bool multipole = form == MatrixForm.Multipole;
        return MemoryNeed.Of(problem, elements, matrix, MemoryNeed.ShortestBasis, (multipole, multipole)) with
        {
            HasHalos = multipole,
        };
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
