using AbemCluster.Geometry;
using AbemCluster.Hardware;
using AbemCluster.Integration;
using AbemCluster.Operators;
using AbemCluster.Parallel;
using AbemCluster.Preconditioners;
using AbemCluster.Problems;
using AbemCluster.Spaces;

namespace AbemCluster.Equations;

/// <summary>
/// An equation of the first kind for the density of one layer. A direct equation is the indirect one with a second
/// layer, whose density is known from the data.
/// </summary>
internal abstract class LayerEquation(ScatteringProblem problem, Layer layer) : Formulation(problem)
{
    public override Space Space =>
        field ??=
            layer == Layer.Double
                ? new ContinuousSpace(Mesh, Tests.Degree)
                : new DiscontinuousSpace(Mesh, Problem.Degree);

    public override (Layer Layer, Shape Shape)[] Densities => [(layer, layer == Layer.Double ? Tests : Tests.Lower)];

    /// <summary>None if the equation is indirect.</summary>
    public KnownLayer? Known => Problem.Equation == Equation.Direct ? field ??= CreateKnownLayer() : null;

    /// <summary>V for a single layer, and W for a double layer.</summary>
    public override LayerTerms[] Layers => [new(Problem.Wave, Space, Trace)];

    /// <summary>The trace that the condition is on.</summary>
    public Trace Trace => LayerTerms.TraceOf(layer);

    public static LayerEquation Of(ScatteringProblem problem) =>
        problem.Condition == BoundaryCondition.Soft ? new SoundSoft(problem) : new SoundHard(problem);

    public override async Task<SliceMap> CreatePreconditionerAsync(
        IReadOnlyList<SparseRows> hierarchy,
        PatchSpace space
    )
    {
        var share = await WorkerPool.RunAsync(() => CreateMultilevel().Build(hierarchy).ShareOf(space));
        return async slice => space.Slice(await share.ApplyAsync(slice));
    }

    public override async Task<Complex[][]> KnownMeansAsync(
        Range elements,
        Func<LayerTerms[], ILinearOperator> means,
        CancellationToken cancellation
    ) =>
        await WorkerPool.RunAsync(() => Known) is { Potential: var known }
            ? await means([new(Problem.Wave, known.Space, Trace)]).ApplyAsync(Potential.Operands(known), cancellation)
            : [];

    public override Potential[] Potentials(Complex[][] solutions, int region) =>
        Known is null ? [new(Space, solutions)] : [new(Space, solutions), Known.Potential];

    public override double Oscillation(int excitation, int element) => Known?.Oscillation(excitation, element) ?? 0;

    /// <summary>The data f of the indirect equation, at a point of an element.</summary>
    public abstract Complex Data(IncidentField incident, int element, Point3 barycentric);

    public override void RightSideMeans(int excitation, int element, KnownData known, Span<Complex> bothTraces)
    {
        bothTraces.Clear();
        var incident = Problem.Excitations[excitation];
        var means = bothTraces.Slice(Trace == Trace.Value ? 0 : Tests.Count, Tests.Count);
        if (Known is { } given)
        {
            given.RightSideMeans(excitation, element, known.On(element, excitation), means);
        }
        else
        {
            Rules.Means(element, incident, node => Data(incident, element, node), means);
        }
    }

    /// <summary>What the estimator squares of the data less a polynomial, at a point of an element.</summary>
    public abstract double Deviation(
        IncidentField incident,
        int element,
        Point3 barycentric,
        ReadOnlySpan<Complex> polynomial
    );

    protected abstract Multilevel CreateMultilevel();

    protected abstract KnownLayer CreateKnownLayer();
}
