using AbemCluster.Geometry;
using AbemCluster.Integration;

namespace AbemCluster.Summation.Points;

/// <summary>
/// The points of each rule on each curved cell. A cell takes part in many far blocks, so they are mapped once and kept.
/// </summary>
internal sealed class CurvedPoints(Simplex[] cells, ElementMap map)
{
    private readonly Point[]?[]?[] ofRule = new Point[]?[Rules.MostOfADimension][];

    /// <summary>The points of the rule with this index, relative to the cell's first corner.</summary>
    public Point[] Of(int cell, int rule) => (ofRule[rule] ??= new Point[]?[cells.Length])[cell] ??= Map(cell, rule);

    private Point[] Map(int cell, int rule) =>
        Array.ConvertAll(Rules.Of(cells[cell].Dimension)[rule].Points, node =>
        {
            var point = map.At(cells[cell], node.Node, origin: cells[cell].A);
            return new Point(point.Position, point.Jacobian * point.Normal, point.Jacobian);
        });

    /// <summary>The normal is as long as the Jacobian.</summary>
    public readonly record struct Point(Point3 Offset, Point3 Normal, double Jacobian);
}
