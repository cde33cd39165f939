using AbemCluster.Equations;
using AbemCluster.Geometry;
using AbemCluster.Parallel;
using AbemCluster.Problems;

namespace AbemCluster.Division;

/// <summary>Cuts a problem and its solutions into the pieces that patches get, and joins what they send back.</summary>
internal sealed class DividedProblem
{
    private readonly Formulation formulation;
    private readonly ProblemOutline outline;
    private readonly Range[] tiles;
    private readonly double[] costs;
    private readonly int[]? parents;

    /// <param name="formulation">The equation on the whole mesh.</param>
    /// <param name="parents">
    /// If the sons of each coarse element are to stay together in halos, each element's parent.
    /// </param>
    public DividedProblem(Formulation formulation, int[]? parents = null)
    {
        (this.formulation, this.parents, outline) = (formulation, parents, ProblemOutline.Of(formulation.Problem));
        tiles = PatchMesh.TilesOf(Mesh, formulation.Densities.Sum(density => density.Shape.Count));
        costs = Array.ConvertAll(tiles, tile => (double)tile.Length);
    }

    public Range[] Tiles => tiles;

    private Mesh Mesh => formulation.Problem.Mesh;

    /// <summary>For each cell.</summary>
    private Extent[] Extents => field ??= MeasureExtents();

    public int[] ElementsOf(Part part) => Mesh.ElementsInSpatialOrder[CellsOf(part)];

    public ProblemPiece PieceOf(Part part)
    {
        Range cells = CellsOf(part);
        return new(
            outline,
            Records(cells.Indices()),
            cells.Length == Mesh.ElementCount ? [] : Extents[cells],
            Array.ConvertAll(tiles[part.Of(costs)], tile => tile.Length)
        );
    }

    /// <summary>Some solutions' values on a patch's cells.</summary>
    public Complex[][] Cut(Complex[][] nodal, Part part)
    {
        int[] elements = ElementsOf(part);
        return Array.ConvertAll(nodal, values => formulation.Nodes.OnCells(values, elements));
    }

    /// <summary>A solution's nodal values, from its values on the cells of each patch in turn.</summary>
    public Complex[] Join(IEnumerable<(int Cells, Complex[] Values)> pieces)
    {
        var (nodal, end) = (default(Complex[]), 0);
        foreach (var (cells, values) in pieces)
        {
            nodal = formulation.Nodes.Nodal(values, Mesh.ElementsInSpatialOrder.AsSpan(end..(end += cells)), nodal);
        }

        return nodal!;
    }

    /// <summary>For each of some tiles, the problem on it and its halo, and where it lies among those cells.</summary>
    public IEnumerable<(ScatteringProblem Problem, Range Tile)> Around(Range[] some, NearZone zone)
    {
        var (near, touching) = (new HaloSearch(Extents, zone), new HaloSearch(Extents, NearZone.Touching));
        foreach (var tile in some)
        {
            int[] cells = touching.Near(near.Near(Extents[tile]).Select(cell => Extents[cell]));
            int first = Array.BinarySearch(cells, tile.Start.Value);
            yield return (outline.On(Records(cells)).Problem, first..(first + tile.Length));
        }
    }

    private Range CellsOf(Part part) => tiles[part.Of(costs)] is [var first, ..] own ? first.Start..own[^1].End : 0..0;

    private ElementRecord[] Records(int[] cells) =>
        Array.ConvertAll(cells, cell => ElementRecord.Of(formulation.Problem, Mesh.ElementsInSpatialOrder[cell], cell));

    private Extent[] MeasureExtents()
    {
        var ofFamilies = new Extent?[Mesh.ElementCount];
        foreach (var (element, simplex) in Mesh.Elements.Index())
        {
            Box box = simplex.Bounds.Union(Mesh.Map.Bounds(simplex));
            ref var family = ref ofFamilies[parents?[element] ?? element];
            family = new(family?.Box.Union(box) ?? box, Math.Max(family?.Radius ?? 0, simplex.Radius));
        }

        return Array.ConvertAll(Mesh.ElementsInSpatialOrder, element =>
            ofFamilies[parents?[element] ?? element]!.Value
        );
    }
}
