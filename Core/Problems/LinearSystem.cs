using AbemCluster.Spaces;

namespace AbemCluster.Problems;

/// <summary>From a right-hand side and a guess to the solution, or to none if there is no unique one.</summary>
internal delegate Task<Complex[]?> Solver(Complex[] rightSide, Complex[] guess);

/// <summary>The Galerkin equations of one level, around the matrix that the patches hold.</summary>
internal class LinearSystem(Formulation formulation, KnownImages? images)
{
    protected Space Space => formulation.Space;

    public Complex[][] RightSides { get; } =
    [
        .. Enumerable
            .Range(0, formulation.Problem.Excitations.Count)
            .Select(excitation => RightSide(formulation, excitation, images)),
    ];

    /// <summary>Given x and its product with the matrix, adds the terms of low rank.</summary>
    public virtual void Amend(Complex[] x, Complex[] product) { }

    /// <summary>From the nodal values of a guess to an excitation's solution as it is stored.</summary>
    public virtual async Task<Complex[]?> SolveAsync(int excitation, Complex[]? start, Solver solve) =>
        await solve(RightSides[excitation], Guess(start)).ConfigureAwait(false) is { } x ? Space.ToNodal(x) : null;

    protected Complex[] Guess(Complex[]? start) =>
        start is null ? new Complex[Space.Count] : Space.ToCoefficients(start);

    /// <summary>
    /// The integrals of the basis functions over some elements. A shape function's mean is 1 / count.
    /// </summary>
    protected Complex[] Masses(Func<int, bool> counts) =>
        Space.Integrals((element, means) => means.Fill(counts(element) ? 1.0 / means.Length : 0));

    private static Complex[] RightSide(Formulation formulation, int excitation, KnownImages? images)
    {
        var tested = new Complex[formulation.Tests.Count];
        return formulation.Space.Integrals(
            (element, means) =>
            {
                formulation.RightSideMeans(excitation, element, images, means.Length == tested.Length ? means : tested);
                if (means.Length < tested.Length)
                {
                    formulation.Space.Table.Lower(tested, means);
                }
            }
        );
    }
}
