using System.Runtime.CompilerServices;

namespace AbemCluster.Summation.Multipole;

/// <summary>Polynomial interpolation through a few nodes.</summary>
internal sealed class LagrangeStencil(double[] nodes)
{
    private readonly double[] factors = Array.ConvertAll(nodes, node =>
        1 / nodes.Where(other => other != node).Aggregate(1.0, (product, other) => product * (node - other))
    );

    public int Width => nodes.Length;

    /// <summary>On the whole numbers around the interval from 0 to 1. The width is even.</summary>
    public static LagrangeStencil Even(int width) =>
        new([.. Enumerable.Range(1 - (width / 2), width).Select(node => (double)node)]);

    /// <summary>The weight of each node's value in the value at x.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Weights(double x, Span<double> weights)
    {
        double before = 1,
            after = 1;
        for (int i = 0; i < nodes.Length; before *= x - nodes[i++])
        {
            weights[i] = factors[i] * before;
        }

        for (int i = nodes.Length - 1; i >= 0; after *= x - nodes[i--])
        {
            weights[i] *= after;
        }
    }
}
