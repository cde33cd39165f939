namespace AbemCluster.Estimation;

/// <summary>A solved <see cref="DualProblem"/>.</summary>
/// <param name="Problem">The problem.</param>
/// <param name="Functional">Its right-hand side.</param>
/// <param name="Nodal">The nodal values of its solution z.</param>
internal sealed record DualSolution(DualProblem Problem, Complex[] Functional, Complex[] Nodal)
{
    /// <summary>Null if GMRES stagnates.</summary>
    public static async Task<DualSolution?> OfAsync(
        SolvedSystem solved,
        Probes probes,
        Complex[] pattern,
        CancellationToken cancellation
    )
    {
        var problem = new DualProblem(solved.Formulation, probes, pattern);
        Complex[] functional = await problem.FunctionalAsync(solved.FieldTolerance, cancellation).ConfigureAwait(false);
        Complex[]? nodal = await solved.SolveAsync(functional, problem.OfOffset).ConfigureAwait(false);
        return nodal is null ? null : new(problem, functional, nodal);
    }
}
