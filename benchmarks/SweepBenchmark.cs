using AbemCluster.Adaptivity;
using AbemCluster.Fields;
using AbemCluster.Formats.Results;
using AbemCluster.Formats.Text;
using AbemCluster.Geometry;
using AbemCluster.Problems;
using AbemCluster.Tests.Support;
using AbemCluster.Tests.Support.Known;
using MathNet.Numerics.Statistics;

namespace AbemCluster.Benchmarks;

/// <summary>
/// What interpolated sweeps cost, as whole commands, and their true errors at frequencies that they did not solve.
/// </summary>
internal sealed class SweepBenchmark(Report report, int rounds) : IDisposable
{
    private readonly DirectoryInfo folder = Directory.CreateTempSubdirectory("abem-sweeps-");

    public async Task DecadesAsync()
    {
        Console.WriteLine("hard sphere, 200 frequencies from 100 Hz to 1 kHz");
        Judge(
            Spectra.InterpolationErrors(await DecadeAsync("sphere --bc hard"), "farfield.csv", (k, ways) =>
                ways.Select(new SphereSeries(k, BoundaryCondition.Hard, Point3.Axis(0)).FarField)
            )
        );

        Console.WriteLine("loudspeaker, 200 frequencies from 100 Hz to 1 kHz");
        string loudspeaker = Example("loudspeaker.toml");
        await CheckAsync(loudspeaker, await DecadeAsync(loudspeaker), count: 4);
    }

    public async Task HeadAsync()
    {
        Console.WriteLine("head with two ear canals, 128 frequencies to 16 kHz");
        var run = await SolveAsync(Example("head.toml"), "sweep");
        Report.Figure(
            "frequencies solved",
            $"{Spectra.Solved(run.Results)}, {run.CpuSeconds:F0} CPU s, {run.PeakBytes / 1e9:F1} GB"
        );
        report.AtMost("minutes", run.Seconds / 60, 15);
        await CheckAsync(Example("head.toml"), run.Results, count: 3);
    }

    public async Task ResonancesAsync()
    {
        Console.WriteLine(
            "room of 1.3 by 0.9 by 0.7 m with one wall of 40,000 Pa s/m, 300 frequencies from 80 to 330 Hz"
        );
        Point3 size = new(1.3, 0.9, 0.7);
        var box = Solids.Box(size);
        string mesh = Write(
            "room.obj",
            [
                .. box.Vertices.Select(x => $"v {x.X} {x.Y} {x.Z}"),
                .. box.AllCorners.ToArray().Chunk(3).Select(at => $"f {at[0] + 1} {at[1] + 1} {at[2] + 1}"),
            ]
        );
        var room = await SolveAsync(
            Write(
                "room.toml",
                $"mesh = '{mesh}'",
                "bc = 'hard'",
                "[[group]]",
                "name = 'end'",
                "facing = [1, 0, 0]",
                "impedance = 40000"
            )
                + " --side interior --source 0.2,0.25,0.3 --frequency log:80:330:300 --points "
                + $"{Write("points.csv", "1.1,0.8,0.5", "0.7,0.3,0.1")}",
            "sweep"
        );
        Report.Figure("frequencies solved", $"{Spectra.Solved(room.Results)}, {room.Seconds:F0} s");
        Judge(
            Spectra.InterpolationErrors(room.Results, "field.csv", (k, points) =>
                Rooms
                    .Room(size, k, BoundaryCondition.Hard, 40000, new(0.2, 0.25, 0.3), points)
                    .Right(FieldKind.Near, points)
                    .GetAwaiter()
                    .GetResult()
            )
        );

        // The mode lies at this k, and shows in the far field at none of the others.
        Console.WriteLine("2D cavity of 0.6 m behind a slot of 1 mm, 151 wavenumbers");
        const double Resonant = 5.2375375;
        string jar = Write(
                "jar.toml",
                "direction = [1, 0.3]",
                Spectra.CaseOf(Outlines.Slot(depth: 0.2, width: 0.001, wall: 0.1, cavity: 0.6))
            ),
            ks = string.Join(',', Numbers.Series("4.3:6.5:150")!.Append(Resonant).Order());
        var (sweep, all) = (
            await SolveAsync($"{jar} --k {ks} --sweep interpolate", "sweep"),
            await SolveAsync($"{jar} --k {ks} --sweep solve --tolerance 1e-3", "right")
        );
        int place = sweep.Results.Column("frequencies.csv", "k").IndexOf(Resonant);
        Complex[][] right = [.. all.Results.Values("farfield.csv").Chunk(Cut.UsualCount)];
        Report.Figure("frequencies solved", $"{Spectra.Solved(sweep.Results)}");
        report.AtLeast("change from the k before", SphereSeries.RelativeError(right[place - 1], right[place]), 0.5);
        Judge([
            SphereSeries.RelativeError(
                sweep.Results.Values("farfield.csv").Chunk(Cut.UsualCount).ElementAt(place),
                right[place]
            ),
            .. Spectra.InterpolationErrors(sweep.Results, "farfield.csv", all.Results),
        ]);
    }

    public async Task DecibelsAsync()
    {
        Console.WriteLine("hard sphere to 0.1 dB");
        foreach (var (k, asked) in new[] { (32, " --monostatic 180"), (8, "") })
        {
            var run = (await SolveAsync($"sphere --bc hard --k {k} --tolerance-db 0.1{asked}", "run")).Results;
            double[] right =
            [
                .. run.Targets("farfield.csv")
                    .Select(new SphereSeries(k, BoundaryCondition.Hard, Point3.Axis(0)).FarField)
                    .Select(CsvTables.TargetStrength),
            ];
            Range counted = asked == "" ? .. : 180..181;
            JudgeLevels(
                $"k = {k}, to {right.Max() - right[counted].Min():F0} dB down",
                run.Column("farfield.csv", "ts_db")[counted],
                right[counted]
            );
        }

        Console.WriteLine("19 echoes to 0.1 dB, against a run to a tight tolerance");
        string jar = Write("jar.toml", Spectra.CaseOf(Outlines.Slot(depth: 0.2, width: 0.04, wall: 0.1, cavity: 0.6)));
        foreach (
            var (name, input, tight) in new[]
            {
                ("2D cavity", $"{jar} --k 5.28", 1e-6),
                ("2D slit", "slit --bc hard --k 9", 1e-6),
                ("hard cube", "cube --bc hard --k 3", 4e-4),
            }
        )
        {
            string flags = $"{input} --monostatic 5:95:19 --surface-vtu none";
            var (run, right) = (
                await SolveAsync($"{flags} --tolerance-db 0.1", "run"),
                await SolveAsync($"{flags} --tolerance {tight}", "right")
            );
            JudgeLevels(
                name,
                run.Results.Column("excitations.csv", "monostatic_ts_db"),
                right.Results.Column("excitations.csv", "monostatic_ts_db")
            );
        }

        void JudgeLevels(string name, double[] levels, double[] right) =>
            report.AtMost($"{name}: worst dB", levels.Zip(right, (a, b) => Math.Abs(a - b)).Max(), 0.1);
    }

    public void Dispose() => folder.Delete(recursive: true);

    private static string Example(string name) => Path.Combine(AppContext.BaseDirectory, name);

    private async Task<Results> DecadeAsync(string input)
    {
        List<(WholeRun Highest, WholeRun Sweep)> runs = [];
        while (runs.Count < rounds)
        {
            runs.Add(
                (
                    await SolveAsync($"{input} --frequency 1000", "highest"),
                    await SolveAsync($"{input} --frequency log:100:1000:200", "sweep")
                )
            );
            Report.Figure(
                "the highest alone, and the sweep",
                $"{runs[^1].Highest.Seconds:F1} and {runs[^1].Sweep.Seconds:F1} s"
            );
        }

        Report.Figure("frequencies solved", $"{Spectra.Solved(runs[0].Sweep.Results)}");
        report.AtMost(
            "times the highest, in wall time",
            runs.Select(run => run.Sweep.Seconds / run.Highest.Seconds).Median(),
            25
        );
        report.AtMost(
            "times the highest, in CPU time",
            runs.Select(run => run.Sweep.CpuSeconds / run.Highest.CpuSeconds).Median(),
            25
        );
        return runs[0].Sweep.Results;
    }

    /// <summary>
    /// Solves the interpolated frequencies with the largest estimated errors, each from the given mesh.
    /// </summary>
    private async Task CheckAsync(string input, Results sweep, int count)
    {
        var worst = sweep
            .Column("frequencies.csv", "k")
            .Zip(sweep.Column("frequencies.csv", "solved"), sweep.Column("frequencies.csv", "estimated_error"))
            .Where(row => row.Second == 0)
            .OrderByDescending(row => row.Third)
            .Take(count);
        var right = await SolveAsync(
            $"{input} --k {string.Join(',', worst.Select(row => row.First))} --sweep folders --tolerance 2e-3",
            "right"
        );
        Judge(Spectra.InterpolationErrors(sweep, "farfield.csv", right.Results));
    }

    private void Judge(double[] errors) =>
        report.AtMost($"largest true error of {errors.Length}", errors.Max(), SolverOptions.DefaultTolerance);

    private Task<WholeRun> SolveAsync(string flags, string name) =>
        WholeRun.OfAsync(flags, Path.Combine(folder.FullName, name));

    private string Write(string name, params string[] lines)
    {
        File.WriteAllLines(Path.Combine(folder.FullName, name), lines);
        return Path.Combine(folder.FullName, name);
    }
}
