using AbemCluster.Division;
using AbemCluster.Equations;
using AbemCluster.Geometry;
using AbemCluster.Hardware;
using AbemCluster.Parallel;
using AbemCluster.Problems;

namespace AbemCluster.Estimation;

/// <summary>What a son knows of its parent. Numbers are those of the whole meshes.</summary>
/// <param name="Parent">The parent.</param>
/// <param name="Indicator">The parent's eta(T)^2.</param>
/// <param name="IsSmooth">Its <see cref="MeshPair.IsSmooth"/>.</param>
internal readonly record struct SonRecord(ElementRecord Parent, double Indicator, bool IsSmooth)
{
    /// <summary>For each corner of the son, the ends of the coarse edge that it halves, if its vertex is new.</summary>
    public ((int, int) A, (int, int) B, (int, int) C) Halved { get; init; }
}

/// <summary>What a patch knows of a solved mesh whose uniform refinement it has a piece of.</summary>
/// <param name="Sons">One for each of its own cells.</param>
/// <param name="Densities">For each excitation, the coarse solution on the parent of each.</param>
internal sealed record CoarsePiece(SonRecord[] Sons, Complex[][] Densities)
{
    /// <summary>Fetches the parents of a patch's own cells. All patches call this.</summary>
    /// <param name="coarse">This patch's slice of the solved mesh, with its solutions and indicators.</param>
    /// <param name="sons">The cells.</param>
    /// <param name="patches">The patches.</param>
    public static async Task<CoarsePiece> OfAsync(MeshSlice coarse, ElementRecord[] sons, Collectives patches)
    {
        var run = await coarse.ToRunAsync(patches);
        var (mesh, cells, indicators) = (run.Mesh, await RunCells.CellsOfAsync(run), coarse.Values[0].ToArray());
        bool[] isSmooth = run.Problem.RefinesRegularly ? await run.FarFromSingularEdgesAsync() : new bool[cells.Length];
        var scatter = await Scatter.CreateAsync(
            patches,
            cells.Length,
            Array.ConvertAll(sons, son => son.Element / mesh.Sons)
        );
        var parents = await scatter.FetchAsync(Array.ConvertAll(run.Elements, OfParent));
        Complex[][] densities = await run.Nodes.FetchAsync(coarse.Solutions);
        for (int excitation = 0; excitation < densities.Length; excitation++)
        {
            densities[excitation] = await scatter.FetchAsync(densities[excitation], run.Nodes.Width);
        }

        return new([.. parents.Zip(sons, OfSon)], densities);

        SonRecord OfParent(int element) =>
            new(run.Record(element) with { Cell = cells[element] }, indicators[element], isSmooth[element]);

        SonRecord OfSon(SonRecord known, ElementRecord son) =>
            known with
            {
                Halved = (Halved(known.Parent, son.A), Halved(known.Parent, son.B), Halved(known.Parent, son.C)),
            };

        // A uniform step numbers its new vertices as the edges are numbered.
        (int, int) Halved(ElementRecord parent, Corner corner)
        {
            int edge = corner.Vertex - run.Counts.Vertices,
                side = mesh.Dimension == 2 || parent.A.Edge == edge ? 0
                : parent.B.Edge == edge ? 1
                : 2;
            var (from, to) = (parent[side].Vertex, parent[(side + 1) % 3].Vertex);
            return edge < 0 ? default : (Math.Min(from, to), Math.Max(from, to));
        }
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
            densities[excitation] = nodes.Nodal(
                await fine.Mesh.OnElementsAsync<Complex>(Densities[excitation], nodes.Width),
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
                        corner == 0 ? son.Halved.A
                        : corner == 1 ? son.Halved.B
                        : son.Halved.C;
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
