using System.Numerics;
using System.Runtime.CompilerServices;
using AbemCluster.Hardware;

namespace AbemCluster.Kernels;

/// <summary>G = exp(ikr) / (4 pi r), for the time factor exp(-iwt).</summary>
internal readonly struct Green : IKernel
{
    public static double Factor => 1 / (4 * Math.PI);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static void Evaluate<TLanes, T>(
        TLanes distance,
        TLanes weight,
        TLanes rate,
        out TLanes real,
        out TLanes imaginary
    )
        where TLanes : struct, ILanes<TLanes, T>
        where T : unmanaged, IFloatingPointIeee754<T> =>
        Phase<TLanes, T>.Rotate(weight / distance, rate, distance, out real, out imaginary);
}
