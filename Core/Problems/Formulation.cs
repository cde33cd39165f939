using AbemCluster.Compression;
using AbemCluster.Geometry;
using AbemCluster.Operators;
using AbemCluster.Preconditioners;
using AbemCluster.Quadrature;
using AbemCluster.Spaces;

namespace AbemCluster.Problems;

/// <summary>
/// A boundary integral equation on one mesh: its space, operator, data, indicators and representation formula.
/// </summary>
internal abstract class Formulation(ScatteringProblem problem, Space space, Layer layer) : ISymmetricOperator
{
    /// <summary>Data cost linear time, so they are integrated far better than the operator.</summary>
    private const double DataTolerance = 1e-10;

    public ScatteringProblem Problem => problem;

    public Space Space => space;

    /// <summary>
    /// The loosest quadrature and GMRES errors shrink by this factor, where the equation magnifies them.
    /// </summary>
    public virtual double Sensitivity => 1;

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
        return new(basis, basis, problem.Wavenumber, tolerance);
    }

    public abstract IOperatorImage CreateImage(double tolerance);

    public abstract Multilevel CreateMultilevel();

    /// <summary>Roughly the number of unknowns on a mesh that has not been made yet.</summary>
    public abstract double UnknownsFor(double elements);

    public FarField CreateFarField(Complex[][] densities) => new(space, densities, layer, problem.Wavenumber);

    public NearField CreateNearField(Point3[] points, SpatialOrder order) =>
        new(space, layer, problem.Wavenumber, points, order);

    public Complex[] RightSide(IncidentField incident)
    {
        var load = new Complex[space.Count];
        Span<Complex> means = stackalloc Complex[3];
        for (int element = 0; element < Mesh.ElementCount; element++)
        {
            DataMeans(incident, element, means);
            for (int corner = 0; corner < 3; corner++)
            {
                // The three coordinates add up to the constant shape function.
                if (space.Unknown(element, corner % space.Shape.Count) is var unknown and not Space.NoUnknown)
                {
                    load[unknown] += Mesh.Areas[element] * space.Scales[unknown] * means[corner];
                }
            }
        }

        return load;
    }

    /// <summary>
    /// eta(T)^2, summed over the excitations, from what <see cref="IOperatorImage"/> gave for the element.
    /// </summary>
    public double Indicator(int element, Complex[,,] images, int index)
    {
        Span<Complex> residual = stackalloc Complex[3],
            projection = stackalloc Complex[3];
        double sum = 0;
        for (int excitation = 0; excitation < problem.Excitations.Count; excitation++)
        {
            DataMeans(problem.Excitations[excitation], element, residual);
            for (int corner = 0; corner < 3; corner++)
            {
                residual[corner] -= images[index, excitation, corner];
            }

            // The mean of a product of coordinates is (1 + delta) / 12; this is its inverse.
            for (int corner = 0; corner < 3; corner++)
            {
                projection[corner] = (12 * residual[corner]) - (3 * (residual[0] + residual[1] + residual[2]));
            }

            sum += MeanSquare(Mesh.Elements[element], projection);
        }

        return Mesh.Size(element) * Mesh.Areas[element] * sum;
    }

    protected static double Square(Complex value) => (value.Real * value.Real) + (value.Imaginary * value.Imaginary);

    /// <summary>The right-hand side f at a point of the surface.</summary>
    protected abstract Complex Data(IncidentField incident, Point3 point, Point3 normal);

    /// <summary>
    /// The mean over an element of what the estimator squares, for an affine residual given at the corners.
    /// </summary>
    protected abstract double MeanSquare(in Simplex element, ReadOnlySpan<Complex> residual);

    private void DataMeans(IncidentField incident, int element, Span<Complex> means)
    {
        means.Clear();
        ref readonly var triangle = ref Mesh.Elements[element];
        foreach (
            var (node, weight) in RuleSelector
                .For(2, Shape.Affine, DataTolerance)
                .ForWave(triangle.Radius, problem.Wavenumber)
                .Points
        )
        {
            Complex value = weight * Data(incident, triangle.At(node), Mesh.Normals[element]);
            for (int corner = 0; corner < 3; corner++)
            {
                means[corner] += node[corner] * value;
            }
        }
    }
}
