namespace AbemCluster.Adaptivity;

/// <summary>How GMRES is preconditioned. It changes the number of iterations, and not the residual reached.</summary>
public enum Preconditioner
{
    /// <summary>
    /// <see cref="Schwarz"/> unless the elements are far shorter than the wave; else <see cref="Aggregation"/>.
    /// </summary>
    Auto,

    /// <summary>Basis functions are scaled to about unit energy. Iterations grow with the mesh.</summary>
    Diagonal,

    /// <summary>
    /// Local multilevel additive Schwarz on the meshes that bisection made, and aggregation below them.
    /// </summary>
    Bisection,

    /// <summary>Multilevel additive Schwarz on levels made by merging neighbours. It needs no earlier mesh.</summary>
    Aggregation,

    /// <summary>
    /// Restricted additive Schwarz, with inverses of the near matrix around each element. A level that is not
    /// <see cref="MatrixForm.Multipole"/> has no such matrix, and takes <see cref="Aggregation"/>.
    /// </summary>
    Schwarz,
}
