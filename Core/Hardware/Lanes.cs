using System.Numerics;
using System.Runtime.Intrinsics;

namespace AbemCluster.Hardware;

internal enum VectorWidth
{
    Bits128 = 128,
    Bits256 = 256,
    Bits512 = 512,
}

/// <summary>Makes something that is generic in its lanes, once these are known.</summary>
internal interface ILanesFactory<T, out TResult>
    where T : unmanaged, IFloatingPointIeee754<T>
{
    TResult Create<TLanes>()
        where TLanes : struct, ILanes<TLanes, T>;
}

/// <summary>The one place where a vector width becomes a type.</summary>
internal static class Lanes
{
    /// <summary>A multiple of every lane count. Data is grouped by it, so that the width changes no grouping.</summary>
    public const int Packet = 16;

    public static VectorWidth Widest =>
        Vector512.IsHardwareAccelerated ? VectorWidth.Bits512
        : Vector256.IsHardwareAccelerated ? VectorWidth.Bits256
        : VectorWidth.Bits128;

    public static int RoundUp(int count, int multiple = Packet) => (count + multiple - 1) / multiple * multiple;

    public static TResult Create<T, TResult>(VectorWidth width, ILanesFactory<T, TResult> factory)
        where T : unmanaged, IFloatingPointIeee754<T> =>
        width switch
        {
            VectorWidth.Bits512 => factory.Create<Lanes512<T>>(),
            VectorWidth.Bits256 => factory.Create<Lanes256<T>>(),
            _ => factory.Create<Lanes128<T>>(),
        };
}
