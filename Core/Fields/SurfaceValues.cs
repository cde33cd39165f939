using AbemCluster.Equations;
using AbemCluster.Geometry;
using AbemCluster.Problems;
using AbemCluster.Spaces;

namespace AbemCluster.Fields;

/// <summary>Turns a problem's solutions into values on its mesh, for pictures and files.</summary>
internal sealed class SurfaceValues(ScatteringProblem problem)
{
    private readonly Formulation formulation = Formulation.For(problem);

    /// <summary>The density at each vertex if the surface is hard, and otherwise its mean on each element.</summary>
    public Complex[] Density(Complex[] solution)
    {
        var (space, nodal) = DensityOf(solution);
        return problem.Condition == BoundaryCondition.Hard
            ? nodal[..problem.Mesh.Vertices.Count]
            : [.. Enumerable.Range(0, problem.Mesh.ElementCount).Select(element => space.Mean(nodal, element))];
    }

    /// <inheritdoc cref="Formulation.SurfacePressure"/>
    public Complex[] Pressure(int excitation, Complex[] solution) => formulation.SurfacePressure(excitation, solution);

    /// <summary>The points at some barycentric nodes of the first element, then of the second, and so on.</summary>
    public Point3[] PositionsAt(Point3[] nodes) =>
        At(nodes, (element, node) => problem.Mesh.At(element, node).Position);

    /// <summary>The density at the <see cref="PositionsAt"/> some nodes.</summary>
    public Complex[] DensityAt(Point3[] nodes, Complex[] solution)
    {
        var (space, nodal) = DensityOf(solution);
        return At(nodes, (element, node) => space.Value(nodal, element, node));
    }

    /// <summary>The total pressure, or on a screen its jump, at the <see cref="PositionsAt"/> some nodes.</summary>
    public Complex[] PressureAt(Point3[] nodes, int excitation, Complex[] solution) =>
        At(nodes, formulation.PressureAtNodes(excitation, solution));

    /// <summary>A double layer's values come first and begin with the vertices. A single layer's come last.</summary>
    private (Space Space, Complex[] Nodal) DensityOf(Complex[] solution)
    {
        var (parts, end) = (formulation.Space.Parts, formulation.Space.NodeCount);
        return problem.Condition == BoundaryCondition.Hard
            ? (parts[0], solution)
            : (parts[^1], solution[(end - parts[^1].NodeCount)..end]);
    }

    private T[] At<T>(Point3[] nodes, Func<int, Point3, T> value) =>
        [.. Enumerable.Range(0, problem.Mesh.ElementCount).SelectMany(_ => nodes, value)];
}
