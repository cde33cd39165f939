using AbemCluster.Estimation;
using AbemCluster.Fields;
using AbemCluster.Hardware;
using AbemCluster.Problems;

namespace AbemCluster.Adaptivity;

/// <summary>
/// Makes a level's estimated error that of the worst of some values, by dividing each output's size. A value's error is
/// the output's r.m.s. error times a crest factor, which the change from the coarse mesh shows.
/// </summary>
internal static class ValueWeights
{
    /// <summary>The outputs with their new sizes, and the <see cref="LevelReport.ShareInNorms"/>.</summary>
    public static async Task<(ProbedOutput[] Outputs, double? ShareInNorms)> ApplyAsync(
        AskedValues? asked,
        SolvedMesh solved,
        SpooledLevel? coarse,
        ProbedOutput[] outputs,
        CancellationToken cancellation
    )
    {
        if (asked is null)
        {
            return (outputs, null);
        }

        List<ProbedOutput> weighted = [];
        foreach (var output in outputs)
        {
            var kind = output.Sum.Kind;
            var values = asked.Targets(kind) is [_, ..] targets
                ? (await solved.OutputsAsync([new(kind, targets)], coarse, cancellation))[0]
                : null;
            double[] sizes =
            [
                .. output.Fine.Sizes.Select(
                    (size, excitation) =>
                        values is null || output.Fine.IsNegligible(excitation)
                            ? size
                            : size / Factor(asked, solved.Level.Problem, excitation, output, values)
                ),
            ];
            weighted.Add(output with { Fine = output.Fine with { Sizes = sizes } });
        }

        return (
            [.. weighted],
            weighted.Zip(outputs, (now, before) => now.Fine.Sizes.Zip(before.Fine.Sizes, (a, b) => a / b).Max()).Max()
        );
    }

    /// <summary>The largest relative error of a value, over that of the output's norm.</summary>
    private static double Factor(
        AskedValues asked,
        ScatteringProblem problem,
        int excitation,
        ProbedOutput output,
        ProbedOutput values
    )
    {
        Complex[] all = output.Fine.Values[excitation];
        double root = Math.Sqrt(all.Length),
            usualChange = output.Coarse is null
                ? 0
                : ComplexVectors.ScalarNorm(output.Fine.Change(output.Coarse, excitation)) / root;
        Complex[]? changes = usualChange > 0 ? values.Fine.Change(values.Coarse!, excitation) : null;
        return asked
            .Moduli(
                problem,
                excitation,
                output.Sum.Kind,
                values.Fine.Values[excitation],
                all.Max(value => value.Magnitude)
            )
            .Select(
                (modulus, target) =>
                    Math.Max(AskedValues.LeastCrest(all.Length), changes?[target].Magnitude / usualChange ?? 0)
                    * output.Fine.Sizes[excitation]
                    / root
                    / modulus
            )
            .Append(1)
            .Max();
    }
}
