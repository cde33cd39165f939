using System.Numerics;
using System.Runtime.CompilerServices;
using AbemCluster.Hardware;

namespace AbemCluster.Kernels;

/// <summary>A complex number in each lane.</summary>
[method: MethodImpl(MethodImplOptions.AggressiveInlining)]
internal readonly struct LaneComplex<TLanes, T>(TLanes real, TLanes imaginary)
    where TLanes : struct, ILanes<TLanes, T>
    where T : unmanaged, IFloatingPointIeee754<T>
{
    public readonly TLanes Real = real,
        Imaginary = imaginary;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public LaneComplex(Scalar<T> value)
        : this(TLanes.Broadcast(value.Real), TLanes.Broadcast(value.Imaginary)) { }

    public TLanes SquaredModulus => TLanes.MultiplyAdd(Real, Real, Imaginary * Imaginary);

    /// <summary>|exp(iz)|.</summary>
    public TLanes Decay => TLanes.Exp(default(TLanes) - Imaginary);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static LaneComplex<TLanes, T> operator +(in LaneComplex<TLanes, T> a, TLanes real) =>
        new(a.Real + real, a.Imaginary);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static LaneComplex<TLanes, T> operator *(TLanes factor, in LaneComplex<TLanes, T> a) =>
        new(factor * a.Real, factor * a.Imaginary);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static LaneComplex<TLanes, T> operator *(in LaneComplex<TLanes, T> a, in LaneComplex<TLanes, T> b) =>
        new((a.Real * b.Real) - (a.Imaginary * b.Imaginary), (a.Real * b.Imaginary) + (a.Imaginary * b.Real));

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void Deconstruct(out TLanes real, out TLanes imaginary) => (real, imaginary) = (Real, Imaginary);
}
