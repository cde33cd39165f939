using AbemCluster.Hardware;
using AbemCluster.Problems;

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
        var (problem, solutions, indicators) = run.Whole;
        var (mesh, values) = (problem.Mesh, run.SurfaceValues);
        bool onVertices = problem.Condition == BoundaryCondition.Hard;
        var densities = Arrays("density", n => values.Density(solutions[n]));
        var coefficients = Enumerable
            .Range(0, run.SurfaceExcitations)
            .Select(n => new VtuArray($"solution_{n}", () => ComplexVectors.Parts(solutions[n]).ToArray(), 2));
        var cellData = new VtuArray[]
        {
            new("indicator", () => indicators),
            new("condition", () => problem.Parts.OfElement.Select(part => (double)part), Type: "Int32"),
        }
            .Concat(onVertices ? [] : densities)
            .Concat(Arrays("pressure", n => values.Pressure(n, solutions[n])));
        (HasLagrangeCells(problem) ? OnLagrangeCells() : OnLinearCells()).Write(writer);

        VtuWriter OnLinearCells() =>
            new(mesh.Vertices, [.. mesh.AllCorners], mesh.Dimension)
            {
                Binary = run.SurfaceExcitations > VtuWriter.MostExcitationsAsText,
                FieldData =
                    solutions[0].Length == (onVertices ? mesh.Vertices.Count : mesh.ElementCount) ? [] : coefficients,
                PointData = onVertices ? densities : [],
                CellData = cellData,
            };

        // Each cell has points of its own, since densities jump between elements.
        VtuWriter OnLagrangeCells()
        {
            var nodes = LagrangeCells.Nodes(problem);
            return new(values.PositionsAt(nodes), (0..(mesh.ElementCount * nodes.Length)).Indices(), nodes.Length)
            {
                LagrangeDimension = mesh.Dimension - 1,
                Binary = true,
                FieldData = coefficients.Concat(MeshArrays.Of(mesh)),
                PointData = Arrays("density", n => values.DensityAt(nodes, solutions[n]))
                    .Concat(Arrays("pressure", n => values.PressureAt(nodes, n, solutions[n]))),
                CellData = cellData,
            };
        }

        IEnumerable<VtuArray> Arrays(string name, Func<int, Complex[]> ofExcitation) =>
            Enumerable
                .Range(0, run.SurfaceExcitations)
                .SelectMany(n => VtuArray.OfComplex(name, n, () => ofExcitation(n)));
    }

    private static bool HasLagrangeCells(ScatteringProblem problem) =>
        problem.Mesh.IsCurved
        || (problem.AutoDegree && problem.Degree > 0)
        || (problem.Mesh.Dimension == 3 && problem.Degree > HighestLinearDegree);
}
