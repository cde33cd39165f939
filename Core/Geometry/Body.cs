namespace AbemCluster.Geometry;

/// <summary>Elements that are joined by edges. Each but the first has a neighbour before it in the list.</summary>
internal sealed record Body(List<int> Elements, bool IsClosed)
{
    public static List<Body> Of(Mesh mesh)
    {
        List<Body> bodies = [];
        var reached = new bool[mesh.ElementCount];
        for (int seed = 0; seed < mesh.ElementCount; seed++)
        {
            if (!reached[seed])
            {
                bodies.Add(Flood(mesh.Edges, seed, reached));
            }
        }

        return bodies;
    }

    /// <summary>The number of each element's body.</summary>
    public static int[] OfElements(Mesh mesh)
    {
        var numbers = new int[mesh.ElementCount];
        foreach (var (number, body) in mesh.Bodies.Index())
        {
            body.Elements.ForEach(element => numbers[element] = number);
        }

        return numbers;
    }

    /// <summary>How many closed bodies a point lies inside.</summary>
    public static int Depth(Mesh mesh, Point3 point) => mesh.Bodies.Count(body => body.Encloses(mesh, point));

    /// <summary>For each body, how many closed bodies it lies inside.</summary>
    public static int[] Depths(Mesh mesh)
    {
        Point3[] samples = [.. mesh.Bodies.Select(body => body.Sample(mesh))];
        var depths = new int[samples.Length];
        foreach (var (index, body) in mesh.Bodies.Index().Where(body => body.Item.IsClosed))
        {
            var box = body.Bounds(mesh);
            for (int other = 0; other < samples.Length; other++)
            {
                depths[other] +=
                    other != index && box.Contains(samples[other]) && body.Encloses(mesh, samples[other]) ? 1 : 0;
            }
        }

        return depths;
    }

    public Point3 Sample(Mesh mesh) => mesh.Elements[Elements[0]].Centroid;

    public Box Bounds(Mesh mesh) =>
        Elements
            .Select(e => Box.Around(mesh.Elements[e].A, mesh.Elements[e].B, mesh.Elements[e].C))
            .Aggregate((a, b) => a.Union(b));

    /// <summary>A closed surface fills the whole view from inside, and none of it from outside.</summary>
    public bool Encloses(Mesh mesh, Point3 point) =>
        IsClosed && Elements.Sum(element => mesh.Elements[element].Winding(point)) > 0.75;

    public double Area(Mesh mesh) => Elements.Sum(element => mesh.Areas[element]);

    public double RimLength(Mesh mesh) =>
        Elements
            .SelectMany(mesh.Edges.SidesOf)
            .Where(side => mesh.Edges.Opposite(side) == EdgeTable.NoSide)
            .Sum(side =>
                (mesh.Positions[mesh.AllCorners[side]] - mesh.Positions[mesh.AllCorners[mesh.Edges.End(side)]]).Length
            );

    /// <summary>For a closed body. It is negative if the normals point inward.</summary>
    public double Volume(Mesh mesh) =>
        Elements.Sum(e => mesh.Elements[e].AreaVector.Dot(mesh.Elements[e].A - mesh.Elements[Elements[0]].A))
        / mesh.Dimension;

    private static Body Flood(EdgeTable edges, int seed, bool[] reached)
    {
        List<int> elements = [seed];
        bool closed = true;
        reached[seed] = true;
        for (int next = 0; next < elements.Count; next++)
        {
            foreach (int side in edges.SidesOf(elements[next]))
            {
                int opposite = edges.Opposite(side);
                closed &= opposite != EdgeTable.NoSide;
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
