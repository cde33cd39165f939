using System.Collections.Concurrent;
using AbemCluster.Geometry;
using AbemCluster.Geometry.Sites;
using AbemCluster.Hardware;
using AbemCluster.Integration;
using AbemCluster.Problems;
using AbemCluster.Spaces;

namespace AbemCluster.Equations;

/// <summary>
/// The velocity into the medium, or the pressure, that each excitation prescribes on a problem's elements.
/// </summary>
internal sealed class SurfaceLoads(ScatteringProblem problem, Shape tests)
{
    /// <summary>No element is cut into pieces smaller than this part of its radius.</summary>
    private const double SmallestPiece = 1.0 / 256;

    private readonly Mesh mesh = problem.Mesh;
    private readonly ConcurrentDictionary<(int Excitation, int Part), Term[]> terms = [];
    private readonly ConcurrentDictionary<(int Excitation, int Element), (Complex[] Means, double Square)> varying = [];

    private Mirrors Symmetry => field ??= problem.SymmetryPlanes;

    /// <summary>
    /// For an excitation, the integral of the prescribed velocity over the whole body, in m³/s or in 2D m²/s. Sheets
    /// count with one side.
    /// </summary>
    public static Complex VolumeFlow(ScatteringProblem problem, int excitation)
    {
        var (mesh, parts, loads) = (
            problem.Mesh,
            problem.Parts,
            new SurfaceLoads(problem, new(problem.Mesh.Dimension - 1, 0))
        );
        var flows =
            from element in Enumerable.Range(0, mesh.ElementCount)
            where parts.Conditions[parts.OfElement[element]].Kind != ConditionKind.Pressure
            select mesh.TrueAreas[element] * loads.Mean(excitation, element);
        return mesh.Mirrors.Symmetry.Images.Length * flows.Aggregate(Complex.Zero, Complex.Add);
    }

    public Complex At(int excitation, int element, Point3 node)
    {
        Complex sum = 0;
        foreach (var term in TermsOn(excitation, element))
        {
            sum += term.Load.IsUniform ? term.Factor : term.Factor * IntoMedium(term, element, node);
        }

        return sum;
    }

    /// <summary>The means against the tests, as <see cref="ElementMasses"/> takes them.</summary>
    public void Means(int excitation, int element, Span<Complex> means)
    {
        if (Varying(excitation, element) is var (known, _))
        {
            known.CopyTo(means);
            return;
        }

        var (value, masses) = (At(excitation, element, default), new ElementMasses(mesh, element, tests));
        for (int function = 0; function < means.Length; function++)
        {
            means[function] = masses.Of(function) * value;
        }
    }

    public Complex Mean(int excitation, int element) =>
        Varying(excitation, element) is var (means, _)
            ? mesh.Areas[element] / mesh.TrueAreas[element] * means.Aggregate(Complex.Add)
            : At(excitation, element, default);

    public double MeanSquare(int excitation, int element) =>
        Varying(excitation, element)?.Square ?? ComplexVectors.Square(At(excitation, element, default));

    /// <summary>Sets the coefficients of the L2 projection on one degree below the tests.</summary>
    /// <returns>The mean square of what the projection leaves out.</returns>
    public double Project(int excitation, int element, Span<Complex> coefficients)
    {
        if (Varying(excitation, element) is not var (means, square))
        {
            coefficients.Fill(At(excitation, element, default));
            return 0;
        }

        var lower = new Complex[coefficients.Length];
        tests.Lower.Table.Lower(means, lower);
        ShapeTable.Multiply(new ElementMasses(mesh, element, tests.Lower).Projection, lower, coefficients);
        return Math.Max(0, square - ComplexVectors.InnerProduct(lower, coefficients.ToArray()).Real);
    }

    private Term[] TermsOn(int excitation, int element) =>
        terms.GetOrAdd(
            (excitation, problem.Parts.OfElement[element]),
            static (key, problem) =>
                [
                    .. from load in problem.Parts.Conditions[key.Part].AllLoads
                    where problem.Excitations[key.Excitation].Drives(load)
                    select new Term(load, load.Factor(problem.Frequency), load.Field?.At(problem.Frequency)),
                ],
            problem
        );

    /// <summary>Null if the load is the same all over the element.</summary>
    private (Complex[] Means, double Square)? Varying(int excitation, int element) =>
        Array.TrueForAll(TermsOn(excitation, element), term => term.Load.IsUniform)
            ? null
            : varying.GetOrAdd((excitation, element), key => Integrate(key.Excitation, key.Element));

    private (Complex[], double) Integrate(int excitation, int element)
    {
        var (means, values, square) = (new Complex[tests.Count], new double[tests.Count], 0.0);
        foreach (var (node, weight) in RuleOn(excitation, element))
        {
            Complex load = At(excitation, element, node);
            tests.Values(node, values);
            square += weight * ComplexVectors.Square(load);
            for (int function = 0; function < means.Length; function++)
            {
                means[function] += ComplexVectors.Times(weight * values[function], load);
            }
        }

        return (means, square);
    }

    /// <summary>
    /// An element is cut into pieces as small as the spacing of its fields. The weights hold the Jacobian.
    /// </summary>
    private (Point3 Node, double Weight)[] RuleOn(int excitation, int element)
    {
        DataSites[] sites =
        [
            .. TermsOn(excitation, element).Select(term => term.Load.Field?.Sites).OfType<DataSites>(),
        ];
        var simplex = mesh.Elements[element];
        if (sites is [])
        {
            return ElementMasses.Rule(mesh, element, 2 * tests.Degree);
        }

        return
        [
            .. from cell in Cell.Whole(simplex).CutTo(mesh, element, Radius)
            let degree = cell.Share > 1.0 / 16 ? Math.Max(4, 2 * tests.Degree) : 4
            from point in Rules.OfDegree(tests.Dimension, degree).Points
            let node = cell.At(point.Node)
            select (node, cell.Share * point.Weight * mesh.At(element, node).Jacobian),
        ];

        double Radius(Point3 point) =>
            Math.Max(
                SmallestPiece * simplex.Radius,
                Math.Min(
                    mesh.Map.SmoothLength(simplex) / 4,
                    1.01 * sites.Min(one => one.At(Symmetry.Fold(point)).Spacing)
                )
            );
    }

    /// <summary>A mesh that holds its own image takes the load there from the part that was given.</summary>
    private Complex IntoMedium(Term term, int element, Point3 node)
    {
        var point = mesh.At(element, node);
        var image = Symmetry.Folding(point.Position);
        Point3 normal = problem.ElementSides[element] * image.OfVector(point.Normal);
        if (term is not { Load.Field: { } field, Vectors: { } vectors })
        {
            return normal.Dot(term.Load.Axis!.Value);
        }

        Complex sum = 0;
        foreach (var (site, weight) in field.Sites.At(image.Of(point.Position)).Weights)
        {
            for (int axis = 0; axis < 3; axis++)
            {
                sum += ComplexVectors.Times(weight * normal[axis], vectors[(3 * site) + axis]);
            }
        }

        return sum;
    }

    /// <summary>A load at the problem's frequency.</summary>
    private readonly record struct Term(SurfaceLoad Load, Complex Factor, Complex[]? Vectors);
}
