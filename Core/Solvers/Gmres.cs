using AbemCluster.Hardware;

namespace AbemCluster.Solvers;

/// <summary>
/// The solution and its relative residual. There is no solution if in floating point the system has no unique one.
/// </summary>
internal sealed record GmresResult(Complex[]? Solution, int Iterations, double Residual);

/// <summary>
/// GMRES with classical Gram-Schmidt, checked each time and repeated where needed. Only the true residual counts as
/// convergence.
/// </summary>
internal sealed class Gmres(IKrylovSpace space, double tolerance, CancellationToken cancellation)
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

    /// <summary>A basis that is orthogonal up to this changes a residual's norm by about as much, relatively.</summary>
    private const double NearlyOrthogonal = 1e-8;

    /// <summary>A lower bound for the norm of the matrix.</summary>
    private double largestImage;

    public double Tolerance => tolerance;

    /// <summary>
    /// A relative residual that is good enough if the iteration stagnates there, for whatever reason.
    /// </summary>
    public double Floor { get; init; }

    /// <summary>Applied from the right, so that the residual stays that of the system itself.</summary>
    public Func<Complex[], Complex[]> Precondition { get; init; } = vector => vector;

    /// <summary>Given x and its product with the stored matrix, adds terms that are not stored.</summary>
    public Action<Complex[], Complex[]>? Amend { get; init; }

    /// <summary>The iteration starts afresh when the basis is this long.</summary>
    public int Restart { get; init; } = LongestBasis;

    public Action<IterationCost>? OnIteration { get; init; }

    public async Task<Complex[]> ApplyAsync(Complex[] x)
    {
        Complex[] product = await space.ApplyAsync(x, cancellation).ConfigureAwait(false);
        Amend?.Invoke(x, product);
        return product;
    }

    /// <summary>
    /// Solves to a residual of the tolerance, or of another, times the norm of <paramref name="rightSide"/>.
    /// </summary>
    public async Task<GmresResult> SolveAsync(Complex[] rightSide, Complex[] start, double? instead = null)
    {
        double scale = ComplexVectors.Norm(rightSide),
            target = (instead ?? tolerance) * scale,
            before = double.PositiveInfinity;
        Complex[] x = scale == 0 ? new Complex[start.Length] : [.. start];
        for (int iterations = 0; ;)
        {
            Complex[] residual =
                ComplexVectors.Norm(x) == 0 ? new Complex[x.Length] : await ApplyAsync(x).ConfigureAwait(false);
            ComplexVectors.Scale(residual, -1);
            ComplexVectors.Add(residual, rightSide);
            double norm = ComplexVectors.Norm(residual);
            double size = largestImage * ComplexVectors.Norm(x);
            bool conditioned = size <= LargestCondition * scale;
            if (!conditioned || norm <= target || !(norm <= Stagnation * before))
            {
                double floor = Math.Clamp(
                    ProductRounding * x.Length * size,
                    RoundingFloor * scale,
                    LargeSolutionFloor * scale
                );
                return new(
                    conditioned && norm <= Math.Max(Math.Max(target, floor), Floor * scale) ? x : null,
                    iterations,
                    norm > 0 ? norm / scale : 0
                );
            }

            // Rounding adds to the residual that a cycle reaches, so it aims lower, and lower still after a miss.
            double aim = (iterations == 0 ? 0.9 : 0.25) * target;
            Complex[] y = await CycleAsync(residual, norm, aim, scale).ConfigureAwait(false);
            Complex[] correction = await space.CombineAsync(y, addWorkingVector: false).ConfigureAwait(false);
            ComplexVectors.Add(x, Precondition(correction));
            (iterations, before) = (iterations + y.Length, norm);
        }
    }

    /// <summary>Builds the basis from the residual, and returns the correction's coordinates in it.</summary>
    private async Task<Complex[]> CycleAsync(Complex[] vector, double norm, double target, double scale)
    {
        var problem = new HessenbergProblem(norm);
        await space.ProjectAsync(columns: 0, scale: 0, vector).ConfigureAwait(false);
        while (problem.Residual > target && problem.Count < Math.Min(vector.Length, Restart))
        {
            var timer = new IterationTimer(space);
            ComplexVectors.Scale(vector, 1 / norm);
            Complex[] direction = Precondition(vector);
            double preconditioning = timer.Lap();
            Complex[] image = await ApplyAsync(direction).ConfigureAwait(false);
            double multiplying = timer.Lap();
            largestImage = Math.Max(largestImage, ComplexVectors.Norm(image) / ComplexVectors.Norm(direction));
            Complex[] column = await space.ProjectAsync(problem.Count + 1, 1 / norm, image).ConfigureAwait(false);
            (var correction, vector) = await space.ReprojectAsync(column).ConfigureAwait(false);
            norm = ComplexVectors.Norm(vector);
            if (ComplexVectors.Norm(correction) > NearlyOrthogonal * norm)
            {
                ComplexVectors.Add(column, correction);
                ComplexVectors.Scale(correction, -1);
                vector = await space.CombineAsync(correction, addWorkingVector: true).ConfigureAwait(false);
                norm = ComplexVectors.Norm(vector);
            }

            if (!problem.TryAppend(column, norm))
            {
                break;
            }

            OnIteration?.Invoke(
                new(problem.Residual / scale, multiplying, preconditioning, timer.Lap(), timer.Communication)
            );
        }

        return problem.Solve();
    }
}
