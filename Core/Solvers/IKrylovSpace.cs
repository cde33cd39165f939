namespace AbemCluster.Solvers;

/// <summary>
/// A matrix and an orthonormal basis V, held elsewhere, with a working vector w. Each call is one round trip, and a
/// GMRES iteration makes three or four, however long the basis is.
/// </summary>
internal interface IKrylovSpace
{
    /// <summary>The time so far by which calls have outlasted the work of their slowest patch.</summary>
    double CommunicationSeconds { get; }

    Task<Complex[]> ApplyAsync(Complex[] x, CancellationToken cancellation);

    /// <summary>
    /// Gives V so many columns, the last of which, if any, is w times <paramref name="scale"/>. Then sets w anew, and
    /// returns V^H w.
    /// </summary>
    Task<Complex[]> ProjectAsync(int columns, double scale, Complex[] w);

    /// <summary>Subtracts V h from w, and returns V^H w and w.</summary>
    Task<(Complex[] Projection, Complex[] W)> ReprojectAsync(Complex[] h);

    /// <summary>Returns V y, plus w if asked.</summary>
    Task<Complex[]> CombineAsync(Complex[] y, bool addWorkingVector);
}
