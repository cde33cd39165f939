using System.Numerics;
using System.Runtime.CompilerServices;
using AbemCluster.Hardware;

namespace AbemCluster.Kernels;

/// <summary>Whether a loop is compiled for a wave with loss.</summary>
internal interface ILoss
{
    static abstract bool Exists { get; }

    /// <summary>amplitude exp(-loss length), where the loss is Im k.</summary>
    static abstract TLanes Damp<TLanes, T>(TLanes amplitude, TLanes loss, TLanes length)
        where TLanes : struct, ILanes<TLanes, T>
        where T : unmanaged, IFloatingPointIeee754<T>;
}

internal readonly struct Lossless : ILoss
{
    public static bool Exists => false;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static TLanes Damp<TLanes, T>(TLanes amplitude, TLanes loss, TLanes length)
        where TLanes : struct, ILanes<TLanes, T>
        where T : unmanaged, IFloatingPointIeee754<T> => amplitude;
}

internal readonly struct Lossy : ILoss
{
    public static bool Exists => true;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static TLanes Damp<TLanes, T>(TLanes amplitude, TLanes loss, TLanes length)
        where TLanes : struct, ILanes<TLanes, T>
        where T : unmanaged, IFloatingPointIeee754<T> => amplitude * TLanes.Exp(default(TLanes) - (loss * length));
}
