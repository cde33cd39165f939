using System.Runtime.InteropServices;
using AbemCluster.Geometry;

namespace AbemCluster.Formats.Meshes.Cells;

/// <summary>For files that number their nodes as they like, and may name one before they list it.</summary>
internal sealed class NodeTable(CellList cells, string noun)
{
    private readonly Dictionary<long, int> vertices = [];
    private readonly Dictionary<long, long> awaitedBy = [];

    public int Use(long number, long element)
    {
        ref int vertex = ref CollectionsMarshal.GetValueRefOrAddDefault(vertices, number, out bool known);
        if (!known)
        {
            (vertex, awaitedBy[number]) = (cells.AddVertex(default), element);
        }

        return vertex;
    }

    /// <summary>A node may be listed again, as in a file joined from parts, but not at another place.</summary>
    public int List(long number, Point3 position)
    {
        ref int vertex = ref CollectionsMarshal.GetValueRefOrAddDefault(vertices, number, out bool known);
        if (!known)
        {
            return vertex = cells.AddVertex(position);
        }

        if (awaitedBy.Remove(number))
        {
            cells.MoveVertex(vertex, position);
        }

        return cells.Vertices[vertex] == position
            ? vertex
            : throw new InputException(
                $"The {noun} {number} is listed twice, at {cells.Vertices[vertex]} and {position}."
            );
    }

    public int? Find(long number) =>
        vertices.TryGetValue(number, out int vertex) && !awaitedBy.ContainsKey(number) ? vertex : null;

    public void CheckAllAreListed()
    {
        if (awaitedBy.Count > 0)
        {
            var (number, element) = awaitedBy.First();
            throw new InputException($"Element {element} names {noun} {number}, which the file does not list.");
        }
    }
}
