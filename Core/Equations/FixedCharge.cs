using AbemCluster.Hardware;
using AbemCluster.Problems;
using AbemCluster.Spaces;

namespace AbemCluster.Equations;

/// <summary>
/// Laplace's equation outside curves that have a soft part. The total field stays bounded if the density's integral
/// cancels the source's strength, and a constant c joins the field to make that possible: V phi + c = f. It is stored
/// after the nodal values.
/// </summary>
internal sealed class FixedCharge(Formulation formulation, KnownData known) : LinearSystem(formulation, known)
{
    private readonly Basis space = formulation.Space;

    /// <summary>The density's images in planes of symmetry balance one source between them.</summary>
    private readonly double ofSource = -1.0 / formulation.Problem.Mesh.Mirrors.Symmetry.Images.Length;
    private readonly IReadOnlyList<IncidentField> excitations = formulation.Problem.Excitations;

    /// <summary>The solution for f = 1.</summary>
    private Complex[]? equilibrium;

    public static bool IsNeeded(ScatteringProblem problem) =>
        problem is { Wave.IsLogarithmic: true, Side: Side.Exterior }
        && problem.Mesh.Mirrors.SoftPlanes == 0
        && problem.ConditionsInUse.Any(condition => condition.Kind is ConditionKind.Soft or ConditionKind.Pressure);

    public override Task<Complex[]?> SolveAsync(int excitation, Complex[]? start, Solver solve) =>
        SolveAsync(RightSides[excitation], excitations[excitation].Sources.Length * ofSource, start, solve);

    public override Task<Complex[]?> SolveDualAsync(Complex[] functional, Complex ofOffset, Solver solve) =>
        SolveAsync(functional, ofOffset, null, solve);

    private async Task<Complex[]?> SolveAsync(Complex[] rightSide, Complex charge, Complex[]? start, Solver solve)
    {
        Complex[] masses = space.Parts[^1].Masses(_ => true);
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
