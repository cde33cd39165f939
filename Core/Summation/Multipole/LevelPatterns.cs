using System.Numerics;

namespace AbemCluster.Summation.Multipole;

/// <summary>The memory of one level's <see cref="PatternStore"/>s.</summary>
/// <param name="level">The level.</param>
/// <param name="take">Gives room for so many values.</param>
internal sealed class LevelPatterns<T>(MultipoleLevel level, Func<long, nint> take)
    where T : unmanaged, IFloatingPointIeee754<T>
{
    private readonly nint[] rooms = Array.ConvertAll(level.Stores, store => take(store.Values));

    public MultipoleLevel Level => level;

    public Patterns<T> In(int store, bool incoming) => level.Stores[store].In<T>(rooms[store], incoming);

    /// <summary>The patterns of a run of boxes on some pairs of rings. The first box has slot 0.</summary>
    public Patterns<T> Of(Range boxes, Range pairs, bool incoming)
    {
        int store = PatternRoute.StoreOf(level.Stores, pairs);
        return In(store, incoming)
            .From(boxes.Length == 0 ? 0 : level.Stores[store].SlotOf(boxes.Start.Value, incoming));
    }
}
