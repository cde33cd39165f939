using AbemCluster.Geometry;
using AbemCluster.Hardware;
using AbemCluster.Parallel;

namespace AbemCluster.Summation.Multipole;

/// <summary>Counts the boxes that a mesh meets, without making its quadrature points.</summary>
internal static class BoxCensus
{
    /// <summary>A level with more boxes than this is taken to have four for each on the level above.</summary>
    private const double MostCounted = 1e5;

    /// <summary>All patches call this, each with its own elements.</summary>
    public static async Task<BoxCounts> OfAsync(Mesh mesh, BoxGrid boxes, Collectives patches)
    {
        int first = 0;
        while (mesh.Scene.Area / Math.Pow(boxes.SideOn(first), 2) > MostCounted)
        {
            first++;
        }

        BoxIndex[] met = await WorkerPool.RunAsync(() => Met(mesh, boxes, first));
        BoxIndex[] counted = [.. (await patches.ConcatenateAsync(met)).Distinct().OrderBy(box => box.MortonKey)];
        var tree = new Octree(counted, counted, 0);
        return new(
            level => level < first ? counted.Length << (2 * (first - level)) : tree[level - first].Count,
            new(boxes.LeafOf(mesh.Bounds.Low), boxes.LeafOf(mesh.Bounds.High))
        );
    }

    private static BoxIndex[] Met(Mesh mesh, BoxGrid boxes, int level)
    {
        HashSet<BoxIndex> met = [];
        foreach (var element in mesh.Elements)
        {
            // About two points to the side of a box.
            int steps = (int)Math.Ceiling(2 * element.LongestEdge / boxes.SideOn(level));
            for (int i = 0; i < steps; i++)
            {
                for (int j = 0; i + j < steps; j++)
                {
                    met.Add(
                        boxes
                            .LeafOf(element.At(new(0, (i + (1.0 / 3)) / steps, (j + (1.0 / 3)) / steps)))
                            .Ancestor(level)
                    );
                }
            }
        }

        return [.. met];
    }
}
