using AbemCluster.Geometry;
using AbemCluster.Hardware;
using AbemCluster.Quadrature;
using AbemCluster.Spaces;

namespace AbemCluster.Operators;

/// <summary>
/// W u = -n.curl A - k^2 n.V(n u), where A = V(n x grad u). Against a function v that jumps at the edges of T, Stokes's
/// theorem turns the first term into the integral of curl v . A over T, less that of v A.t along its edges.
/// </summary>
internal sealed class HypersingularImage(Space space, double wavenumber, double tolerance) : IOperatorImage
{
    private readonly Mesh mesh = space.Mesh;

    public Space Space => space;

    public int FunctionsPerTest => 3;

    public FarOperator CreateFar() =>
        new(Functionals.OfMeans(mesh, Layer.Double), Functionals.OfBasis(space, Layer.Double), wavenumber, tolerance);

    public ImageWorker CreateWorker()
    {
        var onElements = Integrators.OnSurface(HypersingularForm.Integrals(mesh, wavenumber, tolerance), mesh);
        var onEdges = Integrators.OnSurface(new(wavenumber, tolerance, Shape.Affine, Shape.Constant), mesh);
        return (tests, sources) =>
        {
            int[] elements = mesh.ElementsInSpatialOrder[tests];
            var means = ElementTerms(onElements, elements, sources);
            SubtractEdgeTerms(means, onEdges, elements, sources);
            return means;
        };
    }

    private Complex[,,] ElementTerms(IRowIntegrator integrator, int[] elements, Sources sources)
    {
        var means = new Complex[elements.Length, sources.Values.Length, 3];
        var factors = new double[Sources.Chunk];
        Simplex[] tests = [.. elements.Select(element => mesh.Elements[element])];
        sources.Sweep(integrator, tests, (test, start, row) =>
        {
            var total = row.Total();
            sources.Normals.Dot(
                -wavenumber * wavenumber * mesh.Normals[elements[test]],
                start,
                factors.AsSpan(0, row.Length)
            );
            row.Multiply(factors);
            for (int density = 0; density < sources.Values.Length; density++)
            {
                var potential = VectorPotential(sources.Curls[density], total, start);
                for (int corner = 0; corner < 3; corner++)
                {
                    means[test, density, corner] +=
                        Along(tests[test].Curl(corner), potential)
                        + sources.Values[density].Potential(row, corner, start);
                }
            }
        });
        return means;
    }

    private void SubtractEdgeTerms(Complex[,,] means, IRowIntegrator integrator, int[] elements, Sources sources)
    {
        int[] edges =
        [
            .. elements
                .SelectMany(element => Enumerable.Range(3 * element, 3))
                .Select(mesh.Edges.EdgeOf)
                .Distinct()
                .Order(),
        ];
        var integrals = EdgeIntegrals(integrator, edges, sources);
        for (int test = 0; test < elements.Length; test++)
        {
            for (int side = 3 * elements[test]; side < 3 * (elements[test] + 1); side++)
            {
                int edge = Array.BinarySearch(edges, mesh.Edges.EdgeOf(side)),
                    next = EdgeTable.Next(side);
                bool upward = mesh.AllCorners[side] < mesh.AllCorners[next];
                double weight = (upward ? 1 : -1) / mesh.Areas[elements[test]];
                for (int density = 0; density < sources.Values.Length; density++)
                {
                    means[test, density, side % 3] -= weight * integrals[edge, density, upward ? 0 : 1];
                    means[test, density, next % 3] -= weight * integrals[edge, density, upward ? 1 : 0];
                }
            }
        }
    }

    /// <summary>
    /// The integrals of A.t times each end's affine function, from an edge's lower vertex to its higher.
    /// </summary>
    private Complex[,,] EdgeIntegrals(IRowIntegrator integrator, int[] edges, Sources sources)
    {
        var integrals = new Complex[edges.Length, sources.Values.Length, 2];
        Simplex[] tests =
        [
            .. edges
                .Select(mesh.Edges.Ends)
                .Select(ends => Simplex.Segment(mesh.Positions[ends.Low], mesh.Positions[ends.High])),
        ];
        sources.Sweep(integrator, tests, (test, start, row) =>
        {
            for (int density = 0; density < sources.Values.Length; density++)
            {
                for (int end = 0; end < 2; end++)
                {
                    integrals[test, density, end] += Along(
                        tests[test].B - tests[test].A,
                        VectorPotential(sources.Curls[density], row[end, 0], start)
                    );
                }
            }
        });
        return integrals;
    }

    private static (Complex X, Complex Y, Complex Z) VectorPotential(Charges curls, SplitSpan moments, int start) =>
        (curls.Sum(0, moments, start), curls.Sum(1, moments, start), curls.Sum(2, moments, start));

    private static Complex Along(Point3 vector, (Complex X, Complex Y, Complex Z) potential) =>
        (vector.X * potential.X) + (vector.Y * potential.Y) + (vector.Z * potential.Z);
}
