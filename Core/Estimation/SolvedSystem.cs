using AbemCluster.Equations;
using AbemCluster.Patches;
using AbemCluster.Problems;

namespace AbemCluster.Estimation;

/// <summary>A solved mesh, for as long as the patches hold its matrix.</summary>
/// <param name="Formulation">The equation on that mesh.</param>
/// <param name="System">Its Galerkin equations.</param>
/// <param name="Level">Its solutions and indicators.</param>
/// <param name="Patches">The patches that hold the matrix.</param>
internal sealed record SolvedSystem(Formulation Formulation, LinearSystem System, SolvedLevel Level, IPatchSet Patches)
{
    /// <summary>The solver for further right-hand sides, such as those of dual problems.</summary>
    public required PatchSolver Gmres { get; init; }

    /// <summary>The quadrature tolerance for outputs.</summary>
    public required double FieldTolerance { get; init; }

    /// <summary>The GMRES tolerance for a solve whose result only has to be of the right size.</summary>
    public required double RoughTolerance { get; init; }

    public bool IsMultipole { get; init; }

    public DensityModuli Moduli(Complex[] nodal) => DensityModuli.Of(Formulation, System.Coefficients(nodal));

    /// <summary>
    /// The residual of an approximation, given the solution minus that approximation in nodal values.
    /// </summary>
    public Task<Complex[]> ResidualAsync(Complex[] lack) => Gmres.ApplyAsync(System.Coefficients(lack));

    /// <summary>The <see cref="Gmres"/> as a <see cref="Solver"/>.</summary>
    public async Task<Complex[]?> SolveAsync(Complex[] rightSide, Complex[] guess) =>
        (await Gmres.SolveAsync(rightSide, guess)).Solution;

    /// <summary>The same, to the <see cref="RoughTolerance"/>.</summary>
    public async Task<Complex[]?> SolveRoughlyAsync(Complex[] rightSide, Complex[] guess) =>
        (await Gmres.SolveAsync(rightSide, guess, RoughTolerance)).Solution;

    /// <summary>Evaluates the output of this level or of any other.</summary>
    public Task<Output> OutputAsync(SolvedLevel level, Probes probes, CancellationToken cancellation) =>
        Output.OfAsync(level, probes, (FieldTolerance, IsMultipole), Patches, cancellation);

    /// <summary>The field of the solution for some right-hand side. Null if GMRES stagnates.</summary>
    public async Task<Complex[]?> FieldAsync(Complex[] rightSide, Probes probes, CancellationToken cancellation)
    {
        // With no incident wave, a direct equation adds no known layer.
        var problem = Level.Problem.With(new SurfaceDrive());
        return await System.SolveDualAsync(rightSide, 0, SolveRoughlyAsync) is { } nodal
            ? (await OutputAsync(new(problem, [nodal], []), probes, cancellation)).Values[0]
            : null;
    }
}
