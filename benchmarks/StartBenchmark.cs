using AbemCluster.Geometry;
using AbemCluster.Tests.Support;

namespace AbemCluster.Benchmarks;

/// <summary>Commands that do next to nothing.</summary>
internal static class StartBenchmark
{
    private const int Rounds = 11;

    public static async Task RunAsync(Report report)
    {
        Console.WriteLine($"Whole commands, median seconds of {Rounds}");
        var folder = Directory.CreateTempSubdirectory();
        await InputFiles.WriteAsync(Path.Combine(folder.FullName, "small.obj"), Shapes.Sphere(splits: 3));
        foreach (
            var (command, most) in new[]
            {
                ("--help", 0.3),
                ("mesh info small.obj", 0.3),
                ("solve cube --k 1 --max-levels 0", 2.5),
            }
        )
        {
            List<Timing> times = [];
            for (int round = 0; round < Rounds; round++)
            {
                times.Add(
                    await Timing.OfAsync(async () =>
                    {
                        using var abem = new Child(folder.FullName, [WholeRun.Abem, .. command.Split(' ')]);
                        if (await abem.ExitCodeAsync() != 0)
                        {
                            throw new IOException(abem.Log);
                        }
                    })
                );
            }

            report.AtMost($"abem {command}", Timing.Median(times).Wall, most);
        }

        folder.Delete(recursive: true);
    }
}
