using AbemCluster.Geometry;
using AbemCluster.Problems;

namespace AbemCluster.Division;

/// <summary>The room that an element takes, together with any others of the same parent.</summary>
/// <param name="Box">It holds them all.</param>
/// <param name="Radius">The radius of the largest.</param>
internal readonly record struct Extent(Box Box, double Radius);

/// <summary>All that a patch needs to know of one element. Numbers are those of the whole mesh.</summary>
/// <param name="Element">Its number.</param>
/// <param name="Cell">Its place in the spatial order.</param>
/// <param name="A">Its first corner.</param>
/// <param name="B">Its second.</param>
/// <param name="C">Its last, which for a segment is the second.</param>
/// <param name="Place">Where it lies on the atlas, if there is one.</param>
/// <param name="Part">The number of its condition.</param>
/// <param name="Side">1 if its normal points into the medium, and else -1.</param>
/// <param name="IsClosed">Whether its body is closed.</param>
internal readonly record struct ElementRecord(
    int Element,
    int Cell,
    Corner A,
    Corner B,
    Corner C,
    ChartPart Place,
    int Part,
    int Side,
    bool IsClosed
)
{
    public Corner this[int corner] =>
        corner == 0 ? A
        : corner == 1 ? B
        : C;

    public static ElementRecord Of(ScatteringProblem problem, int element, int cell)
    {
        var mesh = problem.Mesh;
        return new(
            element,
            cell,
            CornerAt(0),
            CornerAt(1),
            CornerAt(mesh.Dimension - 1),
            mesh.IsCurved ? mesh.Map.Parts[element] : default,
            problem.Parts.OfElement[element],
            problem.ElementSides[element],
            problem.ElementsClosed[element]
        );

        Corner CornerAt(int corner) =>
            new(mesh.Corners(element)[corner], mesh.Positions[mesh.Corners(element)[corner]]);
    }
}

internal readonly record struct Corner(int Vertex, Point3 Position);
