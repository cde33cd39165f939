using AbemCluster.Equations;
using AbemCluster.Geometry;
using AbemCluster.Hardware;

namespace AbemCluster.Division;

/// <summary>A problem on what one patch holds of its mesh.</summary>
/// <param name="Piece">What the patch was given.</param>
/// <param name="Formulation">The equation on the local mesh.</param>
/// <param name="Mesh">The own cells and the halo.</param>
/// <param name="IsWhole">Whether every patch holds the whole mesh.</param>
internal sealed record PatchProblem(ProblemPiece Piece, Formulation Formulation, PatchMesh Mesh, bool IsWhole)
{
    /// <summary>The local nodal values of some solutions, from their values on each patch's own cells.</summary>
    public async Task<Complex[][]> NodalAsync(Complex[][] own)
    {
        var (nodes, nodal) = (await WorkerPool.RunAsync(() => Formulation.Nodes), new Complex[own.Length][]);
        for (int index = 0; index < own.Length; index++)
        {
            nodal[index] = await nodes.NodalAsync(own[index], Mesh);
        }

        return nodal;
    }

    /// <summary>The way back.</summary>
    public Complex[][] OnOwnCells(params Complex[][] nodal) =>
        Array.ConvertAll(nodal, values => Formulation.Nodes.OnCells(values, Mesh.OwnElements));
}
