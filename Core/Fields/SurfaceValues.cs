using AbemCluster.Equations;
using AbemCluster.Geometry;
using AbemCluster.Integration;
using AbemCluster.Problems;
using AbemCluster.Spaces;

namespace AbemCluster.Fields;

/// <summary>Turns a problem's solutions into values on its mesh, for pictures and files.</summary>
/// <param name="problem">The problem.</param>
/// <param name="scattered">From an excitation and some points to its scattered field, to a few digits.</param>
internal sealed class SurfaceValues(ScatteringProblem problem, Func<int, Point3[], Complex[]> scattered)
{
    private readonly Formulation formulation = Formulation.For(problem);
    private readonly Dictionary<int, Dictionary<int, Complex[]>> summed = [];

    /// <summary>The mean on each element.</summary>
    public Complex[] MeanDensity(Complex[] solution) =>
        [.. Enumerable.Range(0, problem.Mesh.ElementCount).Select(DensityOf(solution).Mean)];

    /// <inheritdoc cref="Formulation.SurfacePressure"/>
    public Complex[] Pressure(int excitation, Complex[] solution)
    {
        Complex[] means = formulation.SurfacePressure(excitation, solution);
        foreach (var (element, polynomial) in Summed(excitation))
        {
            var masses = new ElementMasses(problem.Mesh, element, formulation.Tests);
            means[element] =
                polynomial.Select((value, function) => masses.Of(function) * value).Aggregate(Complex.Add)
                * (problem.Mesh.Areas[element] / problem.Mesh.TrueAreas[element]);
        }

        return means;
    }

    /// <summary>The points at some barycentric nodes of the first element, then of the second, and so on.</summary>
    public Point3[] PositionsAt(Point3[] nodes) =>
        At(nodes, (element, node) => problem.Mesh.At(element, node).Position);

    /// <summary>The density at the <see cref="PositionsAt"/> some nodes.</summary>
    public Complex[] DensityAt(Point3[] nodes, Complex[] solution) => At(nodes, DensityOf(solution).Value);

    /// <summary>The total pressure, or on a screen its jump, at the <see cref="PositionsAt"/> some nodes.</summary>
    public Complex[] PressureAt(Point3[] nodes, int excitation, Complex[] solution)
    {
        var (ofDensities, others) = (formulation.PressureAtNodes(excitation, solution), Summed(excitation));
        return At(nodes, (element, node) =>
            others.TryGetValue(element, out var polynomial)
                ? formulation.Tests.Table.Value(polynomial, node)
                : ofDensities(element, node)
        );
    }

    /// <summary>The total field as a polynomial, on each element whose densities do not tell it.</summary>
    private Dictionary<int, Complex[]> Summed(int excitation)
    {
        if (summed.TryGetValue(excitation, out var known))
        {
            return known;
        }

        var (mesh, shape) = (problem.Mesh, formulation.Tests);
        (int Element, Point3 Node, double Weight)[] rule =
        [
            .. from element in Enumerable.Range(0, mesh.ElementCount).Where(formulation.LacksPressure)
            from point in ElementMasses.Rule(mesh, element, (2 * shape.Degree) + 2)
            select (element, point.Node, point.Weight),
        ];
        Point3[] points = Array.ConvertAll(rule, point => mesh.At(point.Element, point.Node).Position);
        Complex[] totals = points is []
            ? []
            : TotalField.Near(problem, excitation, points, scattered(excitation, points));
        return summed[excitation] = rule.Zip(totals)
            .GroupBy(term => term.First.Element)
            .ToDictionary(terms => terms.Key, Project);

        Complex[] Project(IGrouping<int, ((int, Point3 Node, double Weight) Point, Complex Value)> terms)
        {
            Complex[] means = [.. Enumerable.Range(0, shape.Count).Select(Mean)],
                polynomial = new Complex[shape.Count];
            ShapeTable.Multiply(new ElementMasses(mesh, terms.Key, shape).Projection, means, polynomial);
            return polynomial;

            Complex Mean(int function) =>
                terms.Aggregate(Complex.Zero, (sum, term) =>
                    sum + (term.Point.Weight * shape.Value(function, term.Point.Node) * term.Value)
                );
        }
    }

    /// <summary>The double layer if the surface is hard, and otherwise the single layer.</summary>
    private LayerDensity DensityOf(Complex[] solution) =>
        formulation.DensitiesOf(solution)[problem.Condition == BoundaryCondition.Hard ? 0 : ^1];

    private T[] At<T>(Point3[] nodes, Func<int, Point3, T> value) =>
        [.. Enumerable.Range(0, problem.Mesh.ElementCount).SelectMany(_ => nodes, value)];
}
