using AbemCluster.Fields;
using AbemCluster.Geometry;
using AbemCluster.Patches;
using AbemCluster.Problems;

namespace AbemCluster.Jobs;

/// <summary>The field to a few digits, for the pictures of a report.</summary>
/// <param name="Cut">The circle of the directivity pattern.</param>
/// <param name="Plane">The grid of the slice.</param>
/// <param name="Pattern">The far field of the first few excitations; empty if there is none.</param>
/// <param name="Slice">The scattered field of the first excitation; empty if its evaluation failed.</param>
internal sealed record ReportFields(Cut Cut, FieldPlane Plane, Complex[] Pattern, Complex[] Slice)
{
    public const int Directions = 720;

    private const int MostPatterns = 4;
    private const double Tolerance = 3e-3;

    private static readonly GridSize Grid = new(Margin: 0.4, PerWavelength: 6, Fewest: 91, Most: 241);

    /// <summary>Evaluates the pattern and the slice, on the job's first cut and plane if it has any.</summary>
    public static async Task<ReportFields> OfAsync(Job job, FieldCalls calls)
    {
        var problem = job.Solution.Problem;
        var cut = job.Views.Cuts is [var own, ..] ? own : Cut.Usual(problem);
        var plane = job.Views.Planes is [var given, ..]
            ? given with
            {
                Columns = Grid.Count(given.First.Length, problem),
                Rows = Grid.Count(given.Second.Length, problem),
            }
            : UsualPlane(problem, job.Points);
        if (job.Sampling is { HasPictures: false })
        {
            return new(cut, plane, [], []);
        }

        Complex[] pattern = problem.HasFarField
            ? await Evaluate(FieldKind.Far, cut.Directions(Directions), MostPatterns)
            : [];
        try
        {
            return new(cut, plane, pattern, await Evaluate(FieldKind.Near, plane.Points(), 1));
        }
        catch (SolverException)
        {
            // A point that nobody asked for must not cost the run its results.
            return new(cut, plane, pattern, []);
        }

        Task<Complex[]> Evaluate(FieldKind kind, Point3[] targets, int excitations) =>
            calls.EvaluateAsync(
                job.Solution.Request(kind, targets, ..Math.Min(excitations, problem.Excitations.Count)) with
                {
                    Rough = Math.Min(Tolerance, 5 * job.Solution.LastReport.QuadratureTolerance),
                },
                CancellationToken.None
            );
    }

    /// <summary>
    /// The default slice. It passes through the first excitation if that is a source, and else through the body's
    /// centre. It lies as nearly along the first wave as the axes allow, and never in the plane of a flat screen.
    /// Over one ground it is upright.
    /// </summary>
    private static FieldPlane UsualPlane(ScatteringProblem problem, Point3[] points)
    {
        var (box, first) = (problem.Mesh.Mirrors.Symmetry.Around(problem.Mesh.Bounds), problem.Excitations[0]);
        Point3 way = (first as PlaneWave)?.Direction ?? Point3.Axis(0),
            through = first.Sources.FirstOrDefault()?.Position ?? box.Centre;
        int normal =
            problem.Mesh.Dimension == 2
                ? 2
                : Enumerable
                    .Range(0, 3)
                    .Reverse()
                    .Where(axis => box.Size[axis] > 1e-3 * box.Diagonal)
                    .MinBy(axis =>
                        problem.Mesh.Mirrors.Ground.Planes is [var ground] && ground.Axis == axis
                            ? 2
                            : Math.Abs(way[axis])
                    );
        return FieldPlane.Around(problem, normal, through[normal], Grid, points);
    }
}
