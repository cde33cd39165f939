using AbemCluster.Fields;
using AbemCluster.Geometry;
using AbemCluster.Levels;
using AbemCluster.Problems;

namespace AbemCluster.Estimation;

/// <summary>Where an output is taken: in all directions of the far field, or at points.</summary>
internal sealed record Probes(FieldKind Kind, Point3[] Targets)
{
    /// <summary>
    /// The most probes of each kind. Only a thin body of over 40 wavelengths, or a list of points that fills a plane,
    /// would have more.
    /// </summary>
    private const int MostDirections = 20_000,
        MostPoints = 2000;

    /// <summary>
    /// A large surface may have more directions than that. A sphere needs three to a square wavelength.
    /// </summary>
    private const double DirectionsPerSquareWavelength = 15;

    private const int OwnPoints = 64,
        FewestDirections = 12;

    /// <summary>
    /// Chooses the probes: the far field if there is one, and the user's points that are in the medium. With neither,
    /// it spreads points over the medium.
    /// </summary>
    public static Probes[] For(SpooledMesh level, Point3[] points)
    {
        var (problem, all) = (level.Problem, new List<Probes>());

        // At k = 0 a hard body has a far field, but it is zero. So it is over a soft plane.
        if (
            problem.HasFarField
            && (
                problem.Wavenumber != 0
                || (problem.Condition == BoundaryCondition.Soft && problem.Mesh.Mirrors.SoftPlanes == 0)
            )
        )
        {
            all.Add(new(FieldKind.Far, FarDirections(problem.Mesh, DirectionCount(problem))));
        }

        Point3[] some = Array.ConvertAll(Indexing.Spread(points.Length, MostPoints), index => points[index]);
        bool[] hidden = PointsOutsideMedium.Of(problem, some);
        if (some.Where((_, index) => !hidden[index]).ToArray() is [_, ..] inMedium)
        {
            all.Add(new(FieldKind.Near, inMedium));
        }

        return all.Count > 0 ? [.. all] : [new(FieldKind.Near, InMedium(level))];
    }

    /// <summary>How many directions tell the norm of a problem's far field.</summary>
    public static int DirectionCount(ScatteringProblem problem)
    {
        double order = Directions.Order(problem),
            count = problem.Mesh.Dimension == 2 ? (2 * order) + 8 : (order * order) + 16;
        return (int)
            Math.Min(count, Math.Max(MostDirections, DirectionsPerSquareWavelength * problem.AreaInWavelengths));
    }

    /// <summary>Of so many directions, those in front of the planes. Their images have the same modulus.</summary>
    public static Point3[] FarDirections(Mesh mesh, int count) =>
        Array.FindAll(
            Directions.Even(mesh.Dimension, Math.Max(count, FewestDirections * mesh.Mirrors.Images.Length)),
            mesh.Mirrors.Admit
        );

    /// <summary>
    /// Default points in the medium: around the body, or in a room inward from elements all over the wall, up to
    /// halfway to what lies opposite.
    /// </summary>
    private static Point3[] InMedium(SpooledMesh level)
    {
        var (problem, mesh) = (level.Problem, level.Problem.Mesh);
        if (problem.Side == Side.Exterior)
        {
            var box = mesh.BoundsWithImages;
            return Array.ConvertAll(Directions.Even(mesh.Dimension, OwnPoints), direction =>
                mesh.Mirrors.Fold(box.Centre + (box.Diagonal * direction))
            );
        }

        int count = Math.Min(OwnPoints, level.ElementCount);
        List<int> all = [.. Enumerable.Range(0, mesh.ElementCount)];
        return [.. Enumerable.Range(0, count).Select(n => Inward((int)((long)n * level.ElementCount / count)))];

        Point3 Inward(int element)
        {
            var own = level.Run(element..(element + 1)).Problem;
            var wall = own.Mesh.Centre(0);
            return mesh.Mirrors.Fold(
                TouchingBall.Of(mesh, wall.Position, own.ElementSides[0] * wall.Normal, _ => all).Centre
            );
        }
    }
}
