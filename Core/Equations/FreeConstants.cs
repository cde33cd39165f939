using AbemCluster.Geometry;
using AbemCluster.Hardware;
using AbemCluster.Operators;
using AbemCluster.Problems;
using AbemCluster.Spaces;
using MathNet.Numerics.LinearAlgebra;

namespace AbemCluster.Equations;

/// <summary>
/// Hard closed bodies in a wave so long that W nearly annihilates the constants Z on each. With m their masses, the
/// stabilised W + m m^T serves at k = 0. For small k the constants still count, and are eliminated first, using
/// w = W Z = -k^2 n.V(n), which has no cancellation: GMRES sees W - w (Z^T w)^-1 w^T + m m^T, whose condition is that
/// of k = 0.
/// </summary>
internal sealed class FreeConstants : LinearSystem
{
    private readonly LayerEquation formulation;
    private readonly Body[] bodies;

    /// <summary>For each body: Z, m and w.</summary>
    private readonly Complex[][] constants,
        masses,
        ofConstants;
    private readonly double[] areas;
    private readonly Matrix<Complex>? inverse;

    public FreeConstants(LayerEquation formulation, Body[] bodies, KnownData known)
        : base(formulation, known)
    {
        (this.formulation, this.bodies) = (formulation, bodies);
        var mesh = Space.Mesh;
        Func<int, bool>[] holds = [.. bodies.Select(body => (Func<int, bool>)body.Elements.ToHashSet().Contains)];
        constants = Array.ConvertAll(holds, has =>
            Space.ToCoefficients(Space.Nodal((element, values) => values.Fill(has(element) ? 1 : 0)))
        );
        masses = Array.ConvertAll(holds, Space.Masses);
        areas = Array.ConvertAll(bodies, body => body.Area(mesh));
        ofConstants = new Complex[AreEliminated(formulation.Problem) ? bodies.Length : 0][];
        for (int body = 0; body < ofConstants.Length; body++)
        {
            ofConstants[body] = Space.Integrals((element, means) => known.On(element, body).CopyTo(means));
        }

        inverse =
            ofConstants.Length == 0
                ? null
                : CreateMatrix
                    .Dense(bodies.Length, bodies.Length, (i, j) => ComplexVectors.Dot(constants[i], ofConstants[j]))
                    .Inverse();
    }

    /// <summary>What is added to W. The factor gives a constant the energy of a function that varies once.</summary>
    public LowRankTerm[] Terms
    {
        get
        {
            Complex[] factors = [.. areas.Select(area => 1 / area / Mesh.SizeOf(area, Space.Mesh.Dimension))];
            var stabiliser = new LowRankTerm(masses, CreateMatrix.DenseOfDiagonalArray(factors));
            return inverse is null ? [stabiliser] : [stabiliser, new(ofConstants, -inverse)];
        }
    }

    private Space Space => formulation.Space;

    /// <summary>
    /// In a direct equation they are means of the scattered field, whose own field is smaller by k^2.
    /// </summary>
    public static bool AreEliminated(ScatteringProblem problem) =>
        problem is { Wavenumber: not 0, Equation: Equation.FirstKind };

    public override Task<Complex[]?> SolveAsync(int excitation, Complex[]? start, Solver solve) =>
        SolveAsync([.. RightSides[excitation]], formulation.Problem.Excitations[excitation], start, solve);

    public override Task<Complex[]?> SolveDualAsync(Complex[] functional, Complex ofOffset, Solver solve) =>
        SolveAsync([.. functional], null, null, solve);

    /// <summary>With the mean 0 on each body.</summary>
    public override Complex[] Coefficients(Complex[] nodal)
    {
        Complex[] x = base.Coefficients(nodal);
        Add(x, constants, Dots(masses, x).Zip(areas, (mass, area) => -mass / area));
        return x;
    }

    private async Task<Complex[]?> SolveAsync(
        Complex[] rightSide,
        IncidentField? incident,
        Complex[]? start,
        Solver solve
    )
    {
        var fluxes = Dots(constants, rightSide);
        if (inverse is not null)
        {
            fluxes.MapIndexedInplace(
                (body, sum) => (incident is null ? null : Flux(bodies[body], incident)) ?? sum,
                Zeros.Include
            );
            Add(rightSide, ofConstants, -(inverse * fluxes));
        }

        Add(rightSide, masses, Dots(constants, rightSide).Zip(areas, (flux, area) => -flux / area));
        if (await solve(rightSide, Guess(start)) is not { } x)
        {
            return null;
        }

        Add(x, constants, inverse is null ? [] : inverse * (fluxes - Dots(ofConstants, x)));
        return Space.ToNodal(x);
    }

    private static MathNet.Numerics.LinearAlgebra.Vector<Complex> Dots(Complex[][] vectors, Complex[] x) =>
        CreateVector.Dense(vectors.Length, i => ComplexVectors.Dot(vectors[i], x));

    private static void Add(Complex[] sum, Complex[][] vectors, IEnumerable<Complex> factors)
    {
        foreach (var (vector, factor) in vectors.Zip(factors))
        {
            ComplexVectors.AddMultiple(sum, factor, vector);
        }
    }

    /// <summary>
    /// The integral of f over a body with no source inside, without its cancellation. It is -k^2 times that of u over
    /// the volume, which Green's formula with q = |x|^2 / (2 d) gives up to a part k^2 q. Null where the sum is better.
    /// </summary>
    private Complex? Flux(Body body, IncidentField incident)
    {
        var (mesh, k) = (Space.Mesh, formulation.Problem.Wavenumber);
        if (
            SmallBodies.Phase(formulation.Problem, body) >= SmallBodies.Tiny
            || incident.Sources.Any(source => body.Encloses(mesh, source.Position))
        )
        {
            return null;
        }

        Point3 centre = body.Bounds(mesh).Centre;
        var rules = new DataRules(formulation.Problem, formulation.Tests.Higher) { LeastDegree = 4 };
        Complex sum = 0;
        foreach (int element in body.Elements)
        {
            foreach (var (node, weight) in rules.On(element, incident))
            {
                var point = mesh.Map.At(mesh.Elements[element], node, origin: centre);
                Point3 x = point.Position;
                Complex value = incident.Value(centre + x, k),
                    slope = formulation.Data(incident, element, node);
                sum += mesh.Areas[element] * weight * ((x.Dot(point.Normal) * value) - (x.Dot(x) / 2 * slope));
            }
        }

        return -k * k / mesh.Dimension * sum;
    }
}
