namespace AbemCluster.Geometry.Sites;

/// <summary>The weight of one site's value.</summary>
internal readonly record struct SiteWeight(int Site, double Weight);

/// <summary>How data are read at a point.</summary>
/// <param name="Weights">Those of the sites nearby. They add up to 1.</param>
/// <param name="Distance">That of the point from the nearest element or node.</param>
/// <param name="Spacing">The length over which the data there are a polynomial, or nearly one.</param>
internal readonly record struct Stencil(SiteWeight[] Weights, double Distance, double Spacing);

/// <summary>The nodes or elements on which data are given, and the way to interpolate between them.</summary>
internal abstract class DataSites(Point3[] nodes)
{
    public Point3[] Nodes => nodes;

    /// <summary>The number of values.</summary>
    public virtual int Count => nodes.Length;

    public abstract Stencil At(Point3 point);

    /// <summary>The items of a tree within a reach of a point, with their distances, the nearest first.</summary>
    protected static List<(int Item, double Distance)> Within(
        BoxTree tree,
        Point3 point,
        double reach,
        Func<int, double> distance
    )
    {
        var found = tree.Find(Box.Around(point).Widened(reach), [])
            .ConvertAll(item => (Item: item, Distance: distance(item)));
        found.RemoveAll(one => !(one.Distance <= reach));
        found.Sort((a, b) => (a.Distance, a.Item).CompareTo((b.Distance, b.Item)));
        return found;
    }
}
