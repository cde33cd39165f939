using AbemCluster.Division;
using AbemCluster.Geometry;
using AbemCluster.Parallel;

namespace AbemCluster.Levels;

/// <summary>
/// Joins the refinements that patches have made of their runs. New vertices and edges get the numbers that they would
/// get in one process: each belongs to the first patch that has it, and the patches number theirs in turn.
/// </summary>
internal static class RunNumbering
{
    private const int None = -1;

    /// <summary>This patch's run of the fine mesh: the sons of its elements. All patches call this.</summary>
    public static async Task<ElementRun> RefinedAsync(this ElementRun coarse, Subdivision fine)
    {
        var (patches, elements) = (coarse.Patches, await coarse.Patches.AllGatherAsync(fine.Mesh.ElementCount));
        var (numbers, positions, vertexCount) = await VerticesAsync(coarse, fine);
        int[] order = (0..numbers.Length).Indices();
        Array.Sort(numbers, order);
        int[] places = Indexing.Inverse(order);

        var outline = coarse.Outline with { Scene = coarse.Outline.Scene with { Elements = elements.Sum() } };
        LocalElements own = new(
            Array.ConvertAll(order, vertex => positions[vertex]),
            Array.ConvertAll(fine.Mesh.AllCorners.ToArray(), vertex => places[vertex]),
            fine.Mesh.Map.Parts.ToArray(),
            Array.ConvertAll(fine.Parents, parent => ElementTraits.Of(coarse.Problem, parent))
        );
        var problem = outline.On(own, (0..fine.Parents.Length).Indices());
        var borders = await Borders.OfAsync(problem.Mesh, numbers, patches);
        var (edges, edgeCount) = await EdgesAsync(problem.Mesh.Edges, borders, patches);
        double radius = await patches.MaxAsync(problem.Mesh.Elements.Select(one => one.Radius).DefaultIfEmpty().Max());
        return new(outline, problem, patches)
        {
            Counts = new(vertexCount, edgeCount, outline.Scene.Elements, radius),
            First = elements[..patches.Rank].Sum(),
            Vertices = numbers,
            Edges = edges,
            Roots = Array.ConvertAll(fine.Parents, parent => coarse.Roots[parent]),
            Borders = borders,
        };
    }

    /// <summary>
    /// A vertex on a border also takes its position from the first patch, whose chart may round otherwise.
    /// </summary>
    private static async Task<(int[] Numbers, Point3[] Positions, int Count)> VerticesAsync(
        ElementRun coarse,
        Subdivision fine
    )
    {
        var (borders, edges, old) = (await coarse.BordersAsync(), coarse.Mesh.Edges, coarse.Vertices.Length);
        var onEdges = borders.Sides is [] ? null : fine.OnEdges();
        int[] shared =
        [
            .. from side in borders.Sides
            let ends = edges.Ends(edges.EdgeOf(side))
            from steps in Enumerable.Range(1, fine.Parts - 1)
            select onEdges!.GetValueOrDefault((ends.Low, ends.High, steps), None),
        ];
        int[] foreign = Array.FindAll((0..shared.Length).Indices(), place =>
            shared[place] != None && borders.RankAcross(borders.Sides[place / (fine.Parts - 1)]) < coarse.Patches.Rank
        );
        Point3[] positions = [.. fine.Mesh.Positions];
        var (added, count) = await InTurnAsync(
            positions.Length - old,
            foreign.Select(place => shared[place] - old),
            coarse.Patches
        );
        int[] numbers = [.. coarse.Vertices, .. added.Select(number => coarse.Counts.Vertices + number)];
        var across = await borders.AcrossAsync(
            Array.ConvertAll(shared, vertex => vertex == None ? default : (numbers[vertex], positions[vertex])),
            fine.Parts - 1
        );
        Array.ForEach(foreign, place => (numbers[shared[place]], positions[shared[place]]) = across[place]);
        return (numbers, positions, coarse.Counts.Vertices + count);
    }

    /// <summary>The number of each side's edge.</summary>
    private static async Task<(int[] OfSides, int Count)> EdgesAsync(
        EdgeTable edges,
        Borders borders,
        Collectives patches
    )
    {
        int[] foreign = Array.FindAll(borders.Sides, side => borders.RankAcross(side) < patches.Rank);
        var (numbers, count) = await InTurnAsync(edges.Count, foreign.Select(edges.EdgeOf), patches);
        var across = await borders.AcrossAsync(side => numbers[edges.EdgeOf(side)]);
        Array.ForEach(foreign, side => numbers[edges.EdgeOf(side)] = across[side]);
        int[] sides = (0..(edges.ElementCount * edges.SidesPerElement)).Indices();
        return (Array.ConvertAll(sides, side => numbers[edges.EdgeOf(side)]), count);
    }

    /// <summary>Numbers this patch's items after those of the patches before it, but for the foreign ones.</summary>
    private static async Task<(int[] Numbers, int Count)> InTurnAsync(
        int items,
        IEnumerable<int> foreign,
        Collectives patches
    )
    {
        var numbers = new int[items];
        foreach (int item in foreign)
        {
            numbers[item] = None;
        }

        int[] counts = await patches.AllGatherAsync(numbers.Count(number => number != None));
        int next = counts[..patches.Rank].Sum();
        return (Array.ConvertAll(numbers, number => number == None ? None : next++), counts.Sum());
    }
}
