using AbemCluster.Compression;
using AbemCluster.Geometry;
using AbemCluster.Hardware;
using AbemCluster.Operators;
using AbemCluster.Preconditioners;
using AbemCluster.Quadrature;
using AbemCluster.Spaces;
using CommunityToolkit.HighPerformance;

namespace AbemCluster.Problems;

/// <summary>
/// A boundary integral equation on one mesh: its space, operator, data, indicators and representation formula. A direct
/// equation is the indirect one with a second layer, whose density is known from the data.
/// </summary>
internal abstract class Formulation(ScatteringProblem problem, Space space, Layer layer) : ISymmetricOperator
{
    public ScatteringProblem Problem => problem;

    public Space Space => space;

    /// <summary>The polynomials that residuals are projected on.</summary>
    public Shape Tests { get; } = new(problem.Mesh.Dimension - 1, problem.Degree + 1);

    public DataRules Rules => field ??= new(problem, Tests);

    /// <summary>None if the equation is indirect.</summary>
    public KnownLayer? Known => problem.Equation == Equation.Direct ? field ??= CreateKnownLayer() : null;

    /// <summary>The length of a stored solution: its nodal values, and any number that follows them.</summary>
    public virtual int SolutionLength => space.NodeCount;

    /// <summary>
    /// How many functions <see cref="KnownImagesAsync"/> gives. Both solving and estimating need them.
    /// </summary>
    public virtual int KnownImageCount => problem.Equation == Equation.Direct ? problem.Excitations.Count : 0;

    /// <summary>
    /// The loosest quadrature and GMRES errors shrink by this factor, where the equation magnifies them.
    /// </summary>
    public virtual double Sensitivity => 1;

    /// <summary>
    /// The typical modulus of the field that the weakest excitation leaves for the density to explain.
    /// </summary>
    public virtual double Amplitude =>
        problem.Excitations.Min(incident => incident.Amplitude(Mesh, problem.Wavenumber));

    /// <summary>
    /// The quadrature tolerance, over the error e that explains eta, at which eta^2 moves by about 0.3%.
    /// </summary>
    public abstract double QuadratureAllowance { get; }

    protected Mesh Mesh => problem.Mesh;

    public static Formulation For(ScatteringProblem problem) =>
        problem.Condition == BoundaryCondition.Soft ? new SoundSoft(problem) : new SoundHard(problem);

    public abstract IBlockEntries CreateEntries(double tolerance);

    public FarOperator CreateFar(double tolerance)
    {
        var basis = Functionals.OfBasis(space, layer);
        return new(basis, basis, problem.Medium, tolerance);
    }

    public abstract IOperatorImage CreateImage(double tolerance);

    public abstract Multilevel CreateMultilevel();

    /// <summary>Roughly the number of unknowns on a mesh that has not been made yet.</summary>
    public abstract double UnknownsFor(double elements);

    /// <summary>
    /// The means of operators' images that no solution changes, on a run of elements in spatial order.
    /// </summary>
    public virtual async Task<KnownImages> KnownImagesAsync(
        Range elements,
        Accuracy accuracy,
        CancellationToken cancellation
    )
    {
        var known = await WorkerPool.RunAsync(() => Known!).ConfigureAwait(false);
        var means = await ImageSum
            .OfAsync(
                known.CreateImage(accuracy.Quadrature),
                known.Potential.Densities,
                elements,
                accuracy with
                {
                    SinglePrecision = false,
                },
                cancellation
            )
            .ConfigureAwait(false);
        return new(this, elements, means.AsSpan().ToArray());
    }

    public abstract LinearSystem CreateSystem(KnownImages? images);

    /// <summary>The scattered field is the sum of these and of the <see cref="Offset"/>.</summary>
    public Potential[] Potentials(Complex[][] solutions) =>
        Known is null ? [new(space, layer, solutions)] : [new(space, layer, solutions), Known.Potential];

    /// <summary>A constant in the scattered field, which only Laplace's equation in the plane has.</summary>
    public abstract Complex Offset(int excitation, Complex[] solution);

    /// <summary>The data f of the indirect equation, at a point of an element.</summary>
    public abstract Complex Data(IncidentField incident, int element, Point3 barycentric);

    /// <summary>The means of the right-hand side against the <see cref="Tests"/> of an element.</summary>
    public void RightSideMeans(int excitation, int element, KnownImages? images, Span<Complex> means)
    {
        var incident = problem.Excitations[excitation];
        if (Known is { } known)
        {
            known.RightSideMeans(excitation, element, images!.On(element, excitation), means);
        }
        else
        {
            Rules.Means(element, incident, node => Data(incident, element, node), means);
        }
    }

    /// <summary>
    /// A solution as a density for <see cref="CreateImage"/>, and multiples of the known images that make up the rest.
    /// </summary>
    public virtual (Complex[] Density, Complex[] Multiples) Split(Complex[] solution) => (solution, []);

    /// <summary>The mean over an element of what the estimator squares, for a residual's coefficients.</summary>
    public abstract double MeanSquare(int element, ReadOnlySpan<Complex> residual);

    /// <summary>What the estimator squares of the data less a polynomial, at a point of an element.</summary>
    public abstract double Deviation(
        IncidentField incident,
        int element,
        Point3 barycentric,
        ReadOnlySpan<Complex> polynomial
    );

    protected abstract KnownLayer CreateKnownLayer();
}
