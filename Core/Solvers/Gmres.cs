using AbemCluster.Hardware;
using AbemCluster.Parallel;

namespace AbemCluster.Solvers;

/// <summary>
/// The solution and its relative residual. There is no solution if in floating point the system has no unique one.
/// </summary>
internal sealed record GmresResult(Complex[]? Solution, int Iterations, double Residual);

/// <summary>
/// GMRES, in which a solve can start with the directions of a long solve before it. Only the true residual counts as
/// convergence. Every patch runs it on its own slices of the vectors. Each decision rests on sums that have the same
/// bits on all patches, so they stay in step.
/// </summary>
internal sealed class Gmres(SliceMap matrix, Partition partition, Arena arena, bool singleBasis = false)
{
    public const int LongestBasis = 1500;

    /// <summary>A whole cycle that leaves more of the residual than this has stagnated.</summary>
    private const double Stagnation = 0.5;

    /// <summary>
    /// Stagnation at a relative residual below this comes from rounding in the product, not from the system.
    /// </summary>
    private const double RoundingFloor = 1e-6;

    /// <summary>
    /// So it does up to the larger floor, if the solution is so large that the product's rounding, about this much of
    /// |A| |x| for each unknown, explains it.
    /// </summary>
    private const double ProductRounding = 4e-14,
        LargeSolutionFloor = 1e-4;

    /// <summary>Past this condition number, the errors in the entries decide the solution.</summary>
    private const double LargestCondition = 1e10;

    /// <summary>
    /// A cycle of so many steps has found the modes of a cavity, which every right-hand side excites. A shorter one
    /// would save too few steps for the memory that it holds.
    /// </summary>
    private const int FewestToKeep = 50;

    /// <summary>Directions are kept only while they fill at most this part of the longest basis.</summary>
    private const double FullestToKeep = 0.75;

    private readonly KrylovBasis basis = new(partition, arena, singleBasis);

    /// <summary>The directions that the next cycle may start with.</summary>
    private SearchSpace? kept;

    /// <summary>A lower bound for the norm of the matrix.</summary>
    private double matrixNorm;

    /// <summary>It is applied from the right, so that the residual stays that of the system itself.</summary>
    public SliceMap Precondition
    {
        get;
        set => (field, kept) = (value, null);
    } = Task.FromResult;

    /// <summary>The right-hand side, the start and the solution are this patch's slices.</summary>
    /// <param name="rightSide">b.</param>
    /// <param name="start">The first guess.</param>
    /// <param name="settings">When to stop.</param>
    /// <param name="observer">Either all patches give one, or none.</param>
    public async Task<GmresResult> SolveAsync(
        Complex[] rightSide,
        Complex[] start,
        GmresSettings settings,
        IGmresObserver? observer = null
    )
    {
        double scale = await partition.NormAsync(rightSide),
            target = settings.Tolerance * scale,
            before = double.PositiveInfinity;
        Complex[] x = scale == 0 ? new Complex[start.Length] : [.. start];
        bool reused = false;
        for (int iterations = 0; ;)
        {
            double length = await partition.NormAsync(x);
            Complex[] product = length == 0 ? x : await matrix(x);
            Complex[] residual = ComplexVectors.Difference(rightSide, product);
            double norm = await partition.NormAsync(residual);
            bool conditioned = matrixNorm * length <= LargestCondition * scale;
            bool stagnant = !(norm <= Stagnation * before);
            if (!conditioned || norm <= target || (stagnant && !reused))
            {
                double rounding = Math.Clamp(
                    ProductRounding * partition.Length * matrixNorm * length,
                    RoundingFloor * scale,
                    LargeSolutionFloor * scale
                );
                bool solved = conditioned && norm <= Math.Max(Math.Max(target, rounding), settings.Floor * scale);
                return new(solved ? x : null, iterations, norm > 0 ? norm / scale : 0);
            }

            // Only a cycle that starts afresh shows that the system is to blame.
            kept = settings.ReusesDirections && !stagnant ? kept : null;
            reused = kept is not null;

            // Rounding adds to the residual that a cycle reaches, so it aims lower, and lower still after a miss.
            double aim = (double.IsInfinity(before) ? 0.9 : 0.25) * target;
            int steps = await CycleAsync(residual, aim, settings.Restart, ReportAsync);
            Complex[] correction = await Precondition(residual);
            ComplexVectors.Add(x, correction);
            (iterations, before) = (iterations + steps, norm);
        }

        async Task ReportAsync(SearchSpace space, PatchCost cost)
        {
            if (observer is not null)
            {
                var costs = await partition.Patches.AllGatherAsync(cost);
                await observer.IteratedAsync(new(space.Residual / scale, costs), () => IterateAsync(x, space));
            }
        }
    }

    /// <summary>The best solution so far, in a cycle that began at x. It leaves the cycle as it is.</summary>
    private async Task<Complex[]> IterateAsync(Complex[] x, SearchSpace space)
    {
        Complex[] iterate = [.. x],
            correction = new Complex[x.Length];
        await basis.CombineAsync(space.Solve(), correction);
        correction = await Precondition(correction);
        ComplexVectors.Add(iterate, correction);
        return iterate;
    }

    /// <summary>
    /// Replaces a residual by its correction, which is yet to be preconditioned. Returns the number of steps.
    /// </summary>
    private async Task<int> CycleAsync(
        Complex[] v,
        double target,
        int restart,
        Func<SearchSpace, PatchCost, Task> report
    )
    {
        if (kept is null)
        {
            basis.Clear();
        }

        // A cycle that is cancelled leaves nothing to start with.
        (var space, kept) = (kept ?? new(), null);
        var (known, longest, regular) = (space.Count, Math.Min(partition.Length, restart), true);
        space.Start((await basis.ExtendAsync(v, v)).Coordinates);
        while (regular && space.Residual > target && basis.Count <= longest)
        {
            var spent = PatchCost.Of(partition.Patches);
            regular = await StepAsync(space, v);
            await (regular ? report(space, PatchCost.Of(partition.Patches).Plus(-1, spent)) : Task.CompletedTask);
        }

        await basis.CombineAsync(space.Solve(), v);
        kept = regular && space.Count >= FewestToKeep && basis.Count <= FullestToKeep * longest ? space : null;
        return space.Count - known;
    }

    /// <summary>Adds a direction, with v as scratch space. False if its product depends on the others.</summary>
    private async Task<bool> StepAsync(SearchSpace space, Complex[] v)
    {
        await basis.CombineAsync(space.NextDirection(), v);
        Complex[] z;
        using (partition.Patches.Clock.In(Work.Preconditioner))
        {
            z = await Precondition(v);
        }

        var (column, normOfZ) = await basis.ExtendAsync(await matrix(z), z);
        double gain = ComplexVectors.ScalarNorm(column) / normOfZ;
        if (!space.TryAdd(column))
        {
            return false;
        }

        matrixNorm = Math.Max(matrixNorm, gain);
        return true;
    }
}
