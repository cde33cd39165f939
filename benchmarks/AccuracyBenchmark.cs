using AbemCluster.Adaptivity;
using MathNet.Numerics.Statistics;

namespace AbemCluster.Benchmarks;

/// <summary>
/// Whether runs to a tolerance keep their word, on <see cref="SeededProblem"/>s.
/// </summary>
internal static class AccuracyBenchmark
{
    /// <summary>The estimate's constants were fitted on seeds below these, and are judged on these.</summary>
    public const int FirstSeed = 2200,
        Seeds = 220;

    /// <summary>The same for runs that choose their degree.</summary>
    public const int FirstAutoSeed = 4004,
        AutoSeeds = 132;

    /// <summary>The same for planes, fluids and sheets.</summary>
    public const int FirstSceneSeed = SceneGenerator.FirstSeed,
        SceneSeeds = 100;

    /// <summary>A run that takes longer counts as not having reached its tolerance.</summary>
    private static readonly TimeSpan Patience = TimeSpan.FromSeconds(120);

    public static async Task RunAsync(Report report, IEnumerable<int> seeds)
    {
        foreach (
            var group in seeds.GroupBy(seed =>
                (Auto: seed >= ProblemGenerator.FirstWithAutoDegree, seed >= FirstSceneSeed)
            )
        )
        {
            await RunAsync(report, group, choosesDegree: group.Key.Auto);
        }
    }

    private static async Task RunAsync(Report report, IEnumerable<int> seeds, bool choosesDegree)
    {
        Console.WriteLine(
            $"Generated problems at {(choosesDegree ? "a chosen" : "a stated")} degree: true error over the tolerance, "
                + "and over the estimate"
        );
        List<(bool Claimed, double OfTolerance, double OfEstimate)> runs = [];
        foreach (int seed in seeds)
        {
            var drawn = SeededProblem.Of(seed);
            var (problem, tolerance) = (drawn.Known.Problem, drawn.Tolerance);
            var solution = await drawn.Known.SolveAsync(new() { Tolerance = tolerance, MaxTime = Patience });
            double error = await drawn.Known.ErrorAsync(solution);
            runs.Add(
                (solution.StopReason == StopReason.Tolerance, error / tolerance, error / solution.EstimatedError ?? 0)
            );
            Report.Figure(
                $"{seed} {drawn.Name} {drawn.Dimension}D, degree {solution.Degree}, to {tolerance:0e0}",
                $"{runs[^1].OfTolerance:F3} {runs[^1].OfEstimate:F3} {solution.StopReason}",
                $"k = {problem.Wavenumber:G3}, {solution.Levels.Count} levels, {solution.Mesh.ElementCount} elements, "
                    + $"{solution.State.Spent.TotalSeconds:F1} s"
            );
        }

        var claimed = runs.FindAll(run => run.Claimed);
        report.AtMost($"false claims among {runs.Count}", claimed.Count(run => !(run.OfTolerance <= 1)), 0);
        report.AtLeast("share that reached its tolerance", (double)claimed.Count / runs.Count, 0.95);

        // At a higher degree, the coarsest mesh that can be compared at all is often far better than asked.
        double median = claimed.Select(run => run.OfTolerance).Median();
        if (choosesDegree)
        {
            Report.Figure("median error over the tolerance", $"{median:F3}");
        }
        else
        {
            report.AtLeast("median error over the tolerance", median, 0.1);
        }

        Report.Figure("largest error over the tolerance", $"{claimed.Select(run => run.OfTolerance).Maximum():F2}");
        Report.Figure("largest error over the estimate", $"{runs.Max(run => run.OfEstimate):F2}");
    }
}
