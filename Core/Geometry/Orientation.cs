namespace AbemCluster.Geometry;

internal static class Orientation
{
    /// <summary>
    /// The elements to turn over so that neighbours agree and each closed body encloses a positive volume. An open
    /// surface follows its first element.
    /// </summary>
    public static bool[] FindFlipped(Mesh mesh, Func<int, string> describe)
    {
        var flipped = new bool?[mesh.ElementCount];
        foreach (var (elements, closed) in mesh.Bodies)
        {
            flipped[elements[0]] = false;
            elements.ForEach(element => OrientNeighbours(mesh, element, flipped, describe));
            Point3 origin = mesh.Elements[elements[0]].A;
            double volume = elements.Sum(e =>
                (flipped[e] == true ? -1 : 1) * mesh.Elements[e].AreaVector.Dot(mesh.Elements[e].A - origin)
            );
            if (closed && volume < 0)
            {
                elements.ForEach(element => flipped[element] = !flipped[element]);
            }
        }

        return [.. flipped.Select(flip => flip == true)];
    }

    private static void OrientNeighbours(Mesh mesh, int element, bool?[] flipped, Func<int, string> describe)
    {
        foreach (int side in mesh.Edges.SidesOf(element))
        {
            if (mesh.Edges.Opposite(side) is var opposite and not EdgeTable.NoSide)
            {
                // Neighbours agree when they run through their common edge in opposite senses, or one ends where the
                // other begins.
                bool alike =
                    mesh.Dimension == 2 ? side % 2 == opposite % 2 : mesh.AllCorners[side] == mesh.AllCorners[opposite];
                bool? flip = flipped[element] ^ alike;
                if ((flipped[mesh.Edges.ElementOf(opposite)] ??= flip) != flip)
                {
                    throw new InputException(
                        $"The surface has only one side, like a Möbius strip: no normal fits {describe(element)}."
                    );
                }
            }
        }
    }
}
