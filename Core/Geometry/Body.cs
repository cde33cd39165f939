using System.Runtime.CompilerServices;

namespace AbemCluster.Geometry;

/// <summary>
/// Elements that are joined by edges. Each but the first has a neighbour before it in the list. A body counts as closed
/// if its mirror images close it.
/// </summary>
internal sealed record Body(List<int> Elements, bool IsClosed)
{
    /// <summary>Relative to a body: a point this near to its surface is not inside.</summary>
    private const double OnSurface = 1e-12;

    public static List<Body> Of(EdgeTable edges)
    {
        List<Body> bodies = [];
        var reached = new bool[edges.ElementCount];
        for (int seed = 0; seed < reached.Length; seed++)
        {
            if (!reached[seed])
            {
                bodies.Add(Flood(edges, seed, reached));
            }
        }

        return bodies;
    }

    /// <summary>The number of each element's body.</summary>
    public static int[] OfElements(Mesh mesh) => OfElements(mesh.Bodies);

    public static int[] OfElements(List<Body> bodies)
    {
        var numbers = new int[bodies.Sum(body => body.Elements.Count)];
        foreach (var (number, body) in bodies.Index())
        {
            body.Elements.ForEach(element => numbers[element] = number);
        }

        return numbers;
    }

    /// <summary>For each body, how many closed bodies it lies inside.</summary>
    public static int[] Depths(Mesh mesh) => Array.ConvertAll(Enclosing(mesh), around => around.Count);

    /// <summary>For each body, the numbers of the closed bodies that it lies inside.</summary>
    public static List<int>[] Enclosing(Mesh mesh)
    {
        Point3[] samples = [.. mesh.Bodies.Select(body => body.Sample(mesh))];
        List<int>[] around = Array.ConvertAll(samples, _ => new List<int>());
        var (tree, near) = (BoxTree.Of(samples), new List<int>());
        foreach (var (index, body) in mesh.Bodies.Index().Where(body => body.Item.IsClosed && samples.Length > 1))
        {
            var box = body.BoundsOfWhole(mesh);
            Interior? interior = null;
            foreach (int other in tree.Find(box, near).Where(other => other != index))
            {
                interior ??= Interior.Of(body, mesh);
                if (
                    interior.Winding(samples[other]) > 0
                    && !interior.IsOnSurface(samples[other], OnSurface * box.Diagonal)
                )
                {
                    around[other].Add(index);
                }
            }
        }

        return around;
    }

    /// <summary>The planes that the body ends in.</summary>
    public Mirrors ClosedBy(Mesh mesh) =>
        mesh.Mirrors.Exist
            ? mesh.Mirrors.Of(
                Elements
                    .SelectMany(mesh.Edges.SidesOf)
                    .Where(mesh.Edges.OnMirrors.Contains)
                    .Aggregate(0, (bits, side) => bits | mesh.Mirrors.Closing(mesh, side))
            )
            : Mirrors.None;

    /// <summary>The body together with its images in those planes, and a mesh that holds it.</summary>
    public (Body Body, Mesh Mesh) Whole(Mesh mesh) =>
        ClosedBy(mesh) is { Exist: true } planes && new MirroredMesh(mesh, Elements, planes).Unfolded() is var whole
            ? (this with { Elements = [.. (0..whole.ElementCount).Indices()] }, whole)
            : (this, mesh);

    public Box BoundsOfWhole(Mesh mesh) => ClosedBy(mesh).Around(Bounds(mesh));

    public Point3 Sample(Mesh mesh) => mesh.Centre(Elements[0]).Position;

    public Box Bounds(Mesh mesh) =>
        mesh.Map.Atlas is not { } atlas ? Bounds(element => mesh.Elements[element])
        : Elements.Count == mesh.ElementCount ? mesh.Bounds
        : atlas.Extremes.BoundsOf([.. Elements.Select(element => (int)mesh.Map.Parts[element].Chart).Distinct()]);

    public Box Bounds(Func<int, Simplex> elements) =>
        Elements.Aggregate(elements(Elements[0]).Bounds, (box, element) => box.Union(elements(element).Bounds));

    /// <summary>A closed surface fills the whole view from inside, and none of it from outside.</summary>
    public bool Encloses(Mesh mesh, Point3 point) =>
        IsClosed
        && (
            mesh.Mirrors.Exist
            || (mesh.IsCurved && Elements.Exists(element => mesh.Map.MayCross(mesh.Elements[element], point)))
                ? Interior.Of(this, mesh).Winding(mesh.Mirrors.Fold(point)) > 0
                : Elements.Sum(element => mesh.Elements[element].Winding(point)) > 0.75
        );

    public double Area(Mesh mesh) => Elements.Sum(element => mesh.TrueAreas[element]);

    public double RimLength(Mesh mesh) =>
        Elements
            .SelectMany(mesh.Edges.SidesOf)
            .Where(mesh.Edges.IsRim)
            .Sum(side =>
                (mesh.Positions[mesh.AllCorners[side]] - mesh.Positions[mesh.AllCorners[mesh.Edges.End(side)]]).Length
            );

    /// <summary>For a closed body, up to any mirror planes. It is negative if the normals point inward.</summary>
    public double Volume(Mesh mesh)
    {
        Point3 apex = ClosedBy(mesh).Project(mesh.Elements[Elements[0]].A);
        return mesh.IsCurved
            ? Elements.Sum(e => CurvedMeasures.Volume(mesh.Map, mesh.Elements[e], apex))
            : Elements.Sum(e => mesh.Elements[e].AreaVector.Dot(mesh.Elements[e].A - apex)) / mesh.Dimension;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static Body Flood(EdgeTable edges, int seed, bool[] reached)
    {
        List<int> elements = [seed];
        bool closed = true;
        reached[seed] = true;
        for (int next = 0; next < elements.Count; next++)
        {
            for (int side = 0; side < edges.SidesPerElement; side++)
            {
                int opposite = edges.Opposite((edges.SidesPerElement * elements[next]) + side);
                closed &=
                    opposite != EdgeTable.NoSide
                    || edges.OnMirrors.Contains((edges.SidesPerElement * elements[next]) + side);
                if (opposite != EdgeTable.NoSide && !reached[edges.ElementOf(opposite)])
                {
                    reached[edges.ElementOf(opposite)] = true;
                    elements.Add(edges.ElementOf(opposite));
                }
            }
        }

        return new(elements, closed);
    }
}
