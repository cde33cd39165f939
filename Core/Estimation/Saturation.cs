namespace AbemCluster.Estimation;

/// <summary>
/// Checks that two meshes are fine enough for their difference to tell the error. Both may put a narrow resonance so
/// far from k that neither radiates it, and then their outputs agree. But the pressure inside the resonator does not,
/// since it goes as one over that distance.
/// </summary>
internal static class Saturation
{
    /// <summary>
    /// The most that an element's pressure may grow from the coarse mesh to the fine one, as a fraction of its own size
    /// or of the surface's mean, whichever is larger.
    /// </summary>
    private const double MostGrowth = 0.25;

    /// <summary>
    /// Growth g leaves the fine pressure wrong by g times the element's tail. So a smooth element may grow more, but
    /// its measured tail counts as at least this.
    /// </summary>
    private const double LeastTail = 0.25;

    /// <summary>
    /// An added error for each coarse element whose pressure grows by more than <see cref="MostGrowth"/>. The errors
    /// add up to min(1, (A k^2)^2), where A is those elements' area and 1 / k^2 is about the smallest area of a
    /// resonator.
    /// </summary>
    /// <param name="pair">The two meshes.</param>
    /// <param name="coarse">The coarse solution, on the fine mesh.</param>
    /// <param name="solution">The fine solution.</param>
    /// <param name="detail">What the coarse space lacks of it. On a smooth element, that is no growth.</param>
    /// <param name="tails">The <see cref="Contraction.Tails"/>.</param>
    public static async Task<double[]> ErrorsAsync(
        MeshPair pair,
        DensityModuli coarse,
        DensityModuli solution,
        DensityModuli? detail,
        double[] tails
    )
    {
        var (mesh, fine) = (pair.Coarse.Problem.Mesh, pair.Uniform.Mesh);
        double[] sizes = pair.SumOverSons(son => fine.Areas[son] * coarse.Length * coarse.Both(son)),
            growths = pair.SumOverSons(son =>
                fine.Areas[son] * (solution.Double[son] - coarse.Double[son] - Lacking(son))
            );
        double mean = await pair.SumAsync(element => sizes[element]) / mesh.Scene.Area;
        double[] unsettled =
        [
            .. mesh.Areas.Select(
                (area, element) =>
                    Weight(element) * growths[element] > MostGrowth * Math.Max(sizes[element], area * mean) ? area : 0
            ),
        ];
        double share = await pair.SumAsync(element => unsettled[element]) / Math.Pow(coarse.Length, mesh.Dimension - 1);
        return await pair.ScaledToAsync(unsettled, Math.Min(1, share * share));

        double Weight(int element) =>
            detail is not null && pair.IsSmooth[element] ? Math.Clamp(tails[element], LeastTail, 1) : 1;

        double Lacking(int son) => pair.IsSmooth[pair.Uniform.Parents[son]] ? detail?.Double[son] ?? 0 : 0;
    }
}
