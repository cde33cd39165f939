using AbemCluster.Estimation;
using AbemCluster.Fields;
using AbemCluster.Spooling;

namespace AbemCluster.Adaptivity;

/// <summary>
/// The error of a level that has no unknowns, since all its densities are given, as for pistons in a baffle.
/// </summary>
internal static class ExplicitLevel
{
    /// <summary>
    /// A uniform step divides the error of a projection by at least this, once the data are resolved.
    /// </summary>
    private const double Contraction = 4;

    /// <summary>
    /// Uniform loads leave only the error of the field's own sum, which is far below any tolerance. Others are
    /// projected on each mesh. The error is then taken to be the whole change from the coarse mesh, and is divided as
    /// eta^2 is.
    /// </summary>
    public static async Task<LevelResult> EstimateAsync(
        SolvedMesh solved,
        CoarseMesh? coarse,
        (Probes[] Probes, AskedValues? Asked) judged,
        LevelReport report,
        CancellationToken cancellation
    )
    {
        if (solved.Level.Problem.Loads.All(load => load.IsUniform))
        {
            return new(report with { EstimatedError = 0, InnerError = 0 }, solved.Level);
        }

        if (coarse?.Solved is not { } before)
        {
            return new(report with { InnerError = 0 }, solved.Level);
        }

        var (outputs, share) = await ValueWeights.ApplyAsync(
            judged.Asked,
            solved,
            before,
            await solved.OutputsAsync(judged.Probes, before, cancellation),
            cancellation
        );
        double error = outputs.Max(output => output.Fine.Distances(output.Coarse!).Max()),
            factor = before.EtaSquared > 0 ? error / before.EtaSquared : 0;
        var estimate = new ErrorEstimate(new(1, 1)) { Outputs = Array.ConvertAll(outputs, output => output.Fine) };
        return new(report with { EstimatedError = error, InnerError = 0, ShareInNorms = share }, solved.Level, estimate)
        {
            Goal = new(
                coarse.Mesh,
                before.Indicators.Select(indicator => factor * indicator).Spooled(),
                Enumerable.Repeat(Contraction, before.Indicators.Count).Spooled()
            ),
        };
    }
}
