using System.Numerics;
using System.Runtime.CompilerServices;
using AbemCluster.Geometry;
using AbemCluster.Hardware;

namespace AbemCluster.Integration;

/// <summary>A vector in space in each lane.</summary>
[method: MethodImpl(MethodImplOptions.AggressiveInlining)]
internal readonly unsafe struct LaneVector<TLanes, T>(TLanes x, TLanes y, TLanes z)
    where TLanes : struct, ILanes<TLanes, T>
    where T : unmanaged, IFloatingPointIeee754<T>
{
    public readonly TLanes X = x,
        Y = y,
        Z = z;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static LaneVector<TLanes, T> operator *(TLanes factor, in LaneVector<TLanes, T> a) =>
        new(factor * a.X, factor * a.Y, factor * a.Z);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static LaneVector<TLanes, T> operator -(in LaneVector<TLanes, T> a, in LaneVector<TLanes, T> b) =>
        new(a.X - b.X, a.Y - b.Y, a.Z - b.Z);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static TLanes Broadcast(double value) => TLanes.Broadcast(T.CreateTruncating(value));

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static LaneVector<TLanes, T> Of(in Point3 a) => new(Broadcast(a.X), Broadcast(a.Y), Broadcast(a.Z));

    /// <summary>From three rows, which by default are a packet long.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static LaneVector<TLanes, T> Load(T* rows, int row = Lanes.Packet) =>
        new(TLanes.Load(rows), TLanes.Load(rows + row), TLanes.Load(rows + (2 * row)));

    /// <summary>To three registers side by side.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void Store(T* registers)
    {
        TLanes.Store(X, registers);
        TLanes.Store(Y, registers + TLanes.Count);
        TLanes.Store(Z, registers + (2 * TLanes.Count));
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public TLanes Dot(in LaneVector<TLanes, T> a) => TLanes.MultiplyAdd(X, a.X, TLanes.MultiplyAdd(Y, a.Y, Z * a.Z));

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public LaneVector<TLanes, T> Cross(in LaneVector<TLanes, T> a) =>
        new((Y * a.Z) - (Z * a.Y), (Z * a.X) - (X * a.Z), (X * a.Y) - (Y * a.X));

    /// <summary>This plus factor times a.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public LaneVector<TLanes, T> Plus(TLanes factor, in LaneVector<TLanes, T> a) =>
        new(TLanes.MultiplyAdd(factor, a.X, X), TLanes.MultiplyAdd(factor, a.Y, Y), TLanes.MultiplyAdd(factor, a.Z, Z));
}
