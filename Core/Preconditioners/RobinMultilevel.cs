using AbemCluster.Integration;
using AbemCluster.Spaces;

namespace AbemCluster.Preconditioners;

/// <summary>
/// For 1 / (L + y), where L is the root of -Laplace - k^2. On a flat surface, that gives the u with d_n u - y u = -f.
/// Each level's hats pass the waves up to a number of about 1 / size, so they are weighted with what the symbol gains
/// from there to the next level.
/// </summary>
/// <param name="space">A continuous space.</param>
/// <param name="wavenumber">k.</param>
/// <param name="shiftOn">y on an element.</param>
/// <param name="isOutside">Whether the field lies around the body, where even a constant has a slope.</param>
internal sealed class RobinMultilevel(Space space, double wavenumber, Func<int, Complex> shiftOn, bool isOutside)
    : HatMultilevel(space, wavenumber)
{
    /// <summary>Keeps the root from vanishing on waves that graze the surface.</summary>
    private const double Damping = 0.28;

    private const double FinestWeight = 2;

    /// <summary>The wave number that a level passes, times its size.</summary>
    private readonly double passband = isOutside ? 1.5 : 2.8;

    /// <summary>y at the nodes of the level in hand.</summary>
    private Complex[] shifts = [];

    protected override void WeighFinest(Level level)
    {
        var (mesh, nodes) = (Space.Mesh, level.Graph.Nodes);
        shifts = new Complex[nodes.Length];
        for (int corner = 0; corner < mesh.AllCorners.Length; corner++)
        {
            var (vertex, element) = (mesh.Fans.OfCorners[corner], corner / mesh.Dimension);
            shifts[vertex] += mesh.Areas[element] / mesh.Dimension / nodes[vertex].Area * shiftOn(element);
        }

        if (Space.Shape != Shape.Affine)
        {
            WeighModes(0, (element, root) => 1 / (root + shiftOn(element)));
            return;
        }

        foreach (var (vertex, node) in nodes.Index().Where(node => !node.Item.OnRim))
        {
            // A basis function has about unit energy, whatever the shapes of its elements.
            Sum.Weigh(Space.UnknownOf(vertex), FinestWeight * passband / node.Size * Symbol(vertex, node.Size));
        }
    }

    protected override void Weigh(Level level, double[] parentSizes)
    {
        foreach (var (index, node) in level.Graph.Nodes.Index())
        {
            if (!node.OnRim && parentSizes[index] > node.Size)
            {
                Sum.Weigh(
                    level.Functions[index],
                    node.Area * (Symbol(index, parentSizes[index]) - Symbol(index, node.Size))
                );
            }
        }
    }

    protected override void WeighRoot(Level level, int node)
    {
        var root = level.Graph.Nodes[node];
        Complex ofConstant = new(isOutside ? 2 / root.Size : 0, -Wavenumber);
        Sum.Weigh(level.Functions[node], root.Area * ((1 / (ofConstant + shifts[node])) - Symbol(node, root.Size)));
    }

    protected override void Merge(SurfaceGraph fine, SurfaceGraph coarse, SparseRows children)
    {
        Complex[] weighted = children.Times([.. shifts.Zip(fine.Nodes, (shift, node) => node.Area * shift)]);
        shifts = [.. weighted.Zip(coarse.Nodes, (sum, node) => sum / node.Area)];
    }

    private Complex Symbol(int node, double size)
    {
        double xi = passband / size;
        var damped = new Complex(Wavenumber, Damping * Math.Abs(Wavenumber));
        return 1 / (Complex.Sqrt((xi * xi) - (damped * damped)) + shifts[node]);
    }
}
