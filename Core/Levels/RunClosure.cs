using AbemCluster.Division;
using AbemCluster.Geometry;

namespace AbemCluster.Levels;

/// <summary>
/// A patch's part of a <see cref="Closure"/>. In each round it closes its own elements, and tells the other patches
/// which of theirs it forces. All patches call each task together.
/// </summary>
internal sealed class RunClosure
{
    private readonly Mesh mesh;
    private readonly Borders borders;
    private readonly Closure closure;
    private readonly Dictionary<int, double> areasAcross;
    private readonly List<int> bisected = [];
    private int[] waiting;

    /// <summary>The sides whose opposites belong to a bisected element, and force their own.</summary>
    private int[] forced = [];

    private RunClosure(Mesh mesh, Borders borders, Dictionary<int, double> areasAcross, int[] marked) =>
        (this.mesh, this.borders, this.areasAcross, waiting, closure) = (
            mesh,
            borders,
            areasAcross,
            marked,
            new(mesh.Edges, mesh.Areas, mesh.FirstSizeRatio)
        );

    /// <summary>The own elements that the others have forced since the last round. Each has a hanging node.</summary>
    public int Hanging => waiting.Length;

    public static async Task<RunClosure> CreateAsync(ElementRun run, int[] marked)
    {
        var (mesh, borders) = (run.Mesh, await run.BordersAsync());
        return new(mesh, borders, await borders.AcrossAsync(side => mesh.Areas[mesh.Edges.ElementOf(side)]), marked);
    }

    /// <summary>Makes all rounds with no coordinator, and bisects.</summary>
    public static async Task<Refinement> BisectAsync(ElementRun run, int[] marked)
    {
        var closure = await CreateAsync(run, marked);
        do
        {
            await closure.RoundAsync();
        } while (!await run.Patches.AllAsync(closure.Hanging == 0));
        return closure.Bisect();
    }

    public async Task RoundAsync()
    {
        bisected.AddRange(closure.Add(waiting));
        var across = await borders.AcrossAsync(side =>
            closure.Holds(mesh.Edges.ElementOf(side)) && closure.Forces(side, areasAcross[side])
        );
        forced = Array.FindAll(borders.Sides, side => across[side]);
        waiting = [.. forced.Select(mesh.Edges.ElementOf).Where(element => !closure.Holds(element))];
    }

    /// <summary>Once no patch has a hanging node. A triangle forces another by halving their common edge.</summary>
    public Refinement Bisect() => Bisection.Bisect(mesh, bisected, mesh.Dimension == 3 ? forced : []);
}
