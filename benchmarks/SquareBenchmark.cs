using AbemCluster.Hardware;
using AbemCluster.Tests.Support;
using MathNet.Numerics.Statistics;

namespace AbemCluster.Benchmarks;

/// <summary>
/// The unit square at 200 wavelengths a side, by the whole command. It has no exact solution, so the reference is the
/// other formulation on a far finer mesh, and the optical theorem checks that.
/// </summary>
internal static class SquareBenchmark
{
    private const double Wavenumber = 400 * Math.PI;

    /// <summary>The far field has about 2 k radius = 1,800 Fourier modes, and its square twice as many.</summary>
    private const int Directions = 4096;

    public static async Task RunAsync(Report report, int rounds)
    {
        var folder = Directory.CreateTempSubdirectory("abem-square-");
        await File.WriteAllLinesAsync(
            Path.Combine(folder.FullName, "directions.csv"),
            CircleSeries.Around(Directions).Prepend(new(2, 1, 0)).Select(d => $"{d.X:R},{d.Y:R}")
        );
        foreach (string condition in (string[])["soft", "hard"])
        {
            Console.WriteLine($"The {condition} square, 200 wavelengths a side, degree 4");
            var (reference, _) = await SolveAsync(
                $"--bc {condition} --formulation direct --max-levels 18 --gmres-tolerance 3e-6"
            );
            double scattered = 2 * Math.PI * reference[1..].Average(ComplexVectors.Square),
                removed = -(Complex.Sqrt(new(0, 8 * Math.PI / Wavenumber)) * reference[0]).Real;
            Report.Figure("reference, misfit in the optical theorem", $"{Math.Abs((scattered / removed) - 1):0.0e0}");
            List<(Complex[] Field, double Seconds)> runs = [];
            for (int round = 0; round < rounds; round++)
            {
                runs.Add(
                    await SolveAsync(
                        $"--bc {condition} --formulation first-kind --gmres-tolerance 3e-5 "
                            + $"--max-levels {(condition == "soft" ? 6 : 8)}"
                    )
                );
            }

            var results = new Results(Path.Combine(folder.FullName, "out"));
            Report.Figure(
                "elements, unknowns, iterations on all levels",
                $"{results.Summary["elements"]}, {results.Summary["unknowns"]}, "
                    + $"{results.Column("history.csv", "iterations").Sum()}"
            );
            report.AtMost(
                "relative L2 error of the far field",
                SphereSeries.RelativeError(runs[0].Field[1..], reference[1..]),
                1e-4
            );
            report.AtMost("seconds", runs.Select(run => run.Seconds).Median(), 30);
        }

        folder.Delete(recursive: true);

        async Task<(Complex[] Field, double Seconds)> SolveAsync(string flags)
        {
            var run = await WholeRun.OfAsync(
                $"square --k {Wavenumber:R} --direction 2,1 --degree 4 --refine 7 --theta 0.7 {flags} --far-field "
                    + $"{Path.Combine(folder.FullName, "directions.csv")}",
                Path.Combine(folder.FullName, "out")
            );
            return (run.Results.Values("farfield.csv"), run.Seconds);
        }
    }
}
