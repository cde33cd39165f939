using AbemCluster.Equations;
using AbemCluster.Hardware;

namespace AbemCluster.Estimation;

/// <summary>A solved <see cref="DualProblem"/>.</summary>
/// <param name="Problem">The problem.</param>
/// <param name="Functional">Its right-hand side.</param>
/// <param name="Nodal">The nodal values of its solution z.</param>
internal sealed record DualSolution(DualProblem Problem, Complex[] Functional, Complex[] Nodal)
{
    /// <summary>The relative residual of a rough solve's first round. Each further round squares it.</summary>
    private const double FirstResidual = 3e-2;

    /// <summary>The part of an output that a rough dual solution may leave unexplained.</summary>
    private const double Unexplained = 1e-3;

    /// <summary>Solves the dual problem accurately enough to weigh residuals. Null if GMRES stagnates.</summary>
    public static Task<DualSolution?> OfAsync(SolvedSystem solved, Probes probes, Complex[] pattern) =>
        OfAsync(solved, new(solved.Formulation, probes, pattern), solved.SolveAsync);

    /// <summary>
    /// Solves the dual problem for the strongest excitation's pattern, only well enough to give the size of z. The
    /// residual r leaves r.u of the output unexplained, and GMRES stops once that is small. By then z contains any
    /// resonance that matters.
    /// </summary>
    public static Task<DualSolution?> RoughAsync(SolvedSystem solved, Output output)
    {
        var ((excitation, size), gmres) = (output.Sizes.Index().MaxBy(entry => entry.Item), solved.Gmres);
        var problem = new DualProblem(solved.Formulation, output.Probes, output.Values[excitation]);
        Complex[] u = solved.System.Coefficients(solved.Level.Densities[excitation]);
        return OfAsync(solved, problem, Solve);

        async Task<Complex[]?> Solve(Complex[] rightSide, Complex[] guess)
        {
            for (double residual = FirstResidual; residual > solved.Settings.RoughTolerance; residual *= residual)
            {
                if ((await gmres.SolveAsync(rightSide, guess, residual)).Solution is not { } z)
                {
                    return null;
                }

                Complex[] product = await gmres.ApplyAsync(z);
                Complex unexplained = await solved.Space.DotAsync(ComplexVectors.Difference(rightSide, product), u);
                if (unexplained.Magnitude <= Unexplained * size)
                {
                    return z;
                }

                guess = z;
            }

            return await solved.SolveRoughlyAsync(rightSide, guess);
        }
    }

    private static async Task<DualSolution?> OfAsync(SolvedSystem solved, DualProblem problem, Solver solve)
    {
        Complex[] functional = await problem.FunctionalAsync(solved.Space, solved.Settings.FieldTolerance);
        Complex[]? nodal = await solved.System.SolveDualAsync(functional, problem.OfOffset, solve);
        return nodal is null ? null : new(problem, functional, nodal);
    }
}
