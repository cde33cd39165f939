using AbemCluster.Levels;
using AbemCluster.Spooling;

namespace AbemCluster.Estimation;

/// <summary>Where the error in the outputs of a mesh's uniform refinement comes from.</summary>
/// <param name="Errors">Each coarse element's part of the relative error. They add up to the estimate.</param>
/// <param name="Contractions">Each element's <see cref="Contraction"/>.</param>
internal sealed record GoalIndicators(double[] Errors, double[] Contractions)
{
    /// <summary>
    /// Merges indicators on a pair's coarse mesh. Each element takes its largest value, and these are scaled to add up
    /// to the largest total.
    /// </summary>
    public static async Task<GoalIndicators> WorstAsync(MeshPair pair, params IReadOnlyList<GoalIndicators> all)
    {
        var (worst, total) = (await pair.SumsAsync([.. all.Select(one => one.Errors)])).Index().MaxBy(sum => sum.Item);
        double[] largest = [.. all[worst].Errors.Select((_, element) => all.Max(one => one.Errors[element]))];
        return all[worst] with { Errors = await pair.ScaledToAsync(largest, total) };
    }
}

/// <summary>The <see cref="GoalIndicators"/> of all patches, and the coarse mesh that they belong to.</summary>
internal sealed record SpooledGoal(SpooledMesh Mesh, SpooledArray<double> Errors, SpooledArray<double> Contractions)
{
    /// <summary>The solutions on that mesh. Only a compact sweep's checkpoints keep them.</summary>
    public SpooledArray<Complex>[] Densities { get; init; } = [];
}
