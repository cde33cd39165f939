using AbemCluster.Adaptivity;
using AbemCluster.Equations;
using AbemCluster.Levels;
using AbemCluster.Summation;

namespace AbemCluster.Planning;

/// <summary>Tells whether each patch needs the whole mesh of a level, where it would otherwise have a halo.</summary>
internal static class WholeMesh
{
    /// <summary>
    /// Blocks of low rank, multilevel preconditioners, the condition number and a small body's constant all span it. So
    /// do mirror images, the boundaries of fluids, and the sheets on a seam.
    /// </summary>
    public static bool IsNeeded(SpooledMesh mesh, SolverOptions options, Accuracy accuracy) =>
        !accuracy.IsLocal
        || mesh.Problem.IsIndivisible
        || options.EstimateCondition
        || PreconditionerChoice.For(options, mesh, accuracy.Multipole)
            is not (Preconditioner.Schwarz or Preconditioner.Diagonal)
        || mesh.Base.Formulation is SoundHard { Small: [_, ..] };
}
