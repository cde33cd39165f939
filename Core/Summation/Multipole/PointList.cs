using System.Numerics;
using System.Runtime.CompilerServices;
using AbemCluster.Geometry;
using AbemCluster.Hardware;
using AbemCluster.Integration;

namespace AbemCluster.Summation.Multipole;

/// <summary>Points a register at a time, each with the same few vectors. Their values lie a register apart.</summary>
/// <param name="vectors">The number of vectors at a point.</param>
internal sealed unsafe class PointList<TLanes, T>(int vectors)
    where TLanes : struct, ILanes<TLanes, T>
    where T : unmanaged, IFloatingPointIeee754<T>
{
    private AlignedBuffer<T> values = new(0);

    public int Count { get; private set; }

    public int Registers => (Count + TLanes.Count - 1) / TLanes.Count;

    public T* this[int point]
    {
        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        get => values.Start + (3 * vectors * (point & -TLanes.Count)) + (point & (TLanes.Count - 1));
    }

    /// <summary>One vector of a register of points.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static LaneVector<TLanes, T> Load(T* register, int vector) =>
        LaneVector<TLanes, T>.Load(register + (3 * vector * TLanes.Count), TLanes.Count);

    /// <summary>One vector of a point, in all lanes.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static LaneVector<TLanes, T> Broadcast(T* point, int vector)
    {
        point += 3 * vector * TLanes.Count;
        return new(
            TLanes.Broadcast(*point),
            TLanes.Broadcast(point[TLanes.Count]),
            TLanes.Broadcast(point[2 * TLanes.Count])
        );
    }

    public void Clear() => Count = 0;

    /// <summary>A new register is filled with its first point, so that all its lanes give finite values.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void Add(params ReadOnlySpan<Point3> own)
    {
        int needed = 3 * vectors * (Count + TLanes.Count);
        values = values.Span.Length < needed ? values.Grown(needed) : values;
        T* point = this[Count];
        for (int vector = 0; vector < own.Length; vector++)
        {
            PacketLayout.Put(own[vector], point + (3 * vector * TLanes.Count), TLanes.Count);
        }

        for (int part = 0; part < 3 * own.Length && Count % TLanes.Count == 0; part++)
        {
            TLanes.Store(TLanes.Broadcast(point[part * TLanes.Count]), point + (part * TLanes.Count));
        }

        Count++;
    }
}
