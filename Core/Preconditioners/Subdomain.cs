using AbemCluster.Geometry;
using AbemCluster.Spaces;

namespace AbemCluster.Preconditioners;

/// <summary>The unknowns of a few cells, and of the cells that share an edge with them.</summary>
/// <param name="Unknowns">Its own come first: those that no earlier cell has.</param>
/// <param name="Rows">The number of its own.</param>
internal readonly record struct Subdomain(int[] Unknowns, int Rows)
{
    /// <summary>The subdomains of a run of cells, which must begin and end at a cut of their spatial order.</summary>
    public static Subdomain[] Of(Basis space, Range cells)
    {
        var (mesh, parts, order) = (space.Mesh, space.Parts, space.Mesh.ElementsInSpatialOrder);

        // Each has 50 to 100 unknowns. Larger ones save hardly any iterations.
        int functions = parts.Sum(part => part.Shape.Count),
            size = functions > 15 ? 1
            : functions > 4 ? 4
            : 16;
        var (taken, listed, unknowns) = (new bool[space.Count], new HashSet<int>(), new List<int>());
        Array.ForEach(order[..cells.Start], element => Add(element, takes: true));
        return [.. cells.Pieces(size).Select(core => Around(order[core])).Where(subdomain => subdomain.Rows > 0)];

        Subdomain Around(int[] core)
        {
            listed.Clear();
            unknowns.Clear();
            Array.ForEach(core, element => Add(element, takes: true));
            int rows = unknowns.Count;
            listed.UnionWith(unknowns);
            Array.ForEach(core, element => Add(element, takes: false));
            foreach (int side in core.SelectMany(mesh.Edges.SidesOf).Select(mesh.Edges.Opposite))
            {
                if (side != EdgeTable.NoSide)
                {
                    Add(mesh.Edges.ElementOf(side), takes: false);
                }
            }

            return new([.. unknowns], rows);
        }

        void Add(int element, bool takes)
        {
            foreach (var part in parts)
            {
                for (int function = 0; function < part.Shape.Count; function++)
                {
                    if (
                        part.Unknown(element, function) is var unknown and not Space.NoUnknown
                        && (takes ? !taken[unknown] : listed.Add(unknown))
                    )
                    {
                        taken[unknown] |= takes;
                        unknowns.Add(unknown);
                    }
                }
            }
        }
    }
}
