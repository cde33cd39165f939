using AbemCluster.Geometry;

namespace AbemCluster.Benchmarks;

/// <summary>The time to make a mesh of a million loose triangles in single precision, as STL has them.</summary>
internal static class RepairBenchmark
{
    private const double MostSeconds = 2.5;

    public static async Task RunAsync(Report report, int rounds)
    {
        Console.WriteLine("Repair of a million loose triangles, CPU seconds");
        report.AtMost("a torus", await SecondsAsync(Torus(1000, 500, default)), MostSeconds);
        Point3[][] shuffled = [.. Torus(1000, 500, default).Chunk(3)];
        var random = new Random(0);
        random.Shuffle(shuffled);
        Array.ForEach(shuffled, corners => random.Shuffle(corners));
        report.AtMost(
            "the same, shuffled and flipped",
            await SecondsAsync(shuffled.SelectMany(corners => corners)),
            MostSeconds
        );
        var bodies = Enumerable
            .Range(0, 10_000)
            .SelectMany(n => Torus(10, 5, 7 * new Point3(n % 25, n / 25 % 20, n / 500)));
        report.AtMost("10,000 small tori", await SecondsAsync(bodies), MostSeconds);
        Report.Figure("a torus of nothing but slivers", $"{await SecondsAsync(Torus(20_000, 25, default)):G3}");

        async Task<double> SecondsAsync(IEnumerable<Point3> corners)
        {
            Point3[] vertices = [.. corners];
            var loose = new LooseMesh(vertices, (0..vertices.Length).Indices());
            List<Timing> times = [];
            while (times.Count < rounds)
            {
                GC.Collect();
                times.Add(await Timing.OfAsync(() => Task.FromResult(MeshBuilder.Build(loose))));
            }

            return Timing.Median(times).Cpu;
        }
    }

    private static Point3[] Torus(int along, int around, Point3 centre)
    {
        return
        [
            .. from i in Enumerable.Range(0, along)
            from j in Enumerable.Range(0, around)
            from corner in new[] { At(i, j), At(i + 1, j), At(i + 1, j + 1), At(i, j), At(i + 1, j + 1), At(i, j + 1) }
            select corner,
        ];

        Point3 At(int i, int j)
        {
            var (u, v) = (double.SinCosPi(2.0 * i / along), double.SinCosPi(2.0 * j / around));
            Point3 at = centre + new Point3((2 + v.CosPi) * u.CosPi, (2 + v.CosPi) * u.SinPi, v.SinPi);
            return new((float)at.X, (float)at.Y, (float)at.Z);
        }
    }
}
