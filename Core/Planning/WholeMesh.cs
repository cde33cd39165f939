using AbemCluster.Adaptivity;
using AbemCluster.Equations;
using AbemCluster.Summation;

namespace AbemCluster.Planning;

/// <summary>Tells whether each patch needs the whole mesh of a level, where it would otherwise have a halo.</summary>
internal static class WholeMesh
{
    /// <summary>
    /// Blocks of low rank, multilevel preconditioners, the condition number and a small body's constant all span it. So
    /// do mirror images, the boundaries of fluids, and the sheets on a seam.
    /// </summary>
    public static bool IsNeeded(Formulation formulation, SolverOptions options, Accuracy accuracy) =>
        !accuracy.IsLocal
        || formulation.Problem.IsIndivisible
        || options.EstimateCondition
        || PreconditionerChoice.For(options, formulation.Problem, accuracy.Multipole)
            is not (Preconditioner.Schwarz or Preconditioner.Diagonal)
        || formulation is SoundHard { Small: [_, ..] };
}
