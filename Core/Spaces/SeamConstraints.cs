using AbemCluster.Geometry;
using AbemCluster.Parallel;

namespace AbemCluster.Spaces;

/// <summary>
/// The conditions on a double layer where sheets meet. Its density is a jump of the field, and the jumps on the way
/// round a seam add up to 0. The orthogonal projection P of nodal values imposes that. A matrix A on the sheets' own
/// nodes then acts as P^T A P.
/// </summary>
internal sealed class SeamConstraints
{
    private readonly Space space;

    /// <summary>An orthonormal basis of what P removes.</summary>
    private readonly List<SparseEntry[]> normals = [];

    private SeamConstraints(Space space)
    {
        (this.space, var mesh) = (space, space.Mesh);
        var atNodes = new Dictionary<int, List<SparseEntry[]>>();
        foreach (int[] sides in mesh.Edges.Seams.Where(sides => !IsFree(mesh, sides[0])).OrderBy(sides => sides[0]))
        {
            int[][] nodes = Array.ConvertAll(sides, side => ContinuousSpace.NodesOnSide(mesh, space.Shape, side));
            for (int place = 0; place < nodes[0].Length; place++)
            {
                Add(sides.Zip(nodes, (side, own) => new SparseEntry(own[place], Sense(mesh, side))), atNodes);
            }
        }
    }

    /// <summary>Null if the basis has no double layer on a seam.</summary>
    public static SeamConstraints? Of(Basis basis) =>
        basis.Mesh.Scene.IsIndivisible
        && basis.Parts[0] is { Layer: Layer.Double } part
        && new SeamConstraints(part) is { normals.Count: > 0 } found
            ? found
            : null;

    /// <summary>Whether a side lies in a plane whose even images meet any condition by themselves.</summary>
    public static bool IsFree(Mesh mesh, int side) =>
        (mesh.Mirrors.HoldingSide(mesh, side) & ~mesh.Mirrors.SoftPlanes) != 0;

    /// <summary>Applies P to nodal values, in place.</summary>
    public void ProjectNodal(Complex[] nodal) => Project(nodal, node => (node, 1));

    /// <summary>P on the coefficients of a function.</summary>
    public Complex[] Project(Complex[] coefficients) =>
        Project([.. coefficients], node => (space.UnknownOf(node), space.Scales[space.UnknownOf(node)]));

    /// <summary>P^T on integrals against the basis.</summary>
    public Complex[] ProjectIntegrals(Complex[] integrals) =>
        Project([.. integrals], node => (space.UnknownOf(node), 1 / space.Scales[space.UnknownOf(node)]));

    /// <summary>P^T A P. Every patch holds the whole mesh.</summary>
    public SliceMap Matrix(SliceMap matrix, PatchSpace patch) => Between(Project, matrix, ProjectIntegrals, patch);

    /// <summary>P B P^T.</summary>
    public SliceMap Preconditioner(SliceMap inverse, PatchSpace patch) =>
        Between(ProjectIntegrals, inverse, Project, patch);

    private static SliceMap Between(
        Func<Complex[], Complex[]> first,
        SliceMap map,
        Func<Complex[], Complex[]> last,
        PatchSpace patch
    ) =>
        async slice =>
            patch.Slice(last(await patch.LocalAsync(await map(patch.Slice(first(await patch.LocalAsync(slice)))))));

    /// <summary>1 if a side runs to its higher vertex, or is the end of a segment; else -1.</summary>
    private static int Sense(Mesh mesh, int side) =>
        (mesh.Dimension == 2 ? side % 2 == 1 : mesh.AllCorners[side] < mesh.AllCorners[mesh.Edges.End(side)]) ? 1 : -1;

    /// <summary>Adds a condition by Gram-Schmidt, unless it follows from the earlier ones at its nodes.</summary>
    private void Add(IEnumerable<SparseEntry> terms, Dictionary<int, List<SparseEntry[]>> atNodes)
    {
        var row = terms
            .Where(term => space.UnknownOf(term.Column) != Space.NoUnknown)
            .AggregateBy(term => term.Column, 0.0, (sum, term) => sum + term.Value)
            .ToDictionary();
        foreach (var earlier in row.Keys.SelectMany(node => atNodes.GetValueOrDefault(node, [])).Distinct().ToArray())
        {
            double share = earlier.Sum(entry => entry.Value * row.GetValueOrDefault(entry.Column));
            Array.ForEach(earlier, entry =>
                row[entry.Column] = row.GetValueOrDefault(entry.Column) - (share * entry.Value)
            );
        }

        if (Math.Sqrt(row.Values.Sum(value => value * value)) is > 1e-6 and var norm)
        {
            SparseEntry[] normal = [.. row.Select(entry => new SparseEntry(entry.Key, entry.Value / norm))];
            normals.Add(normal);
            Array.ForEach(normal, entry =>
                atNodes[entry.Column] = [.. atNodes.GetValueOrDefault(entry.Column, []), normal]
            );
        }
    }

    /// <param name="values">They are changed, and returned.</param>
    /// <param name="locate">A node's place among them, and the factor that gives its nodal value.</param>
    private Complex[] Project(Complex[] values, Func<int, (int Place, double Factor)> locate)
    {
        foreach (var normal in normals)
        {
            Complex excess = 0;
            foreach (var (node, weight) in normal)
            {
                var (place, factor) = locate(node);
                excess += weight * factor * values[place];
            }

            foreach (var (node, weight) in normal)
            {
                var (place, factor) = locate(node);
                values[place] -= weight / factor * excess;
            }
        }

        return values;
    }
}
