using AbemCluster.Hardware;
using AbemCluster.Problems;
using AbemCluster.Spaces;

namespace AbemCluster.Equations;

/// <summary>
/// Laplace's equation outside soft curves. The total field stays bounded if the density's integral cancels the source's
/// strength, and a constant c joins the field to make that possible: V phi + c = f. It is stored after the nodal
/// values.
/// </summary>
internal sealed class FixedCharge(LayerEquation formulation, KnownData known) : LinearSystem(formulation, known)
{
    private readonly Space space = formulation.Space;
    private readonly IReadOnlyList<IncidentField> excitations = formulation.Problem.Excitations;

    /// <summary>The solution for f = 1.</summary>
    private Complex[]? equilibrium;

    public static bool IsNeeded(ScatteringProblem problem) =>
        problem is { Wave.IsLogarithmic: true, Side: Side.Exterior };

    public override Task<Complex[]?> SolveAsync(int excitation, Complex[]? start, Solver solve) =>
        SolveAsync(RightSides[excitation], excitations[excitation] is PointSource ? -1 : 0, start, solve);

    public override Task<Complex[]?> SolveDualAsync(Complex[] functional, Complex ofOffset, Solver solve) =>
        SolveAsync(functional, ofOffset, null, solve);

    private async Task<Complex[]?> SolveAsync(Complex[] rightSide, Complex charge, Complex[]? start, Solver solve)
    {
        Complex[] masses = space.Masses(_ => true);
        equilibrium ??= await solve(masses, Guess(null));
        if (equilibrium is null || await solve(rightSide, Guess(start)) is not { } x)
        {
            return null;
        }

        Complex constant = (ComplexVectors.Dot(masses, x) - charge) / ComplexVectors.Dot(masses, equilibrium);
        ComplexVectors.AddMultiple(x, -constant, equilibrium);
        return [.. space.ToNodal(x), constant];
    }
}
