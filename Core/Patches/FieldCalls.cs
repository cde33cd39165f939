using AbemCluster.Adaptivity;
using AbemCluster.Estimation;
using AbemCluster.Fields;
using AbemCluster.Hardware;

namespace AbemCluster.Patches;

/// <summary>
/// Has the patches evaluate some fields in turn, and joins their answers. A solution is sent only if it differs from
/// the one before, so the patches must serve nothing else in between.
/// </summary>
internal sealed class FieldCalls(IPatchSet patches)
{
    private FieldEvaluation? last;

    /// <summary>The values: all densities for the first target, then for the second, and so on.</summary>
    public async Task<Complex[]> EvaluateAsync(FieldEvaluation fields, CancellationToken cancellation) =>
        fields.Targets is [] ? [] : await EvaluateAsync(fields, await WorkerPool.RunAsync(fields.Plan), cancellation);

    /// <summary>A level's output, and the sum that gave it.</summary>
    public async Task<(Output Output, FieldSum Sum)> OutputAsync(
        SpooledLevel level,
        Probes probes,
        (double Tolerance, bool Multipole) accuracy,
        CancellationToken cancellation
    )
    {
        var fields = new FieldEvaluation(level.Mesh, level.Densities, probes.Kind, probes.Targets)
        {
            Rough = accuracy.Tolerance,
            Matrix = accuracy.Multipole ? MatrixForm.Multipole : MatrixForm.Dense,
        };
        var sum = await WorkerPool.RunAsync(fields.Plan);
        return (Output.Of(level.Problem, probes, await EvaluateAsync(fields, sum, cancellation)), sum);
    }

    private async Task<Complex[]> EvaluateAsync(FieldEvaluation fields, FieldSum sum, CancellationToken cancellation)
    {
        bool isKnown = last?.Densities.SequenceEqual(fields.Densities) == true;
        last = null;
        var answers = await patches.RunAsync(
            (part, _) =>
                new EvaluateRequest(
                    isKnown ? null : fields.Mesh.SliceOf(part, fields.Densities),
                    new(sum.Kind, sum.Targets[part.Of(sum.Targets.Length)], sum.Accuracy) { Regions = sum.Regions }
                ),
            null,
            cancellation
        );
        last = fields;
        return sum.InOrderAsked(Array.ConvertAll(answers.Joined(answer => answer.Vectors), values => values.ToArray()));
    }
}

/// <summary>Evaluates fields without a back end.</summary>
internal static class LocalFields
{
    public static async Task<Complex[]> RunAsync(this FieldEvaluation fields, CancellationToken cancellation)
    {
        using var patches = new LocalPatches(1);
        return await new FieldCalls(patches).EvaluateAsync(fields, cancellation);
    }
}
