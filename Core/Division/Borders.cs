using AbemCluster.Geometry;
using AbemCluster.Parallel;

namespace AbemCluster.Division;

/// <summary>
/// The sides of an <see cref="ElementRun"/> whose opposites lie on other patches. All patches call each task together.
/// </summary>
internal sealed class Borders
{
    private readonly Halo halo;
    private readonly Dictionary<int, int> ranks;

    /// <param name="met">Each side with the rank across it. Both patches list their common edges in one order.</param>
    /// <param name="patches">The patches.</param>
    private Borders((int Side, int Rank)[] met, Collectives patches)
    {
        (Sides, ranks) = (Array.ConvertAll(met, one => one.Side), met.ToDictionary());
        HaloLink[] links =
        [
            .. met.Index()
                .GroupBy(one => one.Item.Rank, one => one.Index, (rank, places) => new HaloLink(rank, [.. places])),
        ];
        halo = new(patches, links, links);
    }

    public int[] Sides { get; }

    /// <summary>
    /// Each side that has no opposite here goes to a patch that its vertices name, where it meets any other on its
    /// edge. So no patch has to know where the others' elements lie.
    /// </summary>
    /// <param name="mesh">The run.</param>
    /// <param name="vertices">The number of each of its vertices in the whole mesh.</param>
    /// <param name="patches">The patches.</param>
    public static async Task<Borders> OfAsync(Mesh mesh, int[] vertices, Collectives patches)
    {
        var open = await patches.AllToAllAsync(mesh.Edges.RimSides.Select(Open), side => side.Low % patches.Size);
        var opposites =
            from sides in open.SelectMany(list => list).GroupBy(side => (side.Low, side.High))
            from side in sides
            from other in sides
            where other.Rank != side.Rank
            select (Own: side, Across: other.Rank);
        var met = await patches.AllToAllAsync(opposites, one => one.Own.Rank);
        return new(
            [.. from list in met from one in list orderby one.Own.Low, one.Own.High select (one.Own.Side, one.Across)],
            patches
        );

        OpenSide Open(int side)
        {
            var (low, high) = mesh.Edges.Ends(mesh.Edges.EdgeOf(side));
            return new(vertices[low], vertices[high], side, patches.Rank);
        }
    }

    public bool Has(int side) => ranks.ContainsKey(side);

    public int RankAcross(int side) => ranks[side];

    /// <summary>For each of the <see cref="Sides"/>, the value that its opposite has.</summary>
    public async Task<Dictionary<int, T>> AcrossAsync<T>(Func<int, T> ofSide)
        where T : unmanaged => Sides.Zip(await AcrossAsync([.. Sides.Select(ofSide)], width: 1)).ToDictionary();

    /// <summary>The same with a few values for each side in turn.</summary>
    public async Task<T[]> AcrossAsync<T>(T[] own, int width)
        where T : unmanaged
    {
        var across = new T[own.Length];
        await halo.SendAsync(own, across, width);
        return across;
    }

    private readonly record struct OpenSide(int Low, int High, int Side, int Rank);
}
