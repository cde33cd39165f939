using AbemCluster.Division;
using AbemCluster.Geometry;
using AbemCluster.Hardware;
using AbemCluster.Parallel;

namespace AbemCluster.Patches;

/// <summary>
/// A patch's part of a <see cref="Closure"/>. In each round it closes its own elements, and tells the other patches
/// which of theirs it forces. All patches call each method together.
/// </summary>
internal sealed class PatchClosure
{
    private readonly int first;
    private readonly EdgeTable edges;
    private readonly Closure closure;
    private readonly Collectives patches;
    private readonly Dictionary<int, Neighbour> foreign = [];
    private int[] waiting;

    private PatchClosure(ElementRun run, List<int> marked, Collectives patches)
    {
        int[] vertices = Indexing.SortedSet([.. run.Corners]);
        edges = new(Array.ConvertAll(run.Corners, vertex => Array.BinarySearch(vertices, vertex)), run.Dimension);
        (first, closure, waiting, this.patches) = (
            run.First,
            new(edges, run.Areas, run.FirstSizeRatio),
            [.. marked],
            patches
        );
    }

    /// <summary>The own elements that the others have forced since the last round. Each has a hanging node.</summary>
    public int Hanging => waiting.Length;

    /// <summary>
    /// Finds the neighbours on other patches. Each side that has none here goes to a patch that its vertices name,
    /// where it meets its opposite. So no patch has to know where the others' elements lie.
    /// </summary>
    public static async Task<PatchClosure> CreateAsync(ElementRun run, List<int> marked, Collectives patches)
    {
        var own = await WorkerPool.RunAsync(() => new PatchClosure(run, marked, patches));
        OpenSide[][] met = await patches.AllToAllAsync(own.edges.RimSides.Select(Open), side =>
            side.Low % patches.Size
        );
        var opposites =
            from sides in met.SelectMany(sides => sides).GroupBy(side => (side.Low, side.High))
            from side in sides
            from other in sides
            where other.Owner.Rank != side.Owner.Rank
            select (side.Owner.Rank, side.Side, Other: other.Owner);
        foreach (
            var (_, side, other) in (await patches.AllToAllAsync(opposites, one => one.Rank)).SelectMany(list => list)
        )
        {
            own.foreign[side] = other;
        }

        return own;

        OpenSide Open(int side)
        {
            var (from, to, element) = (run.Corners[side], run.Corners[own.edges.End(side)], own.edges.ElementOf(side));
            return new(Math.Min(from, to), Math.Max(from, to), side, new(patches.Rank, element, run.Areas[element]));
        }
    }

    /// <summary>Returns the own elements that the round adds, by their numbers in the whole mesh.</summary>
    public async Task<int[]> RoundAsync()
    {
        List<int> added = await WorkerPool.RunAsync(() => closure.Add(waiting));
        var forced =
            from side in added.SelectMany(edges.SidesOf)
            where foreign.TryGetValue(side, out var other) && closure.Forces(side, other.Area)
            select foreign[side];
        waiting =
        [
            .. from list in await patches.AllToAllAsync(forced, other => other.Rank)
            from own in list
            where !closure.Holds(own.Element)
            select own.Element,
        ];
        return [.. added.Select(element => first + element)];
    }

    /// <summary>An element, counted from the start of its patch's run.</summary>
    private readonly record struct Neighbour(int Rank, int Element, double Area);

    private readonly record struct OpenSide(int Low, int High, int Side, Neighbour Owner);
}
