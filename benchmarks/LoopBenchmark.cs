using AbemCluster.Adaptivity;
using AbemCluster.Geometry;
using AbemCluster.Problems;
using MathNet.Numerics.Statistics;

namespace AbemCluster.Benchmarks;

/// <summary>What all levels of a run cost beside its last, and what the estimator costs beside the assembly.</summary>
internal static class LoopBenchmark
{
    public static async Task RunAsync(Report report, int rounds)
    {
        foreach (
            var (name, mesh, k, condition, options) in (ValueTuple<
                string,
                Mesh,
                double,
                BoundaryCondition,
                SolverOptions
            >[])
                [
                    ("L-shape", Shapes.LShape(), 8, BoundaryCondition.Soft, new()),
                    ("L-shape", Shapes.LShape(), 8, BoundaryCondition.Hard, new()),
                    ("L-shape to 1e-3", Shapes.LShape(), 2, BoundaryCondition.Soft, new() { Tolerance = 1e-3 }),
                    ("sphere", Shapes.Sphere(), 16, BoundaryCondition.Hard, new()),
                    (
                        "L-shape to 10,000 elements",
                        Shapes.LShape(),
                        8,
                        BoundaryCondition.Soft,
                        new() { MaxElements = 10_000 }
                    ),
                ]
        )
        {
            var problem = new ScatteringProblem(mesh, k, condition, new PlaneWave(new(-1, 1, 0)))
            {
                Equation = Equation.Auto,
            };
            var levels = (await PhaseTimes.OfAsync(problem, options)).Solution.Levels;
            List<(double Whole, double Last, double Estimator)> runs = [];
            for (int round = 0; round < rounds; round++)
            {
                var (run, solution) = await PhaseTimes.OfAsync(problem, options);
                var (fresh, _) = await PhaseTimes.OfAsync(
                    problem.On(solution.Mesh),
                    options with
                    {
                        Tolerance = options.Target,
                        MaxLevels = 0,
                    }
                );

                // A fresh level has no guess, and must guess its tolerances. Neither shall flatter the ratio.
                runs.Add(
                    (run.Whole.Cpu, Math.Min(fresh.Whole.Cpu, run.LastLevel.Cpu), run.Estimate.Cpu / run.Assembly.Cpu)
                );
            }

            Console.WriteLine(
                $"{condition} {name}, k = {k}: {levels.Count} levels up to {levels[^1].Elements:N0} elements, "
                    + $"{runs.Select(run => run.Whole).Median():F1} CPU seconds"
            );
            report.AtMost("whole run over its last level", runs.Select(run => run.Whole / run.Last).Median(), 3.5);
            report.AtMost("estimator over assembly", runs.Select(run => run.Estimator).Median(), 1.5);
        }
    }
}
