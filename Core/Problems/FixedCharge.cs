using AbemCluster.Hardware;
using AbemCluster.Spaces;

namespace AbemCluster.Problems;

/// <summary>
/// Laplace's equation outside soft curves. The total field stays bounded if the density's integral cancels the source's
/// strength, and a constant c joins the field to make that possible: V phi + c = f. It is stored after the nodal
/// values.
/// </summary>
internal sealed class FixedCharge(LayerEquation formulation, KnownImages? images) : LayerSystem(formulation, images)
{
    private readonly IReadOnlyList<IncidentField> excitations = formulation.Problem.Excitations;

    /// <summary>The solution for f = 1.</summary>
    private Complex[]? equilibrium;

    public static bool IsNeeded(ScatteringProblem problem) =>
        problem is { Medium.IsLogarithmic: true, Side: Side.Exterior };

    public override async Task<Complex[]?> SolveAsync(int excitation, Complex[]? start, Solver solve)
    {
        Complex[] masses = Masses(_ => true);
        equilibrium ??= await solve(masses, Guess(null)).ConfigureAwait(false);
        if (equilibrium is null || await solve(RightSides[excitation], Guess(start)).ConfigureAwait(false) is not { } x)
        {
            return null;
        }

        Complex constant =
            (ComplexVectors.Dot(masses, x) + (excitations[excitation] is PointSource ? 1 : 0))
            / ComplexVectors.Dot(masses, equilibrium);
        ComplexVectors.AddMultiple(x, -constant, equilibrium);
        return [.. Space.ToNodal(x), constant];
    }
}
