using System.Runtime.CompilerServices;
using AbemCluster.Division;
using AbemCluster.Equations;
using AbemCluster.Hardware;
using AbemCluster.Spaces;

namespace AbemCluster.Estimation;

/// <summary>Fits the coarse space of a <see cref="MeshPair"/> to functions of the fine one, by least squares.</summary>
internal sealed class CoarseFit
{
    /// <summary>
    /// The relative tolerance of the fit by conjugate gradients, whose number of steps does not grow with the mesh.
    /// </summary>
    private const double Tolerance = 1e-7;
    private const int MostSteps = 200;

    private readonly MeshPair pair;
    private readonly PatchSpace space;
    private readonly NodeTable coarseNodes;
    private readonly bool isWhole;
    private readonly SeamConstraints? seams;

    /// <summary>
    /// For each coarse node, one over the number of its elements; 0 if it has no unknown, as on a rim.
    /// </summary>
    private readonly double[] shares;

    /// <summary>The node of each fine unknown.</summary>
    private readonly int[] nodes;

    public CoarseFit(MeshPair pair, PatchProblem fine, PatchSpace space)
    {
        var coarse = Formulation.For(pair.Coarse.Problem);
        (this.pair, this.space, coarseNodes, isWhole) = (pair, space, coarse.Nodes, fine.IsWhole);
        (Prolongation, shares, nodes) = (
            coarse.Space.Prolongation(pair.Uniform),
            new double[coarseNodes.Count],
            new int[space.Basis.Count]
        );
        seams = SeamConstraints.Of(coarse.Space);
        coarseNodes.ForEachUnknown(coarse.Space, (node, _) => shares[node]++);
        shares = Array.ConvertAll(shares, count => count > 0 ? 1 / count : 0);
        fine.Formulation.Nodes.ForEachUnknown(space.Basis, (node, unknown) => nodes[unknown] = node);
    }

    public SparseRows Prolongation { get; }

    /// <summary>
    /// The part of a fine function that the coarse space lacks: the residual of its fit. All patches call this.
    /// </summary>
    public async Task<Complex[]> DetailAsync(Complex[] nodal)
    {
        Complex[] detail = nodal[..Prolongation.Count],
            fine = new Complex[detail.Length],
            gradient = new Complex[Prolongation.ColumnCount],
            local = isWhole ? [] : new Complex[nodes.Length];
        double size = await GradientAsync(detail, gradient),
            enough = Tolerance * Tolerance * size;
        Complex[] direction = [.. gradient];
        for (int step = 0; step < MostSteps && size > enough; step++)
        {
            await WorkerPool.RunAsync(() => Prolongation.Times(direction, fine));
            await (isWhole ? Task.CompletedTask : CompleteAsync(fine, local));
            double square = await space.Partition.SumAsync(run => Square(fine, run));
            ComplexVectors.AddMultiple(detail, -size / square, fine);
            double before = size;
            size = await GradientAsync(detail, gradient);
            ComplexVectors.Scale(direction, size / before);
            ComplexVectors.Add(direction, gradient);
        }

        return detail;
    }

    /// <summary>
    /// Sets the gradient of the misfit, which is right on the parents of the own cells, and returns its squared norm.
    /// </summary>
    private async Task<double> GradientAsync(Complex[] detail, Complex[] gradient)
    {
        await WorkerPool.RunAsync(() => Prolongation.TransposeTimes(detail, gradient));
        for (int node = 0; node < gradient.Length; node++)
        {
            gradient[node] = shares[node] > 0 ? gradient[node] : default;
        }

        seams?.ProjectNodal(gradient);
        return await pair.SumAsync(OnElement);

        double OnElement(int element)
        {
            double sum = 0;
            foreach (int node in coarseNodes.On(element))
            {
                sum += shares[node] * ComplexVectors.Square(gradient[node]);
            }

            return sum;
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private double Square(Complex[] nodal, Range run)
    {
        double sum = 0;
        foreach (int unknown in space.Own.AsSpan(run))
        {
            sum += ComplexVectors.Square(nodal[nodes[unknown]]);
        }

        return sum;
    }

    /// <summary>Gives the halo's nodes the values that they have on their own patches.</summary>
    /// <param name="nodal">A fine function.</param>
    /// <param name="local">Room for a local vector.</param>
    private async Task CompleteAsync(Complex[] nodal, Complex[] local)
    {
        Array.ForEach(space.Own, unknown => local[unknown] = nodal[nodes[unknown]]);
        await space.CompleteAsync(local);
        for (int unknown = 0; unknown < local.Length; unknown++)
        {
            nodal[nodes[unknown]] = local[unknown];
        }
    }
}
