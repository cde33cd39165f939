using AbemCluster.Fields;

namespace AbemCluster.Estimation;

/// <summary>An output whose error is to be estimated.</summary>
/// <param name="Sum">How it is summed. Its targets are the probes.</param>
/// <param name="Fine">The output of the solved mesh.</param>
/// <param name="Coarse">That of the mesh whose uniform refinement this is, if that was solved too.</param>
internal sealed record ProbedOutput(FieldSum Sum, Output Fine, Output? Coarse)
{
    /// <summary>The probes, with any points moved off the surface.</summary>
    public Probes Probes => new(Sum.Kind, Sum.Targets);
}

/// <summary>What is known of the errors in a solved mesh's outputs.</summary>
/// <param name="Amplification">The largest amplification of any output.</param>
internal sealed record ErrorEstimate(Amplification Amplification)
{
    /// <summary>The outputs. Only the coordinator's estimate lists them.</summary>
    public Output[] Outputs { get; init; } = [];

    /// <summary>
    /// On a patch, the error of the discretisation, if the mesh is the uniform refinement of one that was solved too.
    /// </summary>
    public GoalIndicators? Goal { get; init; }

    /// <summary>
    /// The part of the change between the coarse and fine outputs that comes from their matrices disagreeing on the
    /// coarse space. Exact matrices would agree, so this measures the inner error. Null unless the meshes are nested.
    /// </summary>
    public double? Inconsistency { get; init; }

    /// <summary>The error that is due to the charts' distance from the CAD surface, which refinement leaves.</summary>
    public double OfDeviation { get; init; }

    /// <summary>Estimates the errors in all outputs. Null if GMRES stagnates on a dual problem.</summary>
    public static async Task<ErrorEstimate?> OfAsync(SolvedSystem solved, MeshPair? pair, ProbedOutput[] outputs)
    {
        ErrorEstimate? worst = null;
        foreach (var output in outputs)
        {
            var estimate = pair is null
                ? await RoughAsync(solved, output)
                : await new TwoMeshEstimator(pair, solved, output).EstimateAsync();
            if (estimate is null)
            {
                return null;
            }

            worst = worst is null ? estimate : await WorseAsync(worst, estimate, pair);
        }

        return worst;
    }

    /// <summary>Merges two estimates, taking the worse of each error.</summary>
    public static async Task<ErrorEstimate> WorseAsync(ErrorEstimate a, ErrorEstimate b, MeshPair? pair) =>
        new(Amplification.Max(a.Amplification, b.Amplification))
        {
            Goal = pair is null ? null : await GoalIndicators.WorstAsync(pair, a.Goal!, b.Goal!),
            Inconsistency = a.Inconsistency > b.Inconsistency ? a.Inconsistency : b.Inconsistency,
            OfDeviation = Math.Max(a.OfDeviation, b.OfDeviation),
        };

    /// <summary>What one dual solution tells without a second mesh.</summary>
    public static async Task<ErrorEstimate> OfAsync(SolvedSystem solved, Output output, DualSolution dual) =>
        new(await Amplification.OfAsync(solved, output, dual))
        {
            OfDeviation = await ChartDeviation.ErrorAsync(solved, output, dual),
        };

    private static async Task<ErrorEstimate?> RoughAsync(SolvedSystem solved, ProbedOutput output) =>
        await DualSolution.RoughAsync(solved, output.Fine with { Probes = output.Probes }) is { } dual
            ? await OfAsync(solved, output.Fine, dual)
            : null;
}
