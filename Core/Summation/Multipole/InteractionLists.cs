using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;

namespace AbemCluster.Summation.Multipole;

/// <summary>A source box, and its translation to a target.</summary>
/// <param name="Source">The source's number on its level, until it is replaced by its slot.</param>
/// <param name="Table">Twice the number of the offset, and one more if that is mirrored in z.</param>
internal record struct Interaction(int Source, int Table);

/// <summary>
/// For some target boxes of a level, the source boxes that are translated to it: those that are not adjacent, though
/// their parents are. On the top level, they are all that are not adjacent.
/// </summary>
internal sealed class InteractionLists
{
    private readonly List<Interaction> all = [];
    private readonly List<int> starts = [0];
    private readonly Dictionary<BoxIndex, int> numberOfOffset = [];

    public InteractionLists(Octree sources, ReadOnlySpan<BoxIndex> targets, BoxGrid boxes, int level, bool isTop)
    {
        var above = sources[level + 1];
        var numberOfBox = above.Boxes.Index().ToDictionary(box => box.Item, box => box.Index);
        int[] steps = [.. Enumerable.Range(-boxes.Gap, (2 * boxes.Gap) + 1)];
        BoxIndex[] around = [.. from z in steps from y in steps from x in steps select new BoxIndex(x, y, z)];
        List<int> candidates = isTop ? [.. Enumerable.Range(0, sources[level].Count)] : [];
        for (int target = 0; target < targets.Length; target++)
        {
            if (!isTop && (target == 0 || targets[target].Parent != targets[target - 1].Parent))
            {
                candidates.Clear();
                foreach (var offset in around)
                {
                    if (numberOfBox.TryGetValue(targets[target].Parent - offset, out int neighbour))
                    {
                        candidates.AddRange(above.Children(neighbour).Indices());
                    }
                }

                candidates.Sort();
            }

            Add(targets[target], candidates, sources[level].Boxes, boxes);
        }

        all.TrimExcess();
        Offsets = [.. numberOfOffset.OrderBy(entry => entry.Value).Select(entry => entry.Key)];
    }

    /// <summary>The distinct ways from a source to a target, in boxes, with z not negative.</summary>
    public BoxIndex[] Offsets { get; }

    public Span<Interaction> All => CollectionsMarshal.AsSpan(all);

    public int Targets => starts.Count - 1;

    public ReadOnlySpan<Interaction> Of(int target) => All[starts[target]..starts[target + 1]];

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Add(BoxIndex target, List<int> candidates, BoxIndex[] sources, BoxGrid boxes)
    {
        foreach (int source in candidates)
        {
            if (!boxes.AreAdjacent(target, sources[source]))
            {
                var offset = target - sources[source];
                ref int number = ref CollectionsMarshal.GetValueRefOrAddDefault(
                    numberOfOffset,
                    offset with
                    {
                        Z = Math.Abs(offset.Z),
                    },
                    out bool known
                );
                number = known ? number : numberOfOffset.Count - 1;
                all.Add(new(source, (2 * number) + (offset.Z < 0 ? 1 : 0)));
            }
        }

        starts.Add(all.Count);
    }
}
