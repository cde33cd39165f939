using AbemCluster.Formats.Meshes.Cells;
using AbemCluster.Formats.Text;
using AbemCluster.Geometry;

namespace AbemCluster.Formats.Meshes.Nastran;

/// <summary>A deck's coordinate systems. They may be defined in each other, by points or GRIDs, in any order.</summary>
internal sealed class Frames(CellList list, NodeTable grids)
{
    private const long Basic = 0;

    private readonly Dictionary<long, (char Kind, Func<int, Point3[]> Points)> definitions = [];
    private readonly Dictionary<long, Frame> resolved = [];
    private readonly Dictionary<int, long?> ofOutput = [];
    private readonly Dictionary<int, (long Grid, long? Frame)> unplaced = [];

    /// <summary>The system of a GRID that names none.</summary>
    public long Default { get; set; } = Basic;

    /// <summary>The system in which such a GRID's results are given.</summary>
    public long DefaultOfOutput { get; set; } = Basic;

    public void AddGrid(Card card)
    {
        var (grid, frame) = (card.Integer(0), card.IntegerOrBlank(1));
        int vertex = grids.List(grid, card.Point(2));

        // Only results need this field, so whatever else stands there must not stop a mesh.
        if (Numbers.TryParseWhole(card[5], out long output))
        {
            ofOutput[vertex] = output;
        }

        if (frame != Basic)
        {
            unplaced[vertex] = (grid, frame);
        }
    }

    /// <summary>CORD2R, CORD2C or CORD2S: three points in another system.</summary>
    public void AddByPoints(Card card)
    {
        var (id, parent) = (card.Integer(0), card.IntegerOrBlank(1) ?? Basic);
        Point3[] points = [card.Point(2), card.Point(5), card.Point(8)];
        definitions[id] = (card.Name[^1], depth => Array.ConvertAll(points, point => ToBasic(parent, point, depth)));
    }

    /// <summary>CORD1R, CORD1C or CORD1S: one or two systems, each through three GRIDs.</summary>
    public void AddByGrids(Card card)
    {
        for (int first = 0; first < 8 && card.IntegerOrBlank(first) is { } id; first += 4)
        {
            long[] numbers = [card.Integer(first + 1), card.Integer(first + 2), card.Integer(first + 3)];
            definitions[id] = (card.Name[^1], depth =>
                Array.ConvertAll(numbers, number =>
                    Place(
                        grids.Find(number)
                            ?? throw new FrameException($"system {id} needs GRID {number}, which is not listed"),
                        depth
                    )
                )
            );
        }
    }

    /// <summary>Moves every GRID to the basic system.</summary>
    public void PlaceAll()
    {
        foreach (var (vertex, (grid, _)) in unplaced.ToArray())
        {
            try
            {
                Place(vertex, depth: 0);
            }
            catch (FrameException error)
            {
                throw new InputException(
                    $"GRID {grid}, given as {list.Vertices[vertex]}, cannot be placed: coordinate {error.Message}.",
                    error
                );
            }
        }
    }

    /// <summary>A vector at a GRID in the basic system, from its components in the GRID's system of output.</summary>
    public Point3 ResultToBasic(int vertex, Point3 components)
    {
        try
        {
            return (ofOutput.GetValueOrDefault(vertex) ?? DefaultOfOutput) is var id and > Basic
                ? Resolved(id, depth: 0).VectorToBasic(components, list.Vertices[vertex])
                : components;
        }
        catch (FrameException error)
        {
            throw new InputException(
                $"The result at {list.Vertices[vertex]} has no direction: coordinate {error.Message}.",
                error
            );
        }
    }

    private Point3 Place(int vertex, int depth)
    {
        if (unplaced.TryGetValue(vertex, out var own))
        {
            list.MoveVertex(vertex, ToBasic(own.Frame ?? Default, list.Vertices[vertex], depth));
            unplaced.Remove(vertex);
        }

        return list.Vertices[vertex];
    }

    private Point3 ToBasic(long id, Point3 point, int depth) =>
        id == Basic ? point : Resolved(id, depth).PointToBasic(point);

    private Frame Resolved(long id, int depth) =>
        resolved.GetValueOrDefault(id) ?? (resolved[id] = Resolve(id, depth + 1));

    /// <summary>The points are the origin, one on the z axis, and one in the plane of x and z.</summary>
    private Frame Resolve(long id, int depth)
    {
        if (depth > Limits.DeepestNesting || !definitions.TryGetValue(id, out var definition))
        {
            throw new FrameException(
                depth > Limits.DeepestNesting
                    ? $"system {id} is defined through itself, or through over {Limits.DeepestNesting} others"
                    : $"system {id} is not defined by CORD1R, CORD2R or their C and S forms"
            );
        }

        Point3[] at = definition.Points(depth);
        Point3 z = (at[1] - at[0]).Unit(),
            across = z.Cross((at[2] - at[0]).Unit()),
            y = across.Length > 1e-9
                ? across.Unit()
                : throw new FrameException($"system {id} has its three points on one line"),
            x = y.Cross(z);
        return new(definition.Kind, at[0], x, y, z);
    }

    /// <summary>What is wrong with a system. It is an error only when a GRID needs that one.</summary>
    private sealed class FrameException(string message) : Exception(message);
}
