using System.Numerics;
using System.Runtime.CompilerServices;
using static System.Runtime.CompilerServices.MethodImplOptions;

namespace AbemCluster.Hardware;

/// <summary>A complex number in the precision of a vector.</summary>
[method: MethodImpl(AggressiveInlining)]
internal readonly struct Scalar<T>(T real, T imaginary)
    where T : unmanaged, IFloatingPointIeee754<T>
{
    public readonly T Real = real,
        Imaginary = imaginary;

    [MethodImpl(AggressiveInlining)]
    public static implicit operator Complex(Scalar<T> value) =>
        new(double.CreateTruncating(value.Real), double.CreateTruncating(value.Imaginary));

    [MethodImpl(AggressiveInlining)]
    public static explicit operator Scalar<T>(Complex value) =>
        new(T.CreateTruncating(value.Real), T.CreateTruncating(value.Imaginary));

    [MethodImpl(AggressiveInlining)]
    public static Scalar<T> operator -(Scalar<T> value) => new(-value.Real, -value.Imaginary);
}
