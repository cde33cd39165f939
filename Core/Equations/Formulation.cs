using AbemCluster.Geometry;
using AbemCluster.Integration;
using AbemCluster.Operators;
using AbemCluster.Parallel;
using AbemCluster.Problems;
using AbemCluster.Spaces;

namespace AbemCluster.Equations;

/// <summary>
/// A boundary integral equation on one mesh: its terms, its data, the weights of its residual, and the field that a
/// solution stands for. It knows nothing of storage, tolerances or patches.
/// </summary>
/// <remarks>
/// An equation has a part for the value on the surface, a part for the normal derivative, or both. Spans of
/// <see cref="BothTraces"/> values hold the first part and then the second.
/// </remarks>
internal abstract class Formulation(ScatteringProblem problem)
{
    public ScatteringProblem Problem => problem;

    /// <summary>It is long work for a large mesh, so it is made on first use. Only patches use it.</summary>
    public abstract Basis Space { get; }

    /// <summary>The nodes of that space, which are quick to number.</summary>
    public NodeTable Nodes => field ??= new(Mesh, Densities);

    /// <summary>The polynomials that residuals are projected on.</summary>
    public Shape Tests { get; } = new(problem.Mesh.Dimension - 1, problem.Degree + 1);

    public int BothTraces => 2 * Tests.Count;

    public DataRules Rules => field ??= new(problem, Tests);

    /// <summary>The length of a stored solution: its nodal values, and any number that follows them.</summary>
    public int SolutionLength => Nodes.Count + (FixedCharge.IsNeeded(Problem) ? 1 : 0);

    /// <summary>The integral operators in the equation.</summary>
    public abstract LayerTerms[] Layers { get; }

    /// <summary>The integral operators in the residual. They leave out a trace that has no weight anywhere.</summary>
    public virtual LayerTerms[] ResidualLayers => Layers;

    /// <summary>The layer and the shape functions of each part of the <see cref="Space"/>.</summary>
    public abstract (Layer Layer, Shape Shape)[] Densities { get; }

    protected Mesh Mesh => problem.Mesh;

    public static Formulation For(ScatteringProblem problem) =>
        problem.Settled() is { Equation: Equation.Combined } combined
            ? new CombinedField(combined)
            : LayerEquation.Of(problem.Settled());

    /// <summary>The function that a solution is in each of the <see cref="Densities"/>.</summary>
    public LayerDensity[] DensitiesOf(Complex[] solution) =>
        [
            .. Densities.Zip(
                Indexing.Consecutive(Densities.Select(density => density.Shape.Count)),
                (density, functions) =>
                    new LayerDensity(
                        Mesh,
                        density.Shape,
                        (element, function) => Nodes.On(element)[functions][function],
                        solution
                    )
            ),
        ];

    /// <summary>The equation's operator: the <see cref="Layers"/>, and any sparse or low-rank terms.</summary>
    public virtual OperatorTerms Terms(KnownData known) => new(Layers);

    /// <summary>The means of each function in the <see cref="KnownData"/>, on a run of elements.</summary>
    /// <param name="elements">The run, in spatial order.</param>
    /// <param name="means">Gives the operator that takes the means of some terms on that run.</param>
    /// <param name="cancellation">Cancels the sums.</param>
    public virtual Task<Complex[][]> KnownMeansAsync(
        Range elements,
        Func<LayerTerms[], ILinearOperator> means,
        CancellationToken cancellation
    ) => Task.FromResult<Complex[][]>([]);

    /// <summary>Fills in the means of the right-hand side against the <see cref="Tests"/> of an element.</summary>
    public abstract void RightSideMeans(int excitation, int element, KnownData known, Span<Complex> bothTraces);

    public virtual LinearSystem CreateSystem(KnownData known) =>
        FixedCharge.IsNeeded(Problem) ? new FixedCharge(this, known) : new LinearSystem(this, known);

    /// <summary>A multilevel preconditioner. All patches call this.</summary>
    /// <param name="hierarchy">The prolongations of lowest order that led to the mesh, if it is to use them.</param>
    /// <param name="space">The <see cref="Space"/> on this patch, which must hold the whole mesh.</param>
    public abstract Task<SliceMap> CreatePreconditionerAsync(IReadOnlyList<SparseRows> hierarchy, PatchSpace space);

    public abstract ResidualWeights WeightsOn(int element);

    /// <summary>
    /// Divides a solution into the density that the <see cref="ResidualLayers"/> act on, and a subtraction of all the
    /// other terms from the coefficients of an element's residual.
    /// </summary>
    public virtual (Complex[] Density, Action<int, Span<Complex>> SubtractRest) SplitForResidual(
        Complex[] solution,
        KnownData known
    )
    {
        return (solution, SubtractNothing);

        static void SubtractNothing(int element, Span<Complex> residual) { }
    }

    /// <summary>The mean square on an element of the error in approximated data, in the residual's norm.</summary>
    public virtual double Oscillation(int excitation, int element) => 0;

    /// <summary>
    /// In a region, the total field is the sum of these, of their mirror images, of the <see cref="Offset"/>, and of an
    /// incident field that starts there.
    /// </summary>
    public abstract Potential[] Potentials(Complex[][] solutions, int region);

    /// <summary>The means of both traces of an incident field, as the rows of an element weigh them.</summary>
    public virtual void IncidentMeans(DataRules rules, int element, IncidentField incident, Span<Complex> bothTraces) =>
        rules.Traces(element, incident, bothTraces[..Tests.Count], bothTraces[Tests.Count..]);

    /// <summary>Sets the nodal values of a solution that its conditions give, and that are no unknowns.</summary>
    public virtual void SetGiven(int excitation, Complex[] solution) { }

    /// <summary>Whether the densities are known everywhere, on any mesh.</summary>
    public virtual bool IsExplicit => false;

    /// <summary>
    /// Whether the densities do not tell the pressure on an element, so that the field has to be summed.
    /// </summary>
    public virtual bool LacksPressure(int element) => false;

    /// <summary>A constant in the scattered field, which only Laplace's equation in the plane has.</summary>
    public virtual Complex Offset(int excitation, Complex[] solution) =>
        FixedCharge.IsNeeded(Problem) ? solution[^1] : 0;

    /// <summary>The mean of the total pressure on each element; on a screen, of its jump along the normal.</summary>
    public abstract Complex[] SurfacePressure(int excitation, Complex[] solution);

    /// <summary>The same pressure or jump, as a function of an element and a barycentric node.</summary>
    public abstract Func<int, Point3, Complex> PressureAtNodes(int excitation, Complex[] solution);
}
