namespace AbemCluster.Solvers;

/// <summary>Is told of each iteration of <see cref="Gmres"/>, on every patch. The iteration waits for it.</summary>
internal interface IGmresObserver
{
    /// <param name="report">All patches have the same.</param>
    /// <param name="iterate">Computes the patch's slice of the solution so far. All patches call it, or none.</param>
    Task IteratedAsync(IterationReport report, Func<Task<Complex[]>> iterate);
}
