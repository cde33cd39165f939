using AbemCluster.Geometry;

namespace AbemCluster.Tests.Support.Known;

/// <summary>Coarse meshes of ducts, cavities and thin parts, as a user would draw them.</summary>
internal static class Solids
{
    /// <summary>From the origin to a corner. It is a rectangle if that has z = 0.</summary>
    public static Mesh Box(Point3 size) =>
        size.Z == 0
            ? Shapes.Polygons(([default, new(size.X, 0, 0), size, new(0, size.Y, 0)], true))
            : Cells([0, size.X], [0, size.Y], [0, size.Z], (_, _, _) => true);

    /// <summary>The surface of the filled cells of a grid, which are counted from 0 along each axis.</summary>
    public static Mesh Cells(double[] xs, double[] ys, double[] zs, Func<int, int, int, bool> filled)
    {
        double[][] cuts = [xs, ys, zs];
        Point3[] corners =
        [
            .. from i in Enumerable.Range(0, xs.Length - 1)
            from j in Enumerable.Range(0, ys.Length - 1)
            from k in Enumerable.Range(0, zs.Length - 1)
            where filled(i, j, k)
            from axis in Enumerable.Range(0, 3)
            from side in Enumerable.Range(0, 2)
            from corner in Face([i, j, k], axis, side)
            select corner,
        ];
        return Mesh.FromTriangles(corners, [.. Enumerable.Range(0, corners.Length)]);

        IEnumerable<Point3> Face(int[] cell, int axis, int side)
        {
            int[] beyond = [.. cell.Select((index, along) => along == axis ? index + (2 * side) - 1 : index)];
            bool hidden =
                beyond[axis] >= 0 && beyond[axis] < cuts[axis].Length - 1 && filled(beyond[0], beyond[1], beyond[2]);
            return hidden ? [] : [At(0, 0), At(1, 0), At(1, 1), At(0, 0), At(1, 1), At(0, 1)];

            Point3 At(int u, int v) => Along(axis, side) + Along((axis + 1) % 3, u) + Along((axis + 2) % 3, v);

            Point3 Along(int way, int step) => cuts[way][cell[way] + step] * Point3.Axis(way);
        }
    }

    /// <summary>A profile of radii and heights, from the axis to the axis, turned about z in flat facets.</summary>
    public static Mesh Revolved(int facets, params (double Radius, double Z)[] profile)
    {
        Point3[] corners =
        [
            .. from edge in profile.Zip(profile.Skip(1))
            from n in Enumerable.Range(0, facets)
            from triangle in (Point3[][])
                [
                    edge.First.Radius > 0 ? [At(edge.First, n), At(edge.First, n + 1), At(edge.Second, n)] : [],
                    edge.Second.Radius > 0 ? [At(edge.First, n + 1), At(edge.Second, n + 1), At(edge.Second, n)] : [],
                ]
            from corner in triangle
            select corner,
        ];
        return Mesh.FromTriangles(corners, [.. Enumerable.Range(0, corners.Length)]);

        Point3 At((double Radius, double Z) ring, int n) =>
            new(ring.Radius * double.CosPi(2.0 * n / facets), ring.Radius * double.SinPi(2.0 * n / facets), ring.Z);
    }
}
