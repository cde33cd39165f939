using AbemCluster.Geometry;

namespace AbemCluster.Adaptivity;

/// <summary>What a user wants to see of a field, beside lists of directions and points.</summary>
internal sealed record Views
{
    public IReadOnlyList<Cut> Cuts { get; init; } = [];

    public IReadOnlyList<FieldPlane> Planes { get; init; } = [];
}

/// <summary>
/// A great circle of directions in steps of a degree, from one unit vector through another at a right angle.
/// </summary>
internal sealed record Cut(Point3 Start, Point3 Quarter)
{
    public Point3[] Directions() =>
        [
            .. Enumerable
                .Range(0, 360)
                .Select(degrees => double.SinCosPi(2.0 * degrees / 360))
                .Select(angle => (angle.CosPi * Start) + (angle.SinPi * Quarter)),
        ];
}

/// <summary>
/// A grid of points on the rectangle with two sides from a corner. Those along the first come one after another.
/// </summary>
internal sealed record FieldPlane(Point3 Corner, Point3 First, Point3 Second, int Columns, int Rows)
{
    public Point3[] Points() =>
        [
            .. from row in Enumerable.Range(0, Rows)
            from column in Enumerable.Range(0, Columns)
            select Corner + (column / (Columns - 1.0) * First) + (row / (Rows - 1.0) * Second),
        ];
}
