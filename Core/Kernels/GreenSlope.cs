using System.Numerics;
using System.Runtime.CompilerServices;
using AbemCluster.Hardware;

namespace AbemCluster.Kernels;

/// <summary>-G'(r) / r = (1 - ikr) G / r^2. Times n(y).(x - y), it is the kernel of the double layer.</summary>
internal readonly struct GreenSlope : IKernel
{
    public static double Factor => Green.Factor;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static void Evaluate<TLanes, T>(
        TLanes distance,
        TLanes weight,
        TLanes rate,
        out TLanes real,
        out TLanes imaginary
    )
        where TLanes : struct, ILanes<TLanes, T>
        where T : unmanaged, IFloatingPointIeee754<T>
    {
        Phase<TLanes, T>.Rotate(weight / (distance * distance * distance), rate, distance, out var re, out var im);
        var phase = TLanes.Constant(Math.PI) * rate * distance;
        real = re + (phase * im);
        imaginary = im - (phase * re);
    }
}
