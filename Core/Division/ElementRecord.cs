using AbemCluster.Geometry;
using AbemCluster.Problems;

namespace AbemCluster.Division;

/// <summary>The room that an element takes, together with any others of the same parent.</summary>
/// <param name="Box">It holds them all.</param>
/// <param name="Radius">The radius of the largest.</param>
internal readonly record struct Extent(Box Box, double Radius);

/// <summary>What holds on an element and on all its sons. A part of a mesh does not show it.</summary>
/// <param name="Part">The number of its condition.</param>
/// <param name="Side">1 if its normal points into the medium, and else -1.</param>
/// <param name="IsClosed">Whether its body is closed.</param>
internal readonly record struct ElementTraits(int Part, int Side, bool IsClosed)
{
    public static ElementTraits Of(ScatteringProblem problem, int element) =>
        new(problem.Parts.OfElement[element], problem.ElementSides[element], problem.ElementsClosed[element]);
}

/// <summary>All that a patch needs to know of one element. Numbers are those of the whole mesh.</summary>
/// <param name="Element">Its number.</param>
/// <param name="A">Its first corner.</param>
/// <param name="B">Its second.</param>
/// <param name="C">Its last, which for a segment is the second.</param>
/// <param name="Place">Where it lies on the atlas, if there is one.</param>
/// <param name="Traits">What holds on it.</param>
internal readonly record struct ElementRecord(
    int Element,
    Corner A,
    Corner B,
    Corner C,
    ChartPart Place,
    ElementTraits Traits
)
{
    /// <summary>Its place in the spatial order.</summary>
    public int Cell { get; init; }

    public Corner this[int corner] =>
        corner == 0 ? A
        : corner == 1 ? B
        : C;
}

/// <summary>A corner's vertex, the edge from there to the next corner, and the vertex's position.</summary>
internal readonly record struct Corner(int Vertex, int Edge, Point3 Position);
