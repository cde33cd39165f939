using AbemCluster.Division;
using AbemCluster.Equations;
using AbemCluster.Fields;
using AbemCluster.Hardware;
using AbemCluster.Problems;
using AbemCluster.Solvers;
using AbemCluster.Spaces;

namespace AbemCluster.Estimation;

/// <summary>How well the further solves and fields of an error estimate are computed.</summary>
/// <param name="Gmres">For further right-hand sides, such as those of dual problems.</param>
/// <param name="RoughTolerance">The GMRES tolerance for a solve whose result only has to be of the right size.</param>
/// <param name="FieldTolerance">The quadrature tolerance for outputs.</param>
internal readonly record struct DualSettings(GmresSettings Gmres, double RoughTolerance, double FieldTolerance);

/// <summary>
/// A solved mesh on one patch, for as long as it holds the matrix. All patches call each task together.
/// </summary>
/// <param name="Patch">The equation on the patch's local mesh.</param>
/// <param name="System">Its Galerkin equations.</param>
/// <param name="Level">Its solutions and indicators.</param>
/// <param name="Solver">Its matrix.</param>
/// <param name="Settings">The tolerances.</param>
/// <param name="Arena">Holds the matrix.</param>
internal sealed record SolvedSystem(
    PatchProblem Patch,
    LinearSystem System,
    SolvedLevel Level,
    PatchSolver Solver,
    DualSettings Settings,
    Arena Arena
)
{
    public PatchSolver Gmres { get; } = Solver with { Settings = Settings.Gmres };

    public Formulation Formulation => Patch.Formulation;

    public PatchSpace Space => Solver.Space;

    public DensityModuli Moduli(Complex[] nodal) => DensityModuli.Of(Formulation, System.Coefficients(nodal));

    /// <summary>
    /// The residual of an approximation, given the solution minus that approximation in nodal values.
    /// </summary>
    public Task<Complex[]> ResidualAsync(Complex[] lack) => Gmres.ApplyAsync(System.Coefficients(lack));

    /// <summary>The <see cref="Gmres"/> as a <see cref="Equations.Solver"/>.</summary>
    public async Task<Complex[]?> SolveAsync(Complex[] rightSide, Complex[] guess) =>
        (await Gmres.SolveAsync(rightSide, guess)).Solution;

    /// <summary>The same, to the rough tolerance.</summary>
    public async Task<Complex[]?> SolveRoughlyAsync(Complex[] rightSide, Complex[] guess) =>
        (await Gmres.SolveAsync(rightSide, guess, Settings.RoughTolerance)).Solution;

    /// <summary>The field of the solution for some right-hand side, at all targets. Null if GMRES stagnates.</summary>
    public async Task<Complex[]?> FieldAsync(Complex[] rightSide, FieldSum sum)
    {
        if (await System.SolveDualAsync(rightSide, 0, SolveRoughlyAsync) is not { } nodal)
        {
            return null;
        }

        Arena.MakeRoomForOtherSums();

        // With no incident wave, a direct equation adds no known layer.
        var outline = Patch.Piece.Outline;
        var piece = Patch.Piece with { Outline = outline with { Sample = outline.Sample.With(new SurfaceDrive()) } };
        var own = await sum.RunAsync(piece, Patch.OnOwnCells(nodal), Space.Patches);
        return sum.InOrderAsked(await Space.Patches.ConcatenateAsync(own[0]));
    }
}
