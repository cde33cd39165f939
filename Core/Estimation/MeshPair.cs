using AbemCluster.Equations;
using AbemCluster.Geometry;
using AbemCluster.Hardware;
using AbemCluster.Problems;
using AbemCluster.Spaces;

namespace AbemCluster.Estimation;

/// <summary>A solved mesh and its uniform refinement, with the transfers between their spaces.</summary>
internal sealed class MeshPair
{
    /// <summary>
    /// The relative tolerance of the least-squares fit by conjugate gradients, whose number of steps does not grow with
    /// the mesh.
    /// </summary>
    private const double FitTolerance = 1e-7;

    private const int MostFitSteps = 200;

    private readonly Basis coarseSpace;
    private readonly SparseRows prolongation;

    public MeshPair(SolvedLevel coarse, Refinement uniform)
    {
        (Coarse, Uniform, coarseSpace) = (coarse, uniform, Formulation.For(coarse.Problem).Space);
        prolongation = coarseSpace.Prolongation(uniform);
        Prolonged = Array.ConvertAll(coarse.Densities, prolongation.Times);
    }

    public SolvedLevel Coarse { get; }

    public Refinement Uniform { get; }

    /// <summary>The coarse solutions as nodal values on the fine mesh.</summary>
    public Complex[][] Prolonged { get; }

    /// <summary>
    /// Whether both meshes pose the same problem, so that only the spaces differ. They do not if new vertices move to a
    /// curved surface, or if each mesh approximates the data.
    /// </summary>
    public bool IsNested => Coarse.Problem is { Mesh.Surface: CurvedSurface.None, Equation: not Equation.Direct };

    /// <summary>
    /// For each coarse element, whether only the wave decides its error: it belongs to a mesh that was made for the
    /// wave, and is far from any singular edge. Near an edge there may be gaps and details that neither mesh resolves.
    /// </summary>
    public bool[] IsSmooth =>
        field ??= Coarse.Problem.RefinesRegularly
            ? SingularEdges.FarFrom(Coarse.Problem)
            : new bool[Coarse.Indicators.Length];

    /// <summary>The fine solution minus the coarse one, in nodal values.</summary>
    public Complex[] Step(SolvedLevel fine, int excitation) =>
        ComplexVectors.Difference(fine.Densities[excitation].AsSpan(0, prolongation.Count), Prolonged[excitation]);

    /// <summary>For each coarse element, the sum of its sons' values.</summary>
    public double[] SumOverSons(Func<int, double> value)
    {
        var sums = new double[Coarse.Indicators.Length];
        foreach (var (son, parent) in Uniform.Parents.Index())
        {
            sums[parent] += value(son);
        }

        return sums;
    }

    /// <summary>
    /// The part of a fine function that the coarse space lacks: the residual of its least-squares fit.
    /// </summary>
    public Complex[] Detail(Complex[] nodal)
    {
        var restriction = prolongation.Transposed();
        Complex[] detail = nodal[..prolongation.Count],
            direction = Gradient();
        double size = ComplexVectors.Norm(direction),
            enough = FitTolerance * size;
        for (int step = 0; step < MostFitSteps && size > enough; step++)
        {
            Complex[] fine = prolongation.Times(direction);
            ComplexVectors.AddMultiple(detail, -Math.Pow(size / ComplexVectors.Norm(fine), 2), fine);
            var (gradient, before) = (Gradient(), size);
            size = ComplexVectors.Norm(gradient);
            ComplexVectors.Scale(direction, Math.Pow(size / before, 2));
            ComplexVectors.Add(direction, gradient);
        }

        return detail;

        // The way through the coefficients clears the nodes that carry no unknown, such as those on a rim.
        Complex[] Gradient() => coarseSpace.ToNodal(coarseSpace.ToCoefficients(restriction.Times(detail)));
    }
}
