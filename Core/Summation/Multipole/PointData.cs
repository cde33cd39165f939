using System.Numerics;
using System.Numerics.Tensors;
using System.Runtime.InteropServices;
using AbemCluster.Hardware;
using AbemCluster.Parallel;

namespace AbemCluster.Summation.Multipole;

/// <summary>
/// Carries the values at some <see cref="OwnedPoints"/> between the patches that gave the points and those that own
/// their leaves, in the precision of the sum. All patches call its methods.
/// </summary>
internal sealed class PointData<T>(OwnedPoints points)
    where T : unmanaged, IFloatingPointIeee754<T>
{
    private ValueAndSlope<T>[]? given;

    /// <summary>The values at the points in this patch's leaves.</summary>
    public ValueAndSlope<T>[] Owned { get; } = new ValueAndSlope<T>[points.Points.Points.Count];

    /// <summary>Sets the <see cref="Owned"/> values, and returns them.</summary>
    public async Task<ValueAndSlope<T>[]> DeliverAsync(ValueAndSlope[] values, Backlog? backlog)
    {
        var narrow = Given(values.Length);
        await ForPiecesAsync(values.Length, run => Narrow(values.AsSpan(run), narrow.AsSpan(run)));
        await (points.Route?.SendAsync(narrow, Owned, backlog: backlog) ?? Task.CompletedTask);
        return Owned;
    }

    /// <summary>Takes the <see cref="Owned"/> values back to the points that each patch gave.</summary>
    public async Task ReturnAsync(ValueAndSlope[] values, Backlog? backlog)
    {
        var narrow = Given(values.Length);
        await (points.Route?.ReturnAsync(Owned, narrow, backlog) ?? Task.CompletedTask);
        await ForPiecesAsync(values.Length, run => Widen(narrow.AsSpan(run), values.AsSpan(run)));
    }

    private static Task ForPiecesAsync(int length, Action<Range> work)
    {
        Range[] pieces = [.. (0..length).Pieces(1 << 14)];
        return WorkerPool.ForAsync(pieces.Length, (piece, _) => work(pieces[piece]));
    }

    private static void Narrow(Span<ValueAndSlope> from, Span<ValueAndSlope<T>> to) =>
        TensorPrimitives.ConvertTruncating<double, T>(
            MemoryMarshal.Cast<ValueAndSlope, double>(from),
            MemoryMarshal.Cast<ValueAndSlope<T>, T>(to)
        );

    private static void Widen(Span<ValueAndSlope<T>> from, Span<ValueAndSlope> to) =>
        TensorPrimitives.ConvertTruncating<T, double>(
            MemoryMarshal.Cast<ValueAndSlope<T>, T>(from),
            MemoryMarshal.Cast<ValueAndSlope, double>(to)
        );

    private ValueAndSlope<T>[] Given(int length) =>
        given ??= points.Route is null ? Owned : new ValueAndSlope<T>[length];
}
