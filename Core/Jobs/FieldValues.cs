using AbemCluster.Fields;

namespace AbemCluster.Jobs;

/// <summary>All the field values that a run gives, in the layout of a <see cref="FieldEvaluation"/>.</summary>
/// <param name="Far">The far field in the job's directions.</param>
/// <param name="Near">The scattered field at the job's points.</param>
/// <param name="Emissions">One for each excitation; empty if there is no far field.</param>
/// <param name="Cuts">The far field on each directivity cut.</param>
/// <param name="Planes">The scattered field on each plane.</param>
/// <param name="ReportFields">The values for the report's pictures.</param>
internal sealed record FieldValues(
    Complex[] Far,
    Complex[] Near,
    Emission[] Emissions,
    Complex[][] Cuts,
    Complex[][] Planes,
    ReportFields ReportFields
)
{
    /// <summary>For a run of a compact sweep.</summary>
    public SampledFields? Sampled { get; init; }
}
