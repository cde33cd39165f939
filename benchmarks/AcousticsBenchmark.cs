using AbemCluster.Adaptivity;
using AbemCluster.Geometry;
using AbemCluster.Problems;
using AbemCluster.Tests.Support;
using MathNet.Numerics.Statistics;

namespace AbemCluster.Benchmarks;

/// <summary>The default formulation and stopping rule.</summary>
internal sealed class AcousticsBenchmark(Report report, int rounds) : IDisposable
{
    private readonly DirectoryInfo folder = Directory.CreateTempSubdirectory();

    public async Task IterationsAsync()
    {
        Console.WriteLine("Sphere, GMRES iterations to 1e-6 from a guess of zero");
        foreach (var (k, splits, most) in new[] { (16, 6, 40), (64, 6, 80), (64, 7, 80) })
        {
            foreach (var condition in Enum.GetValues<BoundaryCondition>())
            {
                var problem = new ScatteringProblem(Shapes.Sphere(splits), k, condition, new PlaneWave(new(0, 0, 1)))
                {
                    Equation = Equation.Auto,
                };
                var level = (
                    await AdaptiveSolver.SolveAsync(problem, new() { MaxLevels = 0, GmresTolerance = 1e-6 })
                ).Levels[0];
                report.AtMost($"{condition}, k = {k}, {level.Elements:N0} triangles", level.Iterations, most);
                Report.Figure(
                    "  assembly, solve, estimate; matrix",
                    $"{level.AssembleTime.TotalSeconds:F1}, {level.SolveTime.TotalSeconds:F1}, "
                        + $"{level.EstimateTime.TotalSeconds:F1} s; {level.MatrixBytes >> 20} MiB"
                );
            }
        }
    }

    public async Task AdaptivityAsync()
    {
        Console.WriteLine("Soft L-shape, k = 2, to 1e-3");
        string flags =
            $"lshape --k 2 --direction -1,1,0 --far-field {await WriteAsync(SphereSeries.Directions(500))} --tolerance";
        Complex[] reference = (await SolveAsync($"{flags} 1e-4 --degree 1")).Results.Values("farfield.csv");
        foreach (string marking in (string[])["goal", "expanded", "uniform"])
        {
            var run = await SolveAsync($"{flags} 1e-3 --marking {marking}");
            Report.Figure(marking, $"{run}");
            report.AtMost(
                "  error, against degree 1 to 1e-4",
                SphereSeries.RelativeError(run.Results.Values("farfield.csv"), reference),
                1e-3
            );
        }
    }

    /// <summary>
    /// In a plane, as for a monostatic run; and all around, where no wave is a combination of the others.
    /// </summary>
    public async Task DirectionsAsync()
    {
        string everywhere = string.Join(
            ' ',
            SphereSeries.Directions(90).Select(way => $"--direction {way.X:R},{way.Y:R},{way.Z:R}")
        );
        foreach (string body in (string[])["sphere --k 16 --bc hard --refine 5", "lshape --k 2 --refine 4"])
        {
            Console.WriteLine($"{body}, one level, whole command");
            List<double> one = [],
                inPlane = [],
                around = [];
            for (int round = 0; round < rounds; round++)
            {
                one.Add((await SolveAsync($"{body} --max-levels 0")).Seconds);
                inPlane.Add((await SolveAsync($"{body} --max-levels 0 --monostatic 0:356:90")).Seconds);
                around.Add((await SolveAsync($"{body} --max-levels 0 {everywhere}")).Seconds);
            }

            Report.Figure("one direction", $"{one.Median():F1} s");
            report.AtMost("90 in a plane, over one", inPlane.Median() / one.Median(), 10);
            report.AtMost("90 all around, over one", around.Median() / one.Median(), 10);
        }
    }

    public async Task ToleranceAsync()
    {
        Console.WriteLine("True error over the tolerance");
        List<double> shares = [];
        foreach (var one in ToleranceCase.Quick.Concat(ToleranceCase.Slow))
        {
            var (solution, error) = await one.RunAsync();
            shares.Add(solution.StopReason == StopReason.Tolerance ? error / one.Tolerance : double.PositiveInfinity);
            Report.Figure($"{one}", $"{shares[^1]:F2}", $"{solution.Mesh.ElementCount:N0} elements");
        }

        report.AtMost($"largest of {shares.Count}", shares.Max(), 1);
        report.AtLeast("median", shares.Median(), 0.1);
    }

    public void Dispose() => folder.Delete(recursive: true);

    private Task<WholeRun> SolveAsync(string flags) => WholeRun.OfAsync(flags, Path.Combine(folder.FullName, "run"));

    private async Task<string> WriteAsync(Point3[] directions)
    {
        string path = Path.Combine(folder.FullName, "directions.csv");
        await InputFiles.WriteAsync(path, directions);
        return path;
    }
}
