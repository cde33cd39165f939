namespace AbemCluster.Estimation;

/// <summary>What is known of the errors in a solved mesh's outputs.</summary>
/// <param name="Outputs">The outputs.</param>
/// <param name="Amplification">The largest amplification of any output.</param>
internal sealed record ErrorEstimate(Output[] Outputs, Amplification Amplification)
{
    /// <summary>
    /// The error of the discretisation, if the mesh is the uniform refinement of one that was solved too.
    /// </summary>
    public GoalIndicators? Goal { get; init; }

    /// <summary>
    /// The part of the change between the coarse and fine outputs that comes from their matrices disagreeing on the
    /// coarse space. Exact matrices would agree, so this measures the inner error. Null unless the meshes are nested.
    /// </summary>
    public double? Inconsistency { get; init; }

    /// <summary>The error that is due to the charts' distance from the CAD surface, which refinement leaves.</summary>
    public double OfDeviation { get; init; }

    /// <summary>Estimates the errors at all probes. Null if GMRES stagnates on a dual problem.</summary>
    public static async Task<ErrorEstimate?> OfAsync(
        SolvedSystem solved,
        MeshPair? pair,
        Probes[] probes,
        CancellationToken cancellation
    )
    {
        List<ErrorEstimate> each = [];
        foreach (var targets in probes)
        {
            if (await OfAsync(solved, pair, targets, cancellation) is not { } estimate)
            {
                return null;
            }

            each.Add(estimate);
        }

        return each.Aggregate(Worse);
    }

    /// <summary>Merges two estimates: the outputs of both, and the worse of each error.</summary>
    public static ErrorEstimate Worse(ErrorEstimate a, ErrorEstimate b) =>
        new([.. a.Outputs, .. b.Outputs], Amplification.Max(a.Amplification, b.Amplification))
        {
            Goal = a.Goal is null || b.Goal is null ? null : GoalIndicators.Worst([a.Goal, b.Goal]),
            Inconsistency = a.Inconsistency > b.Inconsistency ? a.Inconsistency : b.Inconsistency,
            OfDeviation = Math.Max(a.OfDeviation, b.OfDeviation),
        };

    private static async Task<ErrorEstimate?> OfAsync(
        SolvedSystem solved,
        MeshPair? pair,
        Probes probes,
        CancellationToken cancellation
    )
    {
        var output = await solved.OutputAsync(solved.Level, probes, cancellation);
        if (pair is not null)
        {
            var coarse = await solved.OutputAsync(pair.Coarse, probes, cancellation);
            return await new TwoMeshEstimator(pair, solved, output, coarse).EstimateAsync(cancellation);
        }

        return await DualSolution.RoughAsync(solved, output, cancellation) is { } dual
            ? new([output], Amplification.Of(solved, output, dual))
            {
                OfDeviation = ChartDeviation.Error(solved, output, dual),
            }
            : null;
    }
}
