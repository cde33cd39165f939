using AbemCluster.Formats;
using AbemCluster.Geometry;
using AbemCluster.Tests.Support;

namespace AbemCluster.Benchmarks;

/// <summary>A torus of a million triangles, read and repaired from every form of mesh file.</summary>
internal static class ReadingBenchmark
{
    private const int Around = 1000,
        Across = 500;

    public static async Task RunAsync(Report report, int rounds)
    {
        Console.WriteLine($"Reading {2 * Around * Across:N0} triangles, in wall seconds");
        var (writer, folder) = (Torus(), Directory.CreateTempSubdirectory("abem-reading-"));
        try
        {
            foreach (string form in MeshWriter.Forms)
            {
                string path = Path.Combine(folder.FullName, form);
                writer.Write(path);
                var whole = await TimeAsync(rounds, () => Check(MeshFile.Read(path)));
                report.AtMost($"{form}, {new FileInfo(path).Length >> 20} MiB", whole.Wall, 5);
                Report.Figure("  without repair", $"{await TimeAsync(rounds, () => MeshFile.ReadLoose(path))}");
                File.Delete(path);
            }
        }
        finally
        {
            folder.Delete(recursive: true);
        }
    }

    private static async Task<Timing> TimeAsync(int rounds, Action work)
    {
        List<Timing> timings = [];
        while (timings.Count < rounds)
        {
            GC.Collect();
            timings.Add(await Timing.OfAsync(() => Task.Run(work)));
        }

        return Timing.Median(timings);
    }

    private static void Check(Mesh mesh)
    {
        if (!mesh.IsClosed || mesh.ElementCount != 2 * Around * Across)
        {
            throw new InvalidOperationException("The mesh that was read is not the torus.");
        }
    }

    private static MeshWriter Torus()
    {
        var grid = from i in Enumerable.Range(0, Around) from j in Enumerable.Range(0, Across) select (I: i, J: j);
        return new(
            [
                .. from node in grid
                let around = double.SinCosPi(2.0 * node.I / Around)
                let across = double.SinCosPi(2.0 * node.J / Across)
                select new Point3((2 + across.CosPi) * around.CosPi, (2 + across.CosPi) * around.SinPi, across.SinPi),
            ],
            [.. grid.SelectMany(node => Halves(node.I, node.J))]
        );

        static int[] Halves(int i, int j) =>
            [At(i, j), At(i + 1, j), At(i + 1, j + 1), At(i, j), At(i + 1, j + 1), At(i, j + 1)];

        static int At(int i, int j) => (i % Around * Across) + (j % Across);
    }
}
