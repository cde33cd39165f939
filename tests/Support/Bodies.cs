using AbemCluster.Geometry;

namespace AbemCluster.Tests.Support;

public enum BodyKind
{
    Smooth,
    FlatFaced,
    Graded,
    Thin,
    Several,
}

/// <summary>Meshes of 1,500 to 2,000 elements, each hard on compression in its own way.</summary>
internal static class Bodies
{
    /// <summary>
    /// A flat strip that begins at the origin. Each triangle's longest side is the one that it shares with the next, so
    /// bisecting the first forces all. The even triangles are listed before the odd ones.
    /// </summary>
    public static Mesh WideningStrip(int triangles)
    {
        var order = Enumerable.Range(0, triangles).OrderBy(triangle => triangle % 2);
        return Mesh.FromTriangles(
            [
                .. Enumerable
                    .Range(0, triangles + 2)
                    .Select(n => new Point3(0.4 * n, (n % 2 - 0.5) * (1 + ((double)n / triangles)), 0)),
            ],
            [.. order.SelectMany(first => Enumerable.Range(first, 3))],
            SliverTreatment.Keep
        );
    }

    public static Mesh Of(BodyKind kind) =>
        kind switch
        {
            BodyKind.Smooth => Shapes.Sphere(splits: 4).Mapped(x => new(1.4 * x.X, x.Y, 0.8 * x.Z)),
            BodyKind.FlatFaced => Bisection.Refine(Shapes.LShape().Refined(2), Enumerable.Range(0, 896)).Mesh,
            BodyKind.Graded => Graded(),
            BodyKind.Thin => Shapes.Sphere(splits: 4).Mapped(x => new(x.X, x.Y, 0.02 * x.Z)),
            _ => Joined(
                Shapes.Cube().Refined(2),
                Screen().Refined(5),
                Shapes.Sphere(3).Mapped(x => 0.01 * x + new Point3(4, 0, 0))
            ),
        };

    public static Mesh Screen() => Mesh.FromTriangles([new(0, 0, 1.3), new(1, 0, 1.3), new(0, 1, 1.6)], [0, 1, 2]);

    /// <summary>Towards the notch's edge, and on to its corner, where elements are 1e-4 of the largest.</summary>
    private static Mesh Graded() =>
        Shapes
            .LShape()
            .Refined(1)
            .Towards(x => double.Hypot(x.X, x.Y), times: 6)
            .Towards(x => (x - new Point3(0, 0, 1)).Length, times: 21);

    public static Mesh Joined(params Mesh[] meshes) => meshes[0].Plus(meshes[1..]);
}
