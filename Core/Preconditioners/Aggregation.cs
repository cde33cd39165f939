using System.Runtime.InteropServices;
using AbemCluster.Spaces;

namespace AbemCluster.Preconditioners;

/// <summary>
/// Coarsens a level that no refinement made. Of the small nodes, a set without neighbours among them stays, and the
/// others merge into it. It follows the surface, so the two sides of a thin body stay apart.
/// </summary>
internal static class Aggregation
{
    private const int Undecided = -2,
        Merged = -1;

    /// <summary>For each node its shares in the coarse nodes, the nearest first.</summary>
    /// <param name="graph">The level.</param>
    /// <param name="size">Larger nodes stay as they are, so a graded mesh is coarsened from its finest parts.</param>
    /// <param name="continuous">Whether a node is shared out by inverse distance, or goes to the nearest whole.</param>
    public static SparseRows Parents(SurfaceGraph graph, double size, bool continuous)
    {
        var (nodes, numbers, parents) = (graph.Nodes, CoarseNumbers(graph, size), new SparseRows());
        List<SparseEntry> shares = [];
        for (int node = 0; node < nodes.Length; node++, shares.Clear())
        {
            if (numbers[node] != Merged)
            {
                parents.Add(new SparseEntry(numbers[node], 1));
                continue;
            }

            double total = 0;
            foreach (var (other, _) in graph.Neighbours[node])
            {
                bool allowed = (continuous || nodes[other].Size < size) && (nodes[other].OnRim || !nodes[node].OnRim);
                if (numbers[other] != Merged && allowed)
                {
                    // The centres of curved pieces can coincide.
                    double closeness =
                        1 / Math.Max((nodes[other].Position - nodes[node].Position).Length, nodes[node].Size / 8);
                    shares.Insert(
                        shares is [var first, ..] && first.Value < closeness ? 0 : shares.Count,
                        new(numbers[other], closeness)
                    );
                    total += closeness;
                }
            }

            parents.Add(
                continuous
                    ? CollectionsMarshal.AsSpan(shares.ConvertAll(share => share with { Value = share.Value / total }))
                    : [shares[0] with { Value = 1 }]
            );
        }

        return parents;
    }

    /// <summary>The rim chooses first, so that it stays a rim.</summary>
    private static int[] CoarseNumbers(SurfaceGraph graph, double size)
    {
        var numbers = new int[graph.Nodes.Length];
        Array.Fill(numbers, Undecided);
        int count = 0;
        foreach (bool onRim in (bool[])[true, false])
        {
            for (int node = 0; node < numbers.Length; node++)
            {
                if (numbers[node] != Undecided || graph.Nodes[node].OnRim != onRim)
                {
                    continue;
                }

                numbers[node] = count++;
                foreach (var (other, _) in graph.Nodes[node].Size < size ? graph.Neighbours[node] : [])
                {
                    if (numbers[other] == Undecided && graph.Nodes[other].Size < size)
                    {
                        numbers[other] = Merged;
                    }
                }
            }
        }

        return numbers;
    }
}
