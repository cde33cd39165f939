using AbemCluster.Adaptivity;
using AbemCluster.Formats;
using AbemCluster.Geometry;
using AbemCluster.Problems;
using AbemCluster.Tests.Support;

namespace AbemCluster.Benchmarks;

/// <summary>
/// Solves the mesh files of a folder at one wavelength across, to the default tolerance. With a point source inside a
/// closed body, the field outside is zero, so the scattered far field is minus that of the source.
/// </summary>
internal static class BodiesBenchmark
{
    private const double LargestError = 2e-2;
    private const int DirectionCount = 200,
        MostBalls = 200;

    private static readonly SolverOptions Options = new()
    {
        Tolerance = SolverOptions.DefaultTolerance,
        MaxTime = TimeSpan.FromMinutes(1),
    };

    public static async Task RunAsync(Report report, string? folder)
    {
        if (folder is null)
        {
            Console.WriteLine("Bodies: left out, as no folder is given with --meshes");
            return;
        }

        foreach (string path in Directory.GetFiles(folder).Order(StringComparer.Ordinal))
        {
            Console.WriteLine(Path.GetFileName(path));
            if (Read(path) is { } mesh)
            {
                await SolveAsync(report, mesh);
            }
        }
    }

    private static Mesh? Read(string path)
    {
        try
        {
            return MeshFile.Read(path);
        }
        catch (InputException error)
        {
            Report.Figure("refused", error.InnerException?.Message ?? error.Message);
            return null;
        }
    }

    private static async Task SolveAsync(Report report, Mesh mesh)
    {
        PointSource[] sources =
        [
            .. mesh
                .Bodies.Zip(Body.Depths(mesh))
                .Where(entry => entry is ({ IsClosed: true }, 0))
                .Select(entry => new PointSource(DeepInside(mesh, entry.First), mesh.Dimension)),
        ];
        if (sources.Length == 0)
        {
            Report.Figure("no closed body", "");
            return;
        }

        foreach (var condition in Enum.GetValues<BoundaryCondition>())
        {
            var problem = new ScatteringProblem(mesh, 2 * Math.PI / mesh.Diameter, condition, sources)
            {
                Equation = Equation.Auto,
            };
            try
            {
                Solution? solution = null;
                var time = await Timing.OfAsync(async () =>
                    solution = await AdaptiveSolver.SolveAsync(problem, Options)
                );
                Report.Figure(
                    $"{condition}: {mesh.ElementCount} to {solution!.Mesh.ElementCount} elements",
                    $"{time}",
                    solution.StopDetail ?? $"{solution.StopReason}"
                );
                report.AtMost(
                    $"{condition}: far-field error",
                    sources.Select((source, index) => Error(solution, source, index)).Max(),
                    LargestError
                );
            }
            catch (Exception error) when (error is InputException or SolverException)
            {
                report.AtMost($"{condition}: {error.Message}", double.NaN, LargestError);
            }
        }
    }

    /// <summary>The centre of the largest empty ball that touches one of some elements from behind.</summary>
    private static Point3 DeepInside(Mesh mesh, Body body) =>
        body
            .Elements.Chunk(1 + (body.Elements.Count / MostBalls))
            .Select(run => run.MaxBy(element => mesh.Areas[element]))
            .Select(element => Ball(mesh, mesh.Elements[element].Centroid, mesh.Normals[element]))
            .MaxBy(ball => ball.Radius)
            .Centre;

    /// <summary>Each step shrinks it to pass through the point of the surface that was nearest to its centre.</summary>
    private static (Point3 Centre, double Radius) Ball(Mesh mesh, Point3 foot, Point3 normal)
    {
        double radius = mesh.Diameter;
        while (true)
        {
            Point3 centre = foot - (radius * normal),
                nearest = mesh.Elements.MinBy(element => element.DistanceTo(centre)).Nearest(centre);
            if ((nearest - centre).Length >= 0.99 * radius || radius < 1e-6 * mesh.Diameter)
            {
                return (centre, radius);
            }

            radius = (foot - nearest).Dot(foot - nearest) / (2 * (foot - nearest).Dot(normal));
        }
    }

    /// <summary>Relative, in L2 over the directions.</summary>
    private static double Error(Solution solution, PointSource source, int excitation)
    {
        Point3[] directions =
            source.Dimension == 2 ? CircleSeries.Around(DirectionCount) : SphereSeries.Directions(DirectionCount);
        return SphereSeries.RelativeError(
            solution.FarField(directions, excitation),
            directions.Select(direction => -solution.Last.Problem.IlluminationBy(source).FarField(direction))
        );
    }
}
