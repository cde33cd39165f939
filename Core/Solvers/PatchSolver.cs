using AbemCluster.Parallel;
using AbemCluster.Spaces;

namespace AbemCluster.Solvers;

/// <summary>An operator and its inverse by GMRES, on a patch's local vectors. All patches call its methods.</summary>
internal sealed record PatchSolver(PatchSpace Space, SliceMap Matrix, Gmres Gmres)
{
    public GmresSettings Settings { get; init; }

    public IGmresObserver? Observer { get; init; }

    /// <summary>The conditions that solutions meet, if sheets are joined. The matrix already imposes them.</summary>
    public SeamConstraints? Seams { get; init; }

    public async Task<Complex[]> ApplyAsync(Complex[] x) => await Space.LocalAsync(await Matrix(Space.Slice(x)));

    /// <summary>Solves to the tolerance of the settings, or to another.</summary>
    public async Task<GmresResult> SolveAsync(Complex[] rightSide, Complex[] start, double? tolerance = null)
    {
        var result = await Gmres.SolveAsync(
            Space.Slice(Seams?.ProjectIntegrals(rightSide) ?? rightSide),
            Space.Slice(Seams?.Project(start) ?? start),
            Settings with
            {
                Tolerance = tolerance ?? Settings.Tolerance,
            },
            Observer
        );
        return result.Solution is { } slice ? result with { Solution = await Space.LocalAsync(slice) } : result;
    }
}
