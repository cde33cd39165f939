using AbemCluster.Adaptivity;
using AbemCluster.Levels;

namespace AbemCluster.Planning;

internal static class PreconditionerChoice
{
    /// <summary>Aggregation is as fast as bisection, and needs only the level's own mesh.</summary>
    public static Preconditioner For(SolverOptions options, SpooledMesh mesh, bool multipole) =>
        options.Preconditioner switch
        {
            Preconditioner.Auto or Preconditioner.Schwarz when mesh.Problem.HasFluidBodies =>
                Preconditioner.Aggregation,
            Preconditioner.Auto when multipole && mesh.Census.SuitsSchwarz => Preconditioner.Schwarz,
            Preconditioner.Auto => Preconditioner.Aggregation,
            Preconditioner.Schwarz when !multipole => Preconditioner.Aggregation,
            var given => given,
        };
}
