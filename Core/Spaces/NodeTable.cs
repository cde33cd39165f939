using System.Runtime.CompilerServices;
using AbemCluster.Geometry;
using AbemCluster.Integration;

namespace AbemCluster.Spaces;

/// <summary>
/// The nodes of each element, for some layers whose nodal values follow each other. It takes a function between its
/// nodal values and its values cell by cell. Those need no common numbers of the nodes, so they can pass between meshes
/// that hold different parts of a surface. Any values after the nodal ones follow the cells' values too.
/// </summary>
internal sealed class NodeTable
{
    private readonly int[] nodes;

    public NodeTable(Mesh mesh, params (Layer Layer, Shape Shape)[] layers)
    {
        Width = layers.Sum(layer => layer.Shape.Count);
        nodes = new int[Width * mesh.ElementCount];
        int first = 0;
        foreach (var (layer, shape) in layers)
        {
            int[] own =
                layer == Layer.Double ? ContinuousSpace.Nodes(mesh, shape) : DiscontinuousSpace.Nodes(mesh, shape);
            for (int place = 0, count = shape.Count; place < own.Length; place++)
            {
                nodes[(place / count * Width) + first + (place % count)] = Count + own[place];
            }

            (first, Count) = (first + shape.Count, Count + (own is [] ? 0 : own.Max() + 1));
        }
    }

    /// <summary>The number of nodes on an element.</summary>
    public int Width { get; }

    public int Count { get; }

    public ReadOnlySpan<int> On(int element) => nodes.AsSpan(element * Width, Width);

    /// <summary>
    /// Calls use(node, unknown) for each function of each element that has an unknown in the layers' basis.
    /// </summary>
    public void ForEachUnknown(Basis basis, Action<int, int> use)
    {
        Space[] parts = basis.Parts;
        for (int element = 0, place = 0; place < nodes.Length; element++)
        {
            foreach (var part in parts)
            {
                for (int function = 0, count = part.Shape.Count; function < count; function++, place++)
                {
                    if (part.Unknown(element, function) is var unknown and not Space.NoUnknown)
                    {
                        use(nodes[place], unknown);
                    }
                }
            }
        }
    }

    /// <summary>A function's values on some elements.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public Complex[] OnCells(Complex[] nodal, ReadOnlySpan<int> elements)
    {
        var (values, next) = (new Complex[(elements.Length * Width) + nodal.Length - Count], 0);
        foreach (int element in elements)
        {
            foreach (int node in On(element))
            {
                values[next++] = nodal[node];
            }
        }

        nodal.AsSpan(Count).CopyTo(values.AsSpan(next));
        return values;
    }

    /// <summary>Sets a function's nodal values from its values on some elements. It is made if there is none.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public Complex[] Nodal(ReadOnlySpan<Complex> values, ReadOnlySpan<int> elements, Complex[]? nodal = null)
    {
        nodal ??= new Complex[Count + values.Length - (elements.Length * Width)];
        int next = 0;
        foreach (int element in elements)
        {
            foreach (int node in On(element))
            {
                nodal[node] = values[next++];
            }
        }

        values[next..].CopyTo(nodal.AsSpan(Count));
        return nodal;
    }

    /// <summary>A function's nodal values on a patch's local mesh, from each patch's values on its own cells.</summary>
    public async Task<Complex[]> NodalAsync(Complex[] own, PatchMesh mesh)
    {
        int length = mesh.Own.Length * Width;
        Complex[] values = await mesh.WithHaloAsync<Complex>(own.AsMemory(0, length), Width);
        return Nodal(own.Length > length ? [.. values, .. own[length..]] : values, mesh.Mesh.ElementsInSpatialOrder);
    }
}
