using AbemCluster.Spaces;

namespace AbemCluster.Equations;

/// <summary>From a right-hand side and a guess to the solution, or to none if there is no unique one.</summary>
internal delegate Task<Complex[]?> Solver(Complex[] rightSide, Complex[] guess);

/// <summary>The Galerkin equations of one level, in a patch's local vectors.</summary>
internal class LinearSystem(Formulation formulation, KnownData known)
{
    private readonly Basis basis = formulation.Space;

    /// <summary>From the nodal values of a guess to an excitation's solution as it is stored.</summary>
    public virtual async Task<Complex[]?> SolveAsync(int excitation, Complex[]? start, Solver solve)
    {
        if (await solve(RightSides[excitation], Guess(start)) is not { } x)
        {
            return null;
        }

        Complex[] nodal = basis.ToNodal(x);
        formulation.SetGiven(excitation, nodal);
        return nodal;
    }

    /// <summary>The nodal values of the dual solution of a linear output. The matrix is its own transpose.</summary>
    /// <param name="functional">The output of each basis function.</param>
    /// <param name="ofOffset">The output of the constant field 1.</param>
    /// <param name="solve">GMRES.</param>
    public virtual async Task<Complex[]?> SolveDualAsync(Complex[] functional, Complex ofOffset, Solver solve) =>
        await solve(functional, Guess(null)) is { } z ? basis.ToNodal(z) : null;

    /// <summary>A function as GMRES sees it: its coefficients, less any part that is solved for apart.</summary>
    public virtual Complex[] Coefficients(Complex[] nodal) => basis.ToCoefficients(nodal);

    /// <summary>Those of all excitations, once <see cref="PrepareAsync"/> has made them.</summary>
    public Complex[][] RightSides { get; private set; } = [];

    public async Task PrepareAsync(PatchSpace space)
    {
        RightSides = new Complex[formulation.Problem.Excitations.Count][];
        for (int excitation = 0; excitation < RightSides.Length; excitation++)
        {
            RightSides[excitation] = await space.IntegralsAsync(formulation.BothTraces, (element, means) =>
                formulation.RightSideMeans(excitation, element, known, means)
            );
        }
    }

    protected Complex[] Guess(Complex[]? start) => start is null ? new Complex[basis.Count] : Coefficients(start);
}
