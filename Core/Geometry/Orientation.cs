namespace AbemCluster.Geometry;

internal static class Orientation
{
    /// <summary>
    /// The elements to turn over so that neighbours agree and each closed body encloses a positive volume. An open
    /// surface follows its first element.
    /// </summary>
    public static bool[] FindFlipped(Mesh mesh, Func<int, string> describe)
    {
        var flipped = new bool[mesh.ElementCount];
        var reached = new bool[mesh.ElementCount];
        for (int seed = 0; seed < mesh.ElementCount; seed++)
        {
            if (reached[seed])
            {
                continue;
            }

            var (body, closed) = Flood(mesh, seed, reached, flipped, describe);
            Point3 origin = mesh.Elements[seed].A;
            double volume = body.Sum(e =>
                (flipped[e] ? -1 : 1) * mesh.Elements[e].AreaVector.Dot(mesh.Elements[e].A - origin)
            );
            if (closed && volume < 0)
            {
                body.ForEach(element => flipped[element] = !flipped[element]);
            }
        }

        return flipped;
    }

    private static (List<int> Body, bool Closed) Flood(
        Mesh mesh,
        int seed,
        bool[] reached,
        bool[] flipped,
        Func<int, string> describe
    )
    {
        List<int> body = [seed];
        bool closed = true;
        reached[seed] = true;
        for (int next = 0; next < body.Count; next++)
        {
            int element = body[next];
            for (int side = 3 * element; side < 3 * (element + 1); side++)
            {
                int opposite = mesh.Edges.Opposite(side),
                    neighbour = opposite / 3;
                if (opposite == EdgeTable.NoSide)
                {
                    closed = false;
                    continue;
                }

                // Neighbours agree when they run through their common edge in opposite senses.
                bool flip = flipped[element] ^ (mesh.AllCorners[side] == mesh.AllCorners[opposite]);
                if (!reached[neighbour])
                {
                    (reached[neighbour], flipped[neighbour]) = (true, flip);
                    body.Add(neighbour);
                }
                else if (flipped[neighbour] != flip)
                {
                    throw new InputException(
                        $"The surface has only one side, like a Möbius strip: no normal fits {describe(neighbour)}."
                    );
                }
            }
        }

        return (body, closed);
    }
}
