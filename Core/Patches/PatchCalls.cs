using AbemCluster.Adaptivity;
using AbemCluster.Division;
using AbemCluster.Equations;
using AbemCluster.Estimation;
using AbemCluster.Fields;
using AbemCluster.Hardware;

namespace AbemCluster.Patches;

/// <summary>Requests that need no operator, each with its answers joined.</summary>
internal static class PatchCalls
{
    /// <summary>The values: all densities for the first target, then for the second, and so on.</summary>
    public static async Task<Complex[]> EvaluateAsync(
        this IPatchSet patches,
        FieldEvaluation fields,
        CancellationToken cancellation
    ) =>
        fields.Targets is []
            ? []
            : await patches.EvaluateAsync(fields, await WorkerPool.RunAsync(fields.Plan), cancellation);

    /// <summary>The same in this process.</summary>
    public static async Task<Complex[]> RunAsync(this FieldEvaluation fields, CancellationToken cancellation)
    {
        using var patches = new LocalPatches(1);
        return await patches.EvaluateAsync(fields, cancellation);
    }

    /// <summary>A level's output, and the sum that gave it.</summary>
    public static async Task<(Output Output, FieldSum Sum)> OutputAsync(
        this IPatchSet patches,
        SolvedLevel level,
        Probes probes,
        (double Tolerance, bool Multipole) accuracy,
        CancellationToken cancellation
    )
    {
        var fields = new FieldEvaluation(level.Problem, level.Densities, probes.Kind, probes.Targets)
        {
            Rough = accuracy.Tolerance,
            Matrix = accuracy.Multipole ? MatrixForm.Multipole : MatrixForm.Dense,
        };
        var sum = await WorkerPool.RunAsync(fields.Plan);
        return (Output.Of(level.Problem, probes, await patches.EvaluateAsync(fields, sum, cancellation)), sum);
    }

    private static async Task<Complex[]> EvaluateAsync(
        this IPatchSet patches,
        FieldEvaluation fields,
        FieldSum sum,
        CancellationToken cancellation
    )
    {
        var divided = await WorkerPool.RunAsync(() => new DividedProblem(Formulation.For(fields.Problem)));
        var answers = await patches.RunAsync(
            (part, _) => new EvaluateRequest(divided.PieceOf(part), divided.Cut(fields.Densities, part), sum),
            null,
            cancellation
        );
        return sum.InOrderAsked([
            .. fields.Densities.Select(
                (_, density) => Indexing.Concatenated<Complex>([.. answers.Select(answer => answer.Vectors[density])])
            ),
        ]);
    }
}
