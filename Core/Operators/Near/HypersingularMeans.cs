using AbemCluster.Geometry;
using AbemCluster.Integration;
using AbemCluster.Kernels;
using AbemCluster.Spaces;
using AbemCluster.Summation;
using AbemCluster.Summation.Points;

namespace AbemCluster.Operators.Near;

/// <summary>
/// W u = -n.curl A - k^2 n.V(n u), where A = V(n x grad u). Against a function v that jumps at the edges of T, Stokes's
/// theorem turns the first term into the integral of curl v . A over T, less that of v A.t along its edges. On a
/// segment, the edges are its ends, and t is the z axis with the sign of that end.
/// </summary>
internal sealed class HypersingularMeans(Space space, Wave wave, double tolerance)
{
    private readonly Mesh mesh = space.Mesh;

    private int FunctionsPerTest => space.Shape.Count;

    /// <summary>Those of a segment begin the affine functions of a triangle, whose loops are faster.</summary>
    private Shape OnEdge =>
        mesh.Dimension == 2 ? Shape.Point
        : space.Shape == Shape.Affine ? Shape.Affine
        : new(1, space.Shape.Degree);

    private int FunctionsPerEdge => mesh.Dimension == 2 ? 1 : space.Shape.Degree + 1;

    public NearWorker CreateWorker()
    {
        if (mesh.IsCurved)
        {
            throw new NotSupportedException("Curved elements need the fused slopes, since their curls vary.");
        }

        var ofMaue = IntegralSettings.Hypersingular(wave, tolerance, space.Shape, mesh);
        var onElements = Integrators.OnSurface(ofMaue with { Derivative = NormalDerivative.None }, mesh);
        var onEdges = Integrators.OnSurface(new(wave, tolerance, OnEdge, space.Shape.Lower), mesh);
        return (tests, sources) =>
        {
            int[] elements = mesh.ElementsInSpatialOrder[tests];
            var means = ElementTerms(onElements, elements, sources[0]);
            SubtractEdgeTerms(means, onEdges, elements, sources[0]);
            return means;
        };
    }

    private Complex[,,] ElementTerms(IRowIntegrator integrator, int[] elements, Sources sources)
    {
        var means = new Complex[elements.Length, sources.Values.Length, FunctionsPerTest];
        int[][] raised = space.Shape.Lower.Table.Raised;
        var factors = new double[Sources.Chunk];
        Simplex[] tests = [.. elements.Select(element => mesh.Elements[element])];
        sources.Sweep(integrator, tests, (test, start, row) =>
        {
            var lowered = row.Lowered();
            sources.Normals.Dot(mesh.Normals[elements[test]], start, factors.AsSpan(0, row.Length));
            row.Multiply(-wave.Wavenumber * wave.Wavenumber, factors);
            for (int density = 0; density < sources.Values.Length; density++)
            {
                for (int lower = 0; lower < raised.Length; lower++)
                {
                    var potential = VectorPotential(sources.Curls[density], lowered, lower, start);
                    for (int corner = 0; corner < mesh.Dimension; corner++)
                    {
                        means[test, density, raised[lower][corner]] += Along(
                            space.Shape.Degree * tests[test].Curl(corner),
                            potential
                        );
                    }
                }

                for (int function = 0; function < FunctionsPerTest; function++)
                {
                    means[test, density, function] += sources.Values[density].Potential(row, function, start);
                }
            }
        });
        return means;
    }

    private void SubtractEdgeTerms(Complex[,,] means, IRowIntegrator integrator, int[] elements, Sources sources)
    {
        int[] edges = [.. elements.SelectMany(mesh.Edges.SidesOf).Select(mesh.Edges.EdgeOf).Distinct().Order()];
        var integrals = EdgeIntegrals(integrator, edges, sources);
        for (int test = 0; test < elements.Length; test++)
        {
            foreach (int side in mesh.Edges.SidesOf(elements[test]))
            {
                int edge = Array.BinarySearch(edges, mesh.Edges.EdgeOf(side)),
                    end = mesh.Edges.End(side);
                bool upward = mesh.Dimension == 2 ? side % 2 == 1 : mesh.AllCorners[side] < mesh.AllCorners[end];
                double weight = (upward ? 1 : -1) / mesh.Areas[elements[test]];
                var (low, high) = upward ? (side, end) : (end, side);
                for (int power = 0; power < FunctionsPerEdge; power++)
                {
                    int function = FunctionOn(low % mesh.Dimension, high % mesh.Dimension, power);
                    for (int density = 0; density < sources.Values.Length; density++)
                    {
                        means[test, density, function] -= weight * integrals[edge, density, power];
                    }
                }
            }
        }
    }

    /// <summary>
    /// The shape function with a power of the corner <paramref name="high"/>, and the rest of the other.
    /// </summary>
    private int FunctionOn(int low, int high, int power)
    {
        Span<int> powers = [0, 0, 0];
        powers[low] += space.Shape.Degree - power;
        powers[high] += power;
        return space.Shape.Index(powers[1], powers[2]);
    }

    /// <summary>
    /// The integrals of A.t times each shape function of an edge, from its lower vertex to its higher.
    /// </summary>
    private Complex[,,] EdgeIntegrals(IRowIntegrator integrator, int[] edges, Sources sources)
    {
        var integrals = new Complex[edges.Length, sources.Values.Length, FunctionsPerEdge];
        Simplex[] tests =
        [
            .. edges
                .Select(mesh.Edges.Ends)
                .Select(ends => new Simplex(
                    mesh.Dimension - 2,
                    mesh.Positions[ends.Low],
                    mesh.Positions[ends.High],
                    default
                )),
        ];
        sources.Sweep(integrator, tests, (test, start, row) =>
        {
            for (int density = 0; density < sources.Values.Length; density++)
            {
                for (int power = 0; power < FunctionsPerEdge; power++)
                {
                    integrals[test, density, power] += Along(
                        mesh.Dimension == 2 ? Point3.Axis(2) : tests[test].B - tests[test].A,
                        VectorPotential(sources.Curls[density], row, power, start)
                    );
                }
            }
        });
        return integrals;
    }

    private (Complex X, Complex Y, Complex Z) VectorPotential(Charges curls, MomentRow row, int testFunction, int start)
    {
        Span<Complex> sums = [0, 0, 0];
        for (int function = 0; function < space.Shape.Lower.Count; function++)
        {
            for (int axis = mesh.FirstCurlAxis; axis < 3; axis++)
            {
                sums[axis] += curls.Sum((3 * function) + axis, row[testFunction, function], start);
            }
        }

        return (sums[0], sums[1], sums[2]);
    }

    private static Complex Along(Point3 vector, (Complex X, Complex Y, Complex Z) potential) =>
        (vector.X * potential.X) + (vector.Y * potential.Y) + (vector.Z * potential.Z);
}
