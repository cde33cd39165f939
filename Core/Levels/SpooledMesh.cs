using AbemCluster.Division;
using AbemCluster.Geometry;
using AbemCluster.Parallel;
using AbemCluster.Problems;
using AbemCluster.Spooling;

namespace AbemCluster.Levels;

/// <summary>
/// A level's mesh as the coordinator and the client have it: the patches' slices in spools, and a census. They pass it
/// on, or read it a run at a time, and it outlives the patches that made it.
/// </summary>
internal sealed class SpooledMesh
{
    /// <summary>Runs begin at multiples of this, so that the sons of a uniform step stay together.</summary>
    private const int MostSons = 4;

    private const int PolynomialsPerRun = 1 << 15;

    private readonly (MeshLists Lists, MeshCounts Counts)? refined;
    private Census? census;
    private ScatteringProblem? whole;

    /// <param name="baseMesh">The mesh that it is refined from.</param>
    /// <param name="refined">None if it is that mesh itself.</param>
    /// <param name="census">Without one, it is taken when it is needed.</param>
    public SpooledMesh(
        BaseMesh baseMesh,
        (MeshLists Lists, MeshCounts Counts)? refined = null,
        Census? census = null
    ) => (Base, this.refined, this.census) = (baseMesh, refined, census);

    public BaseMesh Base { get; }

    /// <summary>The problem on the <see cref="Base"/> mesh.</summary>
    public ScatteringProblem Problem => Base.Problem;

    public bool IsRefined => refined is not null;

    public MeshLists Lists => refined?.Lists ?? Base.Lists;

    public MeshCounts Counts => refined?.Counts ?? Base.Counts;

    public int ElementCount => refined?.Counts.Elements ?? Problem.Mesh.ElementCount;

    public int Sons => Problem.Mesh.Sons;

    /// <summary>A patch that is alone never waits, so nothing blocks here.</summary>
    public Census Census => census ??= Census.OfAsync(Run(0..ElementCount)).GetAwaiter().GetResult();

    /// <summary>
    /// The problem on this mesh, in memory. It is for a library's user, and where every patch holds it too.
    /// </summary>
    public ScatteringProblem Whole =>
        whole ??= IsRefined ? Problem.On(ToMesh(Base.FollowsLevels ? null : Outline.Scene)) : Problem;

    /// <summary>Whether this process has put a refined mesh together.</summary>
    public bool IsInMemory => IsRefined && whole is not null;

    /// <summary>The most elements that are read at a time.</summary>
    public int RunLength => Problem.IsIndivisible ? ElementCount : PolynomialsPerRun / Problem.PolynomialsPerElement;

    private ProblemOutline Outline =>
        Base.Outline with
        {
            Scene = Base.Outline.Scene with { Elements = ElementCount, LargestRadius = Counts.LargestRadius },
        };

    public static SpooledMesh Of(ScatteringProblem problem) => new(new(problem));

    /// <summary>The mesh in memory. It measures its own scene unless one is given.</summary>
    public Mesh ToMesh(Scene? scene = null) =>
        IsRefined
            ? Problem.Mesh.Refined(
                Lists.Positions.ToArray(),
                Lists.Corners.ToArray(),
                Lists.Roots.ToArray(),
                Lists.Places.ToArray(),
                scene
            )
            : Problem.Mesh;

    /// <summary>A mesh that patches have refined from this one.</summary>
    public SpooledMesh Refined(MeshLists lists, MeshCounts counts, Census itsCensus) =>
        new SpooledMesh(Base, (lists, counts), itsCensus) is var fine && Base.FollowsLevels
            ? new(new(fine.Whole), null, itsCensus)
            : fine;

    /// <summary>The same mesh under other excitations.</summary>
    public SpooledMesh With(params IncidentField[] excitations) =>
        excitations.SequenceEqual(Problem.Excitations) ? this : new(new(Problem.With(excitations)), refined, census);

    /// <summary>The elements that a patch is sent.</summary>
    /// <param name="part">The patch's part of the work.</param>
    /// <param name="undivided">Whether one patch takes all. It does if no run would show enough of the mesh.</param>
    public Range RunOf(Part part, bool undivided = false)
    {
        int length = undivided || Problem.IsIndivisible ? ElementCount : MostSons;
        Range groups = part.Of((ElementCount + length - 1) / length);
        return Math.Min(ElementCount, length * groups.Start.Value)..Math.Min(ElementCount, length * groups.End.Value);
    }

    /// <summary>
    /// What a patch is sent of the mesh, of some solutions on it, and of lists with a value for each element.
    /// </summary>
    public MeshSlice SliceOf(
        Part part,
        SpooledArray<Complex>[]? solutions = null,
        SpooledArray<double>[]? values = null,
        bool undivided = false
    )
    {
        Range run = RunOf(part, undivided);
        var lists = Lists.Slice(run) with { Positions = Lists.Positions[part.Of(Lists.Positions.Count)] };
        return new(Outline, Counts, run.Start.Value, lists, Base.Traits[part.Of(Base.Traits.Count)])
        {
            Solutions = SlicesOf(part, solutions ?? []),
            Values = Array.ConvertAll(values ?? [], list => list[run]),
        };
    }

    public static SpooledArray<Complex>[] SlicesOf(Part part, SpooledArray<Complex>[] solutions) =>
        Array.ConvertAll(solutions, solution => solution[part.Of(solution.Count)]);

    /// <summary>Reads some elements into memory.</summary>
    public ElementRun Run(Range elements)
    {
        var run = new MeshSlice(Outline, Counts, elements.Start.Value, Lists.Slice(elements), Base.Traits).ToRun();
        if (elements.Length < ElementCount)
        {
            run.Problem.Regions = Problem.Regions;
        }

        return run;
    }

    /// <summary>Reads all elements, a few megabytes of them at a time.</summary>
    public IEnumerable<ElementRun> Runs() => (0..ElementCount).Pieces(RunLength).Select(Run);
}
