namespace AbemCluster.Solvers;

/// <summary>
/// A matrix and an orthonormal basis V, held elsewhere, with a working vector w. Each call is one round trip, and a
/// GMRES iteration makes four, however long the basis is.
/// </summary>
internal interface IKrylovSpace
{
    Task<Complex[]> ApplyAsync(Complex[] x, CancellationToken cancellation);

    /// <summary>
    /// Makes <paramref name="vector"/> column <paramref name="index"/> and the last of V, sets w, and returns V^H w.
    /// </summary>
    Task<Complex[]> ProjectAsync(int index, Complex[] vector, Complex[] w);

    /// <summary>Subtracts V h from w, and returns V^H w.</summary>
    Task<Complex[]> ReprojectAsync(Complex[] h);

    /// <summary>Returns V y, plus w if asked.</summary>
    Task<Complex[]> CombineAsync(Complex[] y, bool addWorkingVector);
}
