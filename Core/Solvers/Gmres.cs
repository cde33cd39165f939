using AbemCluster.Hardware;
using AbemCluster.Operators;
using AbemCluster.Parallel;

namespace AbemCluster.Solvers;

/// <summary>
/// The solution and its relative residual. There is no solution if in floating point the system has no unique one.
/// </summary>
internal sealed record GmresResult(Complex[]? Solution, int Iterations, double Residual);

/// <summary>
/// GMRES with classical Gram-Schmidt, checked each time and repeated where needed. Only the true residual counts as
/// convergence. Every patch runs it on its own slices of the vectors. Each decision rests on sums that have the same
/// bits on all patches, so they stay in step.
/// </summary>
internal sealed class Gmres(ILinearOperator matrix, Partition partition, Arena arena, bool singleBasis = false)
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

    private readonly KrylovBasis basis = new(partition, arena, singleBasis);

    /// <summary>A lower bound for the norm of the matrix.</summary>
    private double matrixNorm;

    /// <summary>
    /// Maps a whole vector to a whole vector. It is applied from the right, so that the residual stays that of the
    /// system itself.
    /// </summary>
    public Func<Complex[], CancellationToken, Task<Complex[]>> Precondition { get; set; } =
        (vector, _) => Task.FromResult(vector);

    /// <summary>The right-hand side, the start and the solution are this patch's slices.</summary>
    public async Task<GmresResult> SolveAsync(
        Complex[] rightSide,
        Complex[] start,
        GmresSettings settings,
        Action<IterationCost>? onIteration,
        CancellationToken cancellation
    )
    {
        double scale = await partition.NormAsync(rightSide, cancellation).ConfigureAwait(false),
            target = settings.Tolerance * scale,
            before = double.PositiveInfinity;
        Complex[] x = scale == 0 ? new Complex[start.Length] : [.. start];
        for (int iterations = 0; ;)
        {
            double length = await partition.NormAsync(x, cancellation).ConfigureAwait(false);
            Complex[] product =
                length == 0 ? x : await ApplyAsync(partition.Vector(x), cancellation).ConfigureAwait(false);
            Complex[] residual = ComplexVectors.Difference(rightSide, product);
            double norm = await partition.NormAsync(residual, cancellation).ConfigureAwait(false);
            bool conditioned = matrixNorm * length <= LargestCondition * scale;
            if (!conditioned || norm <= target || !(norm <= Stagnation * before))
            {
                double rounding = Math.Clamp(
                    ProductRounding * partition.Length * matrixNorm * length,
                    RoundingFloor * scale,
                    LargeSolutionFloor * scale
                );
                bool solved = conditioned && norm <= Math.Max(Math.Max(target, rounding), settings.Floor * scale);
                return new(solved ? x : null, iterations, norm > 0 ? norm / scale : 0);
            }

            // Rounding adds to the residual that a cycle reaches, so it aims lower, and lower still after a miss.
            double aim = (iterations == 0 ? 0.9 : 0.25) * target;
            Complex[] y = await CycleAsync(residual, norm, aim, settings.Restart, Report, cancellation)
                .ConfigureAwait(false);
            Complex[] correction = await basis.CombineAsync(y).ConfigureAwait(false);
            correction = await PreconditionAsync(correction, cancellation).ConfigureAwait(false);
            ComplexVectors.Add(x, correction.AsSpan(partition.Slice));
            (iterations, before) = (iterations + y.Length, norm);
        }

        void Report(IterationCost cost) => onIteration?.Invoke(cost with { Residual = cost.Residual / scale });
    }

    /// <summary>Builds the basis from the residual, and returns the correction's coordinates in it.</summary>
    private async Task<Complex[]> CycleAsync(
        Complex[] v,
        double norm,
        double target,
        int restart,
        Action<IterationCost> report,
        CancellationToken cancellation
    )
    {
        var problem = new HessenbergProblem(norm);
        while (problem.Residual > target && problem.Count < Math.Min(partition.Length, restart))
        {
            var timer = new IterationTimer(partition);
            ComplexVectors.Scale(v, 1 / norm);
            Complex[] z = await PreconditionAsync(v, cancellation).ConfigureAwait(false);
            double preconditioning = timer.Lap();
            Complex[] w = await ApplyAsync(DistributedVector.Replicated(z), cancellation).ConfigureAwait(false);
            double multiplying = timer.Lap();

            var (column, normOfZ) = await basis
                .AppendAndProjectAsync(problem.Count + 1, v, w, z.AsMemory(partition.Slice), cancellation)
                .ConfigureAwait(false);
            (var left, norm) = await basis.SubtractAsync(column, w, cancellation).ConfigureAwait(false);
            if (Length(left) > basis.NearlyOrthogonal * norm)
            {
                ComplexVectors.Add(column, left);
                (_, norm) = await basis.SubtractAsync(left, w, cancellation).ConfigureAwait(false);
            }

            (v, matrixNorm) = (w, Math.Max(matrixNorm, double.Hypot(Length(column), norm) / normOfZ));
            if (!problem.TryAppend(column, norm))
            {
                break;
            }

            report(new(problem.Residual, multiplying, preconditioning, timer.Lap(), timer.Communication));
        }

        return problem.Solve();
    }

    /// <summary>A norm in scalar code, which has the same bits at every vector width.</summary>
    private static double Length(Complex[] values) => Math.Sqrt(values.Sum(ComplexVectors.Square));

    /// <summary>From a slice to a whole vector.</summary>
    private async Task<Complex[]> PreconditionAsync(Complex[] slice, CancellationToken cancellation) =>
        await Precondition(await partition.Vector(slice).GatherAsync(cancellation).ConfigureAwait(false), cancellation)
            .ConfigureAwait(false);

    private async Task<Complex[]> ApplyAsync(DistributedVector x, CancellationToken cancellation) =>
        (await matrix.ApplyAsync([x], cancellation).ConfigureAwait(false))[0];
}
