using AbemCluster.Equations;
using AbemCluster.Fields;
using AbemCluster.Geometry;
using AbemCluster.Operators;
using AbemCluster.Problems;
using AbemCluster.Solvers;
using AbemCluster.Summation;

namespace AbemCluster.Patches;

/// <summary>What the adaptive loop asks of the patches. Each call is one request, and joins its answers.</summary>
internal static class PatchCalls
{
    /// <summary>Returns what the matrix takes, and the means in the equation's <see cref="KnownData"/>.</summary>
    public static async Task<(MatrixShare Matrix, Complex[][] Known)> AssembleAsync(
        this IPatchSet patches,
        ScatteringProblem problem,
        Accuracy accuracy,
        CancellationToken cancellation
    )
    {
        var answers = await patches.RunAsync(new AssembleRequest(problem, accuracy), null, cancellation);
        return (MatrixShare.Of(Array.ConvertAll(answers, answer => answer.Matrix)), Vectors(answers));
    }

    public static Task PreconditionAsync(
        this IPatchSet patches,
        PreconditionRequest request,
        CancellationToken cancellation
    ) => patches.RunAsync(request, null, cancellation);

    public static async Task<GmresResult> SolveAsync(
        this IPatchSet patches,
        SolveRequest request,
        Action<IterationCost>? onIteration,
        CancellationToken cancellation
    )
    {
        var answers = await patches.RunAsync(request, onIteration, cancellation);
        var (iterations, residual) = answers[0].Convergence;
        return new(Vectors(answers).SingleOrDefault(), iterations, residual);
    }

    public static async Task<Complex[]> ApplyAsync(
        this IPatchSet patches,
        Complex[] x,
        CancellationToken cancellation
    ) => Vectors(await patches.RunAsync(new ApplyRequest(x), null, cancellation))[0];

    /// <summary>eta(T)^2 for each element of the mesh, which must be the one last assembled.</summary>
    public static async Task<double[]> IndicatorsAsync(
        this IPatchSet patches,
        Mesh mesh,
        Complex[][] solutions,
        CancellationToken cancellation
    )
    {
        var answers = await patches.RunAsync(new EstimateRequest(solutions), null, cancellation);
        double[] indicators = Indexing.Concatenated<double>([.. answers.Select(answer => answer.Indicators)]);
        Array.Sort([.. mesh.ElementsInSpatialOrder], indicators);
        return indicators;
    }

    public static async Task<Complex[]> EvaluateAsync(
        this IPatchSet patches,
        FieldEvaluation fields,
        CancellationToken cancellation
    ) => fields.InOrderAsked(Vectors(await patches.RunAsync(new EvaluateRequest(fields), null, cancellation)));

    private static Complex[][] Vectors(PatchAnswer[] answers) =>
        answers is [var only]
            ? only.Slices
            :
            [
                .. answers[0]
                    .Slices.Select(
                        (_, vector) => Indexing.Concatenated<Complex>([.. answers.Select(one => one.Slices[vector])])
                    ),
            ];
}
