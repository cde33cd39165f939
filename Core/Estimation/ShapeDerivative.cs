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
internal sealed class ShapeDerivative
{
    private const int Batch = 256;

    private readonly SolvedSystem solved;
    private readonly ScatteringProblem problem;
    private readonly Shape tests;
    private readonly (Point3 Node, double Weight)[] rule;
    private readonly Displacement[][] displacements;

    private ShapeDerivative(SolvedSystem solved)
    {
        (this.solved, problem, tests) = (solved, solved.Formulation.Problem, solved.Formulation.Tests);

        // A displacement is about quadratic.
        rule = Rules.OfDegree(tests.Dimension, (2 * tests.Degree) + 2).Points;
        displacements = new Displacement[problem.Mesh.ElementCount][];
    }

    /// <summary>
    /// The relative L2 change in an output. Of many excitations, only those with the weakest and the strongest field
    /// are tried. Null if GMRES stagnates.
    /// </summary>
    /// <param name="solved">The solved mesh.</param>
    /// <param name="output">Its output.</param>
    /// <param name="displacementsOn">From an element and some nodes to the displacements there, on any thread.</param>
    /// <param name="cancellation">Cancels the work.</param>
    public static async Task<double?> RelativeChangeAsync(
        SolvedSystem solved,
        Output output,
        Func<int, Point3[], Displacement[]> displacementsOn,
        CancellationToken cancellation
    )
    {
        var derivative = new ShapeDerivative(solved);
        Point3[] nodes = Array.ConvertAll(derivative.rule, point => point.Node);
        await derivative.ForElementsAsync(Displace, cancellation);
        int[] bySize =
        [
            .. (0..output.Sizes.Length)
                .Indices()
                .Where(excitation => derivative.Scatters(excitation) && !output.IsNegligible(excitation))
                .OrderBy(excitation => output.Sizes[excitation]),
        ];
        double most = 0;
        foreach (int excitation in bySize.Take(1).Union(bySize.TakeLast(1)))
        {
            Complex[] rightSide = await derivative.RightSideAsync(excitation, cancellation);
            if (await solved.FieldAsync(rightSide, output.Probes, cancellation) is not { } change)
            {
                return null;
            }

            most = Math.Max(most, ComplexVectors.Norm(change) / output.Sizes[excitation]);
        }

        return most;

        void Displace(int element) => derivative.displacements[element] = displacementsOn(element, nodes);
    }

    /// <summary>The field of a source outside the medium is only cancelled, whatever the shape.</summary>
    private bool Scatters(int excitation) =>
        problem.Excitations[excitation] is var incident
        && (incident is SurfaceDrive || problem.ComesFromMedium(incident));

    private Task ForElementsAsync(Action<int> visit, CancellationToken cancellation)
    {
        Range[] batches = [.. (0..displacements.Length).Pieces(Batch)];
        return WorkerPool.ForAsync(
            batches.Length,
            (batch, _) => Array.ForEach(batches[batch].Indices(), visit),
            cancellation
        );
    }

    private async Task<Complex[]> RightSideAsync(int excitation, CancellationToken cancellation)
    {
        var (formulation, solution) = (solved.Formulation, solved.Level.Densities[excitation]);
        var (means, count) = (new Complex[formulation.BothTraces * displacements.Length], tests.Count);
        Complex[] coefficients = formulation.Space.ToCoefficients(solution);
        (Space Space, Complex[] Nodal)[] layers =
        [
            .. formulation.Space.Parts.Select(part => (part, part.ToNodal(coefficients))),
        ];
        var incident = problem.Equation == Equation.Direct ? problem.Excitations[excitation] : null;
        await ForElementsAsync(Fill, cancellation);
        return formulation.Space.TraceIntegrals(means);

        void Fill(int element)
        {
            Span<Complex> psi = stackalloc Complex[count],
                phi = stackalloc Complex[tests.Lower.Count];
            foreach (var (space, nodal) in layers)
            {
                space.Read(nodal, element, space.Layer == Layer.Double ? psi : phi);
            }

            AddMeans(element, psi, phi, incident, means.AsSpan(2 * count * element, 2 * count));
        }
    }

    /// <summary>
    /// The means against the test functions: first those that the dual single layer -d_n w multiplies, and then those
    /// of the dual double layer. A double layer is the total field times the element's side.
    /// </summary>
    /// <param name="element">The element.</param>
    /// <param name="psi">The solution's double layer on it.</param>
    /// <param name="phi">Its single layer.</param>
    /// <param name="incident">The wave, if the layers are those of the scattered field and lack it.</param>
    /// <param name="means">Receives the means.</param>
    private void AddMeans(
        int element,
        ReadOnlySpan<Complex> psi,
        ReadOnlySpan<Complex> phi,
        IncidentField? incident,
        Span<Complex> means
    )
    {
        var (mesh, k, side) = (problem.Mesh, problem.Wavenumber, problem.ElementSides[element]);
        var (p, q, g) = problem.Parts.Conditions[problem.Parts.OfElement[element]].Robin(k, problem.Fluid);
        var (flat, lower) = (mesh.Elements[element], tests.Lower);
        Span<double> values = stackalloc double[tests.Count];
        foreach (var (index, (distance, stretch)) in displacements[element].Index())
        {
            var (node, weight) = rule[index];
            var (point, d) = (mesh.At(element, node), weight * side * distance);
            var (value, slope) = incident?.Traces(point.Position, point.Normal, k) ?? default;
            Complex single = lower.Table.Value(phi, node) - (side * slope),
                onSingle = p == 0 ? 0 : d * single,
                onDouble = q == 0 ? 0 : d * k * k * (tests.Table.Value(psi, node) + (side * value));
            onDouble -= q == 0 || (p == 0 && g == 0) ? 0 : weight * stretch * side * single;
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
                Complex gradient = side * (incident?.Derivative(point.Position, along, k) ?? 0);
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
