using AbemCluster.Fields;
using AbemCluster.Geometry;
using AbemCluster.Geometry.Smoothing;
using AbemCluster.Hardware;
using AbemCluster.Integration;
using AbemCluster.Problems;
using AbemCluster.Spaces;

namespace AbemCluster.Estimation;

/// <summary>
/// The change in an output, to first order, when the surface moves a little. By Hadamard's formula, a move by d into
/// the medium that stretches the area by s changes an output by the integral of
/// d (d_n u d_n w - grad u . grad w + k^2 u w) + s w d_n u, with gradients along the surface. Here u is the total
/// field, and w that of the output's dual problem. This is linear in the dual solution, and the matrix is symmetric. So
/// one solve with it as the right-hand side gives the change at all probes.
/// </summary>
/// <param name="solved">The solved mesh.</param>
/// <param name="displacements">
/// Those at each node of the <see cref="RuleFor"/> the tests, on each own cell in turn.
/// </param>
internal sealed class ShapeDerivative(SolvedSystem solved, Displacement[] displacements)
{
    private readonly ScatteringProblem problem = solved.Formulation.Problem;
    private readonly Shape tests = solved.Formulation.Tests;
    private readonly (Point3 Node, double Weight)[] rule = RuleFor(solved.Formulation.Tests);

    /// <summary>The nodes at which an element's displacements are needed. A displacement is about quadratic.</summary>
    public static (Point3 Node, double Weight)[] RuleFor(Shape tests) =>
        Rules.OfDegree(tests.Dimension, (2 * tests.Degree) + 2).Points;

    /// <summary>
    /// The norm of the change in an excitation's output. Null if GMRES stagnates. All patches call this.
    /// </summary>
    public async Task<double?> ChangeAsync(int excitation, FieldSum sum) =>
        await solved.FieldAsync(await RightSideAsync(excitation), sum) is { } change
            ? ComplexVectors.Norm(change)
            : null;

    private Task<Complex[]> RightSideAsync(int excitation)
    {
        var (formulation, mesh) = (solved.Formulation, solved.Patch.Mesh);
        Complex[] coefficients = formulation.Space.ToCoefficients(solved.Level.Densities[excitation]);
        (Space Space, Complex[] Nodal)[] layers =
        [
            .. formulation.Space.Parts.Select(part => (part, part.ToNodal(coefficients))),
        ];
        Illumination? incident =
            problem.Equation == Equation.Direct ? problem.IlluminationBy(problem.Excitations[excitation]) : null;
        int[] cells = Indexing.Inverse(mesh.Mesh.ElementsInSpatialOrder);
        return solved.Space.IntegralsAsync(formulation.BothTraces, Fill);

        void Fill(int element, Span<Complex> means)
        {
            Span<Complex> psi = stackalloc Complex[tests.Count],
                phi = stackalloc Complex[tests.Lower.Count];
            foreach (var (space, nodal) in layers)
            {
                space.Read(nodal, element, space.Layer == Layer.Double ? psi : phi);
            }

            AddMeans(element, (cells[element] - mesh.Own.Start.Value) * rule.Length, psi, phi, incident, means);
        }
    }

    /// <summary>
    /// The means against the test functions: first those that the dual single layer -d_n w multiplies, and then those
    /// of the dual double layer. A double layer is the total field times the element's side.
    /// </summary>
    /// <param name="element">The element.</param>
    /// <param name="first">The place of its first displacement.</param>
    /// <param name="psi">The solution's double layer on it.</param>
    /// <param name="phi">Its single layer.</param>
    /// <param name="incident">The wave, if the layers are those of the scattered field and lack it.</param>
    /// <param name="means">Receives the means.</param>
    private void AddMeans(
        int element,
        int first,
        ReadOnlySpan<Complex> psi,
        ReadOnlySpan<Complex> phi,
        Illumination? incident,
        Span<Complex> means
    )
    {
        var (mesh, k, side) = (problem.Mesh, problem.Wave.Wavenumber, problem.ElementSides[element]);
        var condition = problem.Parts.Conditions[problem.Parts.OfElement[element]];
        var (p, q, _) = condition.Robin(k.Real, problem.Fluid);
        bool isDriven = condition.Drives;
        var (flat, lower) = (mesh.Elements[element], tests.Lower);
        Span<double> values = stackalloc double[tests.Count];
        foreach (var (index, (node, weight)) in rule.Index())
        {
            var (distance, stretch) = displacements[first + index];
            var (point, d) = (mesh.At(element, node), weight * side * distance);
            var (value, slope) = incident?.Traces(point.Position, point.Normal) ?? default;
            Complex single = lower.Table.Value(phi, node) - (side * slope),
                onSingle = p == 0 ? 0 : d * single,
                onDouble = q == 0 ? 0 : d * k * k * (tests.Table.Value(psi, node) + (side * value));
            onDouble -= q == 0 || (p == 0 && !isDriven) ? 0 : weight * stretch * side * single;
            tests.Values(node, values);
            for (int i = 0; i < values.Length; i++)
            {
                means[i] += values[i] * onSingle;
                means[tests.Count + i] += values[i] * onDouble;
            }

            for (int corner = 1; corner <= flat.Dimension && q != 0; corner++)
            {
                // grad u . grad b is n x grad u . n x grad b, and b changes with each barycentric coordinate.
                Point3 along = flat.Curl(corner).Cross(mesh.Normals[element]);
                Complex gradient = side * (incident?.Traces(point.Position, along).Derivative ?? 0);
                lower.Values(node, values);
                for (int other = 1; other <= flat.Dimension; other++)
                {
                    gradient += flat.Curl(corner).Dot(flat.Curl(other)) * Derivative(psi, other, values);
                }

                for (int i = 0; i < lower.Count; i++)
                {
                    Complex term = d * tests.Degree * values[i] * gradient;
                    means[tests.Count + lower.Table.Raised[i][corner]] -= term;
                    means[tests.Count + lower.Table.Raised[i][0]] += term;
                }
            }
        }
    }

    /// <summary>
    /// A polynomial's derivative from the first corner to another, given the lower degree's functions.
    /// </summary>
    private Complex Derivative(ReadOnlySpan<Complex> coefficients, int corner, ReadOnlySpan<double> lowerValues)
    {
        var (sum, raised) = (Complex.Zero, tests.Lower.Table.Raised);
        for (int i = 0; i < raised.Length; i++)
        {
            sum += lowerValues[i] * (coefficients[raised[i][corner]] - coefficients[raised[i][0]]);
        }

        return tests.Degree * sum;
    }
}
