using AbemCluster.Geometry;
using AbemCluster.Parallel;
using AbemCluster.Problems;

namespace AbemCluster.Division;

/// <summary>
/// Elements with consecutive numbers, as a mesh of their own. A patch marks, refines and measures such a run, which may
/// be empty. All patches call each task together.
/// </summary>
/// <param name="outline">The whole problem without its elements.</param>
/// <param name="problem">The problem on the run.</param>
/// <param name="patches">The patches, whose runs follow each other.</param>
internal sealed class ElementRun(ProblemOutline outline, ScatteringProblem problem, Collectives patches)
{
    public ProblemOutline Outline => outline;

    public ScatteringProblem Problem => problem;

    public Mesh Mesh => problem.Mesh;

    public Collectives Patches => patches;

    /// <summary>The sizes of the whole mesh.</summary>
    public required MeshCounts Counts { get; init; }

    /// <summary>The number of the first element.</summary>
    public required int First { get; init; }

    /// <summary>For each vertex, its number in the whole mesh. They increase.</summary>
    public required int[] Vertices { get; init; }

    /// <summary>For each side, the number of its edge in the whole mesh.</summary>
    public required int[] Edges { get; init; }

    /// <inheritdoc cref="MeshLists.Roots"/>
    public required int[] Roots { get; init; }

    /// <summary>The run's elements, counted from its start.</summary>
    public int[] Elements => field ??= (0..Mesh.ElementCount).Indices();

    public RunNodes Nodes => field ??= new(this);

    /// <summary>Null until they are first needed.</summary>
    public Borders? Borders { private get; set; }

    public async Task<Borders> BordersAsync() => Borders ??= await Borders.OfAsync(Mesh, Vertices, patches);

    public ElementRecord Record(int element)
    {
        return new(
            First + element,
            CornerAt(0),
            CornerAt(1),
            CornerAt(Mesh.Dimension - 1),
            Mesh.IsCurved ? Mesh.Map.Parts[element] : default,
            ElementTraits.Of(problem, element)
        );

        Corner CornerAt(int corner)
        {
            int vertex = Mesh.Corners(element)[corner];
            return new(Vertices[vertex], Edges[(Mesh.Dimension * element) + corner], Mesh.Positions[vertex]);
        }
    }

    /// <summary>This patch's slice of the whole mesh's lists.</summary>
    public async Task<MeshLists> ToListsAsync()
    {
        var scatter = await Scatter.CreateAsync(patches, patches.Part.Of(Counts.Vertices).Length, Vertices);
        return new(
            await scatter.DepositAsync(Mesh.Positions.ToArray()),
            Array.ConvertAll(Mesh.AllCorners.ToArray(), vertex => Vertices[vertex]),
            Edges,
            Roots,
            Mesh.Map.Parts.ToArray()
        );
    }

    /// <summary>
    /// For each element, whether it is <see cref="SingularEdges.FarFrom"/> the whole mesh's singular edges.
    /// </summary>
    public async Task<bool[]> FarFromSingularEdgesAsync()
    {
        var across = await (await BordersAsync()).AcrossAsync(side => SingularEdges.FaceAt(problem, side));
        Point3[] ends =
        [
            .. SingularEdges.Of(problem, across).Select(edge => Mesh.Positions[Mesh.AllCorners[edge.Side]]),
        ];
        return SingularEdges.FarFrom(problem, await patches.ConcatenateAsync(ends));
    }
}
