using AbemCluster.Geometry;
using AbemCluster.Spaces;

namespace AbemCluster.Preconditioners;

/// <summary>The unknowns of a few cells, and of the cells that share an edge with them.</summary>
/// <param name="Unknowns">Its own come first: those that no earlier cell has.</param>
/// <param name="Places">Where its own lie in the patch's slice.</param>
internal readonly record struct Subdomain(int[] Unknowns, Range Places)
{
    public int Rows => Places.Length;

    /// <summary>The subdomains of a patch's own cells.</summary>
    public static Subdomain[] Of(PatchSpace space)
    {
        var (edges, order) = (space.Mesh.Mesh.Edges, space.Mesh.Mesh.ElementsInSpatialOrder);
        int[] cellOf = Indexing.Inverse(order);

        // Each has 50 to 100 unknowns. Larger ones save hardly any iterations.
        int size =
            space.Functions > 15 ? 1
            : space.Functions > 4 ? 4
            : 16;
        return
        [
            .. space
                .Mesh.Tiles.SelectMany(tile => tile.Pieces(size))
                .Select(Around)
                .Where(subdomain => subdomain.Rows > 0),
        ];

        Subdomain Around(Range core)
        {
            var neighbours =
                from side in order[core].SelectMany(edges.SidesOf).Select(edges.Opposite)
                where side != EdgeTable.NoSide
                select cellOf[edges.ElementOf(side)];
            List<int> unknowns = [.. space.Own[space.PlacesOn(core)]];
            foreach (int cell in core.Indices().Concat(neighbours))
            {
                for (int function = 0; function < space.Functions; function++)
                {
                    if (
                        space.Unknown(cell, function) is var unknown and not Space.NoUnknown
                        && !unknowns.Contains(unknown)
                    )
                    {
                        unknowns.Add(unknown);
                    }
                }
            }

            return new([.. unknowns], space.PlacesOn(core));
        }
    }
}
