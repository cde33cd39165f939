using AbemCluster.Problems;
using AbemCluster.Spooling;

namespace AbemCluster.Formats.Results;

/// <summary>
/// surface.vtu: the last mesh with its indicators, conditions, pressures and densities. On linear cells a density is
/// shown by its means on the elements or its values at the vertices. Lagrange cells also have the pressure and the
/// density at each of their points. Where a solution has more than a linear cell shows, all of it is field data.
/// </summary>
internal static class SurfaceVtu
{
    public const string Name = "surface.vtu";

    /// <summary>Scripts expect linear cells from a run on flat triangles that states a degree up to this.</summary>
    private const int HighestLinearDegree = 2;

    public static void Write(TextWriter writer, RunRecord run)
    {
        var (surface, problem) = (run.Surface, run.Whole);
        var (mesh, solutions, indicators) = surface.Level;
        var (lists, onVertices) = (mesh.Lists, problem.Condition == BoundaryCondition.Hard);

        // A double layer's nodal values come first, and begin with the vertices.
        var densities = Arrays("density", n => onVertices ? solutions[n][..lists.Positions.Count] : surface.Density(n));
        var coefficients = Enumerable
            .Range(0, run.SurfaceExcitations)
            .Select(n => new VtuArray($"solution_{n}", () => new SpooledArray<double>(solutions[n].Bytes), 2));
        var cellData = new VtuArray[]
        {
            new("indicator", () => indicators),
            new(
                "condition",
                () => surface.Problems.SelectMany(one => one.Parts.OfElement, (_, part) => (double)part),
                Type: "Int32"
            ),
        }
            .Concat(onVertices ? [] : densities)
            .Concat(Arrays("pressure", n => surface.Pressure(n)));
        (HasLagrangeCells(problem) ? OnLagrangeCells() : OnLinearCells()).Write(writer);

        VtuWriter OnLinearCells() =>
            new(lists.Positions, lists.Corners, problem.Mesh.Dimension)
            {
                Binary = run.SurfaceExcitations > VtuWriter.MostExcitationsAsText,
                FieldData =
                    solutions[0].Count == (onVertices ? lists.Positions.Count : mesh.ElementCount) ? [] : coefficients,
                PointData = onVertices ? densities : [],
                CellData = cellData,
            };

        // Each cell has points of its own, since densities jump between elements.
        VtuWriter OnLagrangeCells()
        {
            var nodes = LagrangeCells.Nodes(surface);
            return new(
                surface.PositionsAt(nodes).Spooled(),
                Enumerable.Range(0, mesh.ElementCount * nodes.Length),
                nodes.Length
            )
            {
                LagrangeDimension = problem.Mesh.Dimension - 1,
                Binary = true,
                FieldData = coefficients.Concat(MeshArrays.Of(mesh)),
                PointData = Arrays("density", n => surface.Density(n, nodes))
                    .Concat(Arrays("pressure", n => surface.Pressure(n, nodes))),
                CellData = cellData,
            };
        }

        IEnumerable<VtuArray> Arrays(string name, Func<int, IEnumerable<Complex>> ofExcitation) =>
            Enumerable
                .Range(0, run.SurfaceExcitations)
                .SelectMany(n => VtuArray.OfComplex(name, n, () => ofExcitation(n).Spooled()));
    }

    private static bool HasLagrangeCells(ScatteringProblem problem) =>
        problem.Mesh.IsCurved
        || (problem.AutoDegree && problem.Degree > 0)
        || (problem.Mesh.Dimension == 3 && problem.Degree > HighestLinearDegree);
}
