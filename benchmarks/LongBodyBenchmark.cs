using AbemCluster.Geometry;

namespace AbemCluster.Benchmarks;

/// <summary>Large hard bodies that have no series. Two waves each check the other by reciprocity.</summary>
internal sealed class LongBodyBenchmark(Report report) : IDisposable
{
    private readonly DirectoryInfo folder = Directory.CreateTempSubdirectory();

    public Task HullAsync()
    {
        Console.WriteLine("hull.step at 3 kHz in water, along its axis and from the side");
        return SolveAsync(
            $"{Path.Combine(AppContext.BaseDirectory, "hull.step")} --frequency 3000 --sound-speed 1500",
            new(1, 0, 0),
            new(0.6, 0.8, 0)
        );
    }

    public async Task PipeAsync()
    {
        Console.WriteLine("A thin pipe, 5 wavelengths wide and 20 deep, with one end open and both waves into it");
        string pipe = Path.Combine(folder.FullName, "pipe.obj");
        await InputFiles.WriteAsync(pipe, Pipe(radius: 2.5, depth: 20, facets: 16));
        await SolveAsync(
            $"{pipe} --surface smooth --k {2 * Math.PI:R}",
            new Point3(0.3, 0, -1).Unit(),
            new Point3(0, 0.6, -1).Unit()
        );
    }

    public void Dispose() => folder.Delete(recursive: true);

    /// <summary>It opens at z = 0. Its rings are one unit apart, and each is turned by half a facet.</summary>
    private static Mesh Pipe(double radius, int depth, int facets)
    {
        Point3[] corners =
        [
            .. from ring in Enumerable.Range(0, depth + 1)
            from n in Enumerable.Range(0, facets)
            from corner in (Point3[])(
                ring < depth
                    ?
                    [
                        At(ring, n),
                        At(ring + 1, n),
                        At(ring, n + 1),
                        At(ring, n + 1),
                        At(ring + 1, n),
                        At(ring + 1, n + 1),
                    ]
                    : [At(ring, n), new(0, 0, -depth), At(ring, n + 1)]
            )
            select corner,
        ];
        return Mesh.FromTriangles(corners, [.. Enumerable.Range(0, corners.Length)]);

        Point3 At(int ring, int n) =>
            new(
                radius * double.CosPi(((2.0 * n) + ring) / facets),
                radius * double.SinPi(((2.0 * n) + ring) / facets),
                -ring
            );
    }

    private async Task SolveAsync(string body, Point3 first, Point3 second)
    {
        string list = Path.Combine(folder.FullName, "directions.csv");
        await InputFiles.WriteAsync(list, [-first, -second]);
        var run = await WholeRun.OfAsync(
            $"{body} --bc hard {Flag(first)} {Flag(second)} --far-field {list}",
            Path.Combine(folder.FullName, "run")
        );
        Report.Figure("run", run.Describe());

        // Each wave's far field against the other's direction is the same.
        Complex[] echoes =
        [
            .. run
                .Results.Values("farfield.csv")
                .Zip(run.Results.Column("farfield.csv", "excitation"))
                .OrderBy(entry => entry.Second)
                .Select(entry => entry.First),
        ];
        report.AtMost("reciprocity, relative to that echo", Complex.Abs((echoes[1] / echoes[2]) - 1), 1e-2);
        report.AtMost(
            "optical theorem",
            Section("scattering")
                .Zip(Section("extinction"), (scattered, extinct) => Math.Abs((scattered / extinct) - 1))
                .Max(),
            1e-2
        );

        double[] Section(string kind) => run.Results.Column("excitations.csv", $"{kind}_cross_section");

        static string Flag(Point3 way) => $"--direction {way.X:R},{way.Y:R},{way.Z:R}";
    }
}
