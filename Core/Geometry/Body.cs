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

    /// <summary>
    /// A point of a body that lies inside another closed body, where no wave can reach it; null if there is none.
    /// </summary>
    public static Point3? FindEnclosed(Mesh mesh)
    {
        Point3[] samples = [.. mesh.Bodies.Select(body => mesh.Elements[body.Elements[0]].Centroid)];
        foreach (var (index, body) in mesh.Bodies.Index().Where(body => body.Item.IsClosed))
        {
            var box = Box.Around([
                .. body.Elements.SelectMany(e => new[] { mesh.Elements[e].A, mesh.Elements[e].B, mesh.Elements[e].C }),
            ]);
            foreach (var point in samples.Where((point, other) => other != index && box.Contains(point)))
            {
                // The solid angle of a closed surface is 4 pi from inside, and 0 from outside.
                if (body.Elements.Sum(element => mesh.Elements[element].SolidAngle(point)) > 3 * Math.PI)
                {
                    return point;
                }
            }
        }

        return null;
    }

    public double Area(Mesh mesh) => Elements.Sum(element => mesh.Areas[element]);

    /// <summary>For a closed body. It is negative if the normals point inward.</summary>
    public double Volume(Mesh mesh) =>
        Elements.Sum(e => mesh.Elements[e].AreaVector.Dot(mesh.Elements[e].A - mesh.Elements[Elements[0]].A)) / 3;

    private static Body Flood(EdgeTable edges, int seed, bool[] reached)
    {
        List<int> elements = [seed];
        bool closed = true;
        reached[seed] = true;
        for (int next = 0; next < elements.Count; next++)
        {
            for (int side = 3 * elements[next]; side < 3 * (elements[next] + 1); side++)
            {
                int opposite = edges.Opposite(side);
                closed &= opposite != EdgeTable.NoSide;
                if (opposite != EdgeTable.NoSide && !reached[opposite / 3])
                {
                    reached[opposite / 3] = true;
                    elements.Add(opposite / 3);
                }
            }
        }

        return new(elements, closed);
    }
}
