using AbemCluster.Division;
using AbemCluster.Equations;
using AbemCluster.Geometry;
using AbemCluster.Hardware;
using AbemCluster.Problems;

namespace AbemCluster.Estimation;

/// <summary>What a son knows of its parent. Numbers are those of the whole meshes.</summary>
/// <param name="Parent">The parent.</param>
/// <param name="A">The ends of the coarse edge that the son's first corner halves, if that vertex is new.</param>
/// <param name="B">The same for its second corner.</param>
/// <param name="C">The same for its last.</param>
/// <param name="Indicator">The parent's eta(T)^2.</param>
/// <param name="IsSmooth">Its <see cref="MeshPair.IsSmooth"/>.</param>
internal readonly record struct SonRecord(
    ElementRecord Parent,
    (int, int) A,
    (int, int) B,
    (int, int) C,
    double Indicator,
    bool IsSmooth
);

/// <summary>What a patch is given of a solved mesh whose uniform refinement it has a piece of.</summary>
/// <param name="Sons">One for each of its own cells.</param>
/// <param name="Densities">For each excitation, the coarse solution on the parent of each.</param>
internal sealed record CoarsePiece(SonRecord[] Sons, Complex[][] Densities)
{
    /// <summary>From some fine elements to their piece.</summary>
    public static Func<int[], CoarsePiece> Of(SolvedLevel coarse, Refinement uniform)
    {
        var (problem, mesh) = (coarse.Problem, coarse.Problem.Mesh);
        var (nodes, cells) = (Formulation.For(problem).Nodes, Indexing.Inverse(mesh.ElementsInSpatialOrder));
        bool[] isSmooth = problem.RefinesRegularly ? SingularEdges.FarFrom(problem) : new bool[mesh.ElementCount];
        return sons =>
        {
            int[] parents = Array.ConvertAll(sons, son => uniform.Parents[son]);
            return new(
                [.. sons.Zip(parents, Record)],
                Array.ConvertAll(coarse.Densities, nodal => nodes.OnCells(nodal, parents))
            );
        };

        SonRecord Record(int son, int parent) =>
            new(
                ElementRecord.Of(problem, parent, cells[parent]),
                Edge(son, 0),
                Edge(son, 1),
                Edge(son, mesh.Dimension - 1),
                coarse.Indicators[parent],
                isSmooth[parent]
            );

        (int, int) Edge(int son, int corner) =>
            uniform.Mesh.Corners(son)[corner] - mesh.Positions.Length is var added and >= 0
                ? uniform.HalvedEdges[added]
                : default;
    }

    /// <summary>
    /// The parents of a patch's local elements as a solved mesh, and its refinement to those. The halo must hold whole
    /// families. All patches call this.
    /// </summary>
    public async Task<(SolvedLevel Coarse, Refinement Uniform, bool[] IsSmooth)> AroundAsync(PatchProblem fine)
    {
        SonRecord[] sons = await fine.Mesh.OnElementsAsync<SonRecord>(Sons);
        var (problem, uniform, ofParents) = await WorkerPool.RunAsync(() => Parents(fine, sons));
        var (nodes, densities) = (Formulation.For(problem).Nodes, new Complex[Densities.Length][]);
        for (int excitation = 0; excitation < densities.Length; excitation++)
        {
            var own = Densities[excitation].AsMemory(0, Sons.Length * nodes.Width);
            densities[excitation] = nodes.Nodal(
                await fine.Mesh.OnElementsAsync<Complex>(own, nodes.Width),
                uniform.Parents
            );
        }

        return (
            new(problem, densities, Array.ConvertAll(ofParents, son => son.Indicator)),
            uniform,
            Array.ConvertAll(ofParents, son => son.IsSmooth)
        );
    }

    /// <summary>Also gives one son of each parent.</summary>
    private static (ScatteringProblem, Refinement, SonRecord[]) Parents(PatchProblem fine, SonRecord[] sons)
    {
        var (mesh, outline) = (fine.Mesh.Mesh, fine.Piece.Outline);
        SonRecord[] ofParents = [.. sons.DistinctBy(son => son.Parent.Element).OrderBy(son => son.Parent.Element)];
        int[] numbers = Array.ConvertAll(ofParents, son => son.Parent.Element);
        var (problem, vertices) = (
            outline with
            {
                Scene = outline.Scene with { Elements = outline.Scene.Elements / mesh.Sons },
            }
        ).On([.. ofParents.Select(son => son.Parent).OrderBy(parent => parent.Cell)]);
        var halved = new (int, int)[mesh.Positions.Length - vertices.Length];
        foreach (var (element, son) in sons.Index())
        {
            for (int corner = 0; corner < mesh.Dimension; corner++)
            {
                if (mesh.Corners(element)[corner] - vertices.Length is var added and >= 0)
                {
                    var (low, high) =
                        corner == 0 ? son.A
                        : corner == 1 ? son.B
                        : son.C;
                    halved[added] = (Array.BinarySearch(vertices, low), Array.BinarySearch(vertices, high));
                }
            }
        }

        return (
            problem,
            new(mesh, Array.ConvertAll(sons, son => Array.BinarySearch(numbers, son.Parent.Element)), halved),
            ofParents
        );
    }
}
