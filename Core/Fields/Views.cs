using System.Text.Json.Serialization;
using AbemCluster.Geometry;
using AbemCluster.Problems;

namespace AbemCluster.Fields;

/// <summary>What a user wants to see of a field, beside lists of directions and points.</summary>
internal sealed record Views
{
    public IReadOnlyList<Cut> Cuts { get; init; } = [];

    public IReadOnlyList<FieldPlane> Planes { get; init; } = [];

    /// <summary>How many excitations surface.vtu holds, from the first. Null means all, and 0 means no file.</summary>
    public int? SurfaceExcitations { get; init; }

    /// <summary>Whether the load cases of <see cref="Ears"/> are to give head-related transfer functions.</summary>
    [JsonIgnore(Condition = JsonIgnoreCondition.WhenWritingDefault)]
    public bool HasEars { get; init; }
}

/// <summary>
/// A great circle of directions. It begins at the unit vector Start, and reaches Quarter after 90 degrees.
/// </summary>
internal sealed record Cut(Point3 Start, Point3 Quarter)
{
    public const int UsualCount = 360;

    /// <summary>
    /// The default cut. It starts at the first plane wave's direction, or else at x, and turns about the axis nearest
    /// to z. Over a ground it is upright.
    /// </summary>
    public static Cut Usual(ScatteringProblem problem)
    {
        Point3 forward = problem.Excitations.OfType<PlaneWave>().FirstOrDefault()?.Direction ?? Point3.Axis(0);
        Point3 upward = problem.Planes.FirstOrDefault(plane => plane.IsGround) is { } ground
            && problem.Mesh.Dimension == 3
                ? ground.Side * Point3.Axis(ground.Axis)
                : default,
            across = forward.Cross(upward).Cross(forward);
        return new(
            forward,
            (across.Length > 1e-6 ? across : Point3.Axis(Math.Abs(forward.Z) < 0.9 ? 2 : 1).Cross(forward)).Unit()
        );
    }

    public Point3[] Directions(int count = UsualCount) =>
        [
            .. Enumerable
                .Range(0, count)
                .Select(step => double.SinCosPi(2.0 * step / count))
                .Select(angle => (angle.CosPi * Start) + (angle.SinPi * Quarter)),
        ];
}

/// <summary>
/// A grid on the rectangle that the sides First and Second span from Corner. Points are listed row by row, and a row
/// runs along First.
/// </summary>
internal sealed record FieldPlane(Point3 Corner, Point3 First, Point3 Second, int Columns, int Rows)
{
    /// <summary>
    /// A grid at right angles to an axis, over the body and its sources with a margin. Outside a body, it also takes
    /// in each given point that lies within two diagonals of the scene.
    /// </summary>
    public static FieldPlane Around(
        ScatteringProblem problem,
        int normal,
        double height,
        GridSize size,
        params Point3[] points
    )
    {
        var (mirrors, whole) = (problem.Mesh.Mirrors, problem.Mesh.Mirrors.Symmetry.Around(problem.Mesh.Bounds));
        var box = Box.Around([whole.Low, whole.High, .. problem.Sources.Select(source => source.Position)]);
        var (diagonal, outside) = (box.Diagonal, problem.Side == Side.Exterior);
        Point3[] near = outside ? Array.FindAll(points, box.Widened(2 * diagonal).Contains) : [];
        box = box.Widened((outside ? size.Margin : 0.02) * diagonal);
        box = near is [] ? box : box.Union(Box.Around(near).Widened(0.15 * diagonal));
        foreach (var ground in mirrors.Ground.Planes)
        {
            // The grid ends at a ground that is near.
            var (back, front) = ground.Side > 0 ? (box.Low, box.High) : (box.High, box.Low);
            box = ground.Height(back) < diagonal ? Box.Around(ground.Project(back), front) : box;
        }

        return Across(normal, height, axis => (box.Low[axis], box.High[axis], size.Count(box.Size[axis], problem)));
    }

    /// <summary>A grid at right angles to an axis, with a range on each of the other two.</summary>
    public static FieldPlane Across(int normal, double height, Func<int, (double From, double To, int Count)> range)
    {
        var (along, up) = (normal == 0 ? 1 : 0, normal == 2 ? 1 : 2);
        var (first, second) = (range(along), range(up));
        return new(
            (height * Point3.Axis(normal)) + (first.From * Point3.Axis(along)) + (second.From * Point3.Axis(up)),
            (first.To - first.From) * Point3.Axis(along),
            (second.To - second.From) * Point3.Axis(up),
            first.Count,
            second.Count
        );
    }

    public Point3[] Points() =>
        [
            .. from row in Enumerable.Range(0, Rows)
            from column in Enumerable.Range(0, Columns)
            select Corner + (column / (Columns - 1.0) * First) + (row / (Rows - 1.0) * Second),
        ];
}

/// <summary>
/// The margin and the number of points for an automatic grid. The margin is a fraction of the scene's diagonal.
/// </summary>
internal sealed record GridSize(double Margin, int PerWavelength, int Fewest, int Most)
{
    public int Count(double length, ScatteringProblem problem) =>
        (int)Math.Clamp(PerWavelength * length / problem.Wavelength, Fewest, Most);
}
