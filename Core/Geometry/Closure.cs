namespace AbemCluster.Geometry;

/// <summary>
/// The elements that have to be bisected along with some others. A triangle forces its neighbour across its refinement
/// edge, which would otherwise have a hanging node. A segment forces its neighbours by the
/// <see cref="ExtendedBisection"/>. Each element is visited once, so it ends for any choice of refinement edges.
/// </summary>
/// <param name="edges">The edges of the elements.</param>
/// <param name="areas">Their areas.</param>
/// <param name="firstSizeRatio">The <see cref="Mesh.FirstSizeRatio"/>.</param>
internal sealed class Closure(EdgeTable edges, double[] areas, double firstSizeRatio)
{
    private readonly bool[] bisected = new bool[areas.Length];

    public bool Holds(int element) => bisected[element];

    /// <summary>Whether the element of a side forces a neighbour of some area there.</summary>
    public bool Forces(int side, double neighbour) =>
        edges.SidesPerElement == 3
            ? side % 3 == 0
            : neighbour > ExtendedBisection.Slack * firstSizeRatio * areas[edges.ElementOf(side)];

    /// <summary>Adds some elements and all that they force. Returns those that are new.</summary>
    public List<int> Add(IEnumerable<int> elements)
    {
        var (waiting, added) = (new Stack<int>(elements), new List<int>());
        while (waiting.TryPop(out int element))
        {
            if (bisected[element])
            {
                continue;
            }

            bisected[element] = true;
            added.Add(element);
            foreach (int side in edges.SidesOf(element))
            {
                foreach (int other in edges.Across(side).Select(edges.ElementOf))
                {
                    if (Forces(side, areas[other]))
                    {
                        waiting.Push(other);
                    }
                }
            }
        }

        return added;
    }
}
