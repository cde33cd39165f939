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
            double order = Directions.Order(problem),
                count = problem.Mesh.Dimension == 2 ? (2 * order) + 8 : (order * order) + 16;
            count = Math.Min(
                count,
                Math.Max(MostDirections, DirectionsPerSquareWavelength * problem.AreaInWavelengths)
            );
            // The images of a direction have the same modulus.
            var mirrors = problem.Mesh.Mirrors;
            Point3[] ways = Directions.Even(
                problem.Mesh.Dimension,
                Math.Max((int)count, FewestDirections * mirrors.Images.Length)
            );
            all.Add(new(FieldKind.Far, Array.FindAll(ways, mirrors.Admit)));
        }

        // Multiples of the golden ratio never fall in step with the rows of a grid, as a stride can.
        Point3[] some = [.. points.Where((_, index) => index * 0.6180339887 % 1 * points.Length < MostPoints)];
        bool[] hidden = PointsOutsideMedium.Of(problem, some);
        if (some.Where((_, index) => !hidden[index]).ToArray() is [_, ..] inMedium)
        {
            all.Add(new(FieldKind.Near, inMedium));
        }

        return all.Count > 0 ? [.. all] : [new(FieldKind.Near, InMedium(level))];
    }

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
        return [.. Enumerable.Range(0, count).Select(n => Inward((int)((long)n * level.ElementCount / count)))];

        Point3 Inward(int element)
        {
            var own = level.Run(element..(element + 1)).Problem;
            var wall = own.Mesh.Centre(0);

            // Halve a ball that touches the wall here until it holds no part of the surface, and take its centre.
            for (double depth = mesh.Diameter / 4; ; depth /= 2)
            {
                Point3 point = wall.Position + (depth * own.ElementSides[0] * wall.Normal);
                if (
                    depth < SurfaceLift.OnSurface * mesh.Diameter
                    || Array.TrueForAll(mesh.Elements, other => !mesh.Map.IsWithin(other, point, 0.9 * depth))
                )
                {
                    return mesh.Mirrors.Fold(point);
                }
            }
        }
    }
}
