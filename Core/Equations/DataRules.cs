using AbemCluster.Geometry;
using AbemCluster.Hardware;
using AbemCluster.Integration;
using AbemCluster.Problems;

namespace AbemCluster.Equations;

/// <summary>Quadrature for an incident field on the elements of a mesh, however near its source is.</summary>
internal sealed class DataRules(ScatteringProblem problem, Shape shape, double? tolerance = null)
{
    /// <summary>Data cost linear time, so by default they are integrated far better than the operator.</summary>
    private readonly RuleSelector selector = RuleSelector.For(
        shape.Dimension,
        shape,
        tolerance ?? (problem.IsLowestOrder ? 1e-10 : 1e-12)
    );

    /// <summary>For integrands with a higher polynomial in them than the shape functions.</summary>
    public int LeastDegree { get; init; }

    /// <summary>The weights hold the Jacobian, so times the flat element's area they give the integral.</summary>
    public (Point3 Node, double Weight)[] On(int element, IncidentField incident)
    {
        var (map, simplex) = (problem.Mesh.Map, problem.Mesh.Elements[element]);
        double wavenumber = problem.IlluminationBy(incident).Wavenumber.Magnitude;
        (Point3 Node, double Weight)[] points = incident.Sources is [_, ..] sources
            ? [.. Near(simplex, Cell.Whole(simplex), sources, wavenumber)]
            : Points(selector.ForWave(simplex, map, wavenumber));
        return map.IsFlat ? points : TimesJacobian(element, points);
    }

    /// <summary>The means of a function of the barycentric coordinates times each shape function.</summary>
    public void Means(int element, IncidentField incident, Func<Point3, Complex> function, Span<Complex> means)
    {
        means.Clear();
        Span<double> values = stackalloc double[shape.Count];
        foreach (var (node, weight) in On(element, incident))
        {
            Complex value = function(node);
            shape.Values(node, values);
            for (int i = 0; i < means.Length; i++)
            {
                means[i] += ComplexVectors.Times(weight * values[i], value);
            }
        }
    }

    /// <summary>The same for the field with its reflections, and for its derivative along the normal.</summary>
    public void Traces(int element, IncidentField incident, Span<Complex> ofValue, Span<Complex> ofSlope)
    {
        ofValue.Clear();
        ofSlope.Clear();
        var field = problem.IlluminationBy(incident);
        Span<double> values = stackalloc double[shape.Count];
        foreach (var (node, weight) in On(element, incident))
        {
            var point = problem.Mesh.At(element, node);
            var (value, slope) = field.Traces(point.Position, point.Normal);
            shape.Values(node, values);
            for (int i = 0; i < values.Length; i++)
            {
                ofValue[i] += ComplexVectors.Times(weight * values[i], value);
                ofSlope[i] += ComplexVectors.Times(weight * values[i], slope);
            }
        }
    }

    private (Point3, double)[] TimesJacobian(int element, (Point3 Node, double Weight)[] points) =>
        Array.ConvertAll(points, point => (point.Node, point.Weight * problem.Mesh.At(element, point.Node).Jacobian));

    /// <summary>Halves a cell of an element until a rule fits each part.</summary>
    private IEnumerable<(Point3, double)> Near(Simplex element, Cell cell, PointSource[] sources, double wavenumber)
    {
        var map = problem.Mesh.Map;
        double distance = sources.Min(source => (source.Position - cell.Simplex.Centroid).Length),
            bend = ElementMap.Bend(map.SmoothLength(element), cell.Simplex.Radius);
        return selector.Select(cell.Simplex.Radius, distance, wavenumber, bend) is var rule and not RuleSelector.None
            ? Points(selector.Rules[rule]).Select(point => (cell.At(point.Node), cell.Share * point.Weight))
            : Near(element, cell.Half(0, map, element), sources, wavenumber)
                .Concat(Near(element, cell.Half(1, map, element), sources, wavenumber));
    }

    private (Point3 Node, double Weight)[] Points(Rule rule) =>
        (rule.Degree >= LeastDegree ? rule : Rules.OfDegree(rule.Dimension, LeastDegree)).Points;
}
