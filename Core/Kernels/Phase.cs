using System.Numerics;
using System.Runtime.CompilerServices;
using AbemCluster.Hardware;

namespace AbemCluster.Kernels;

/// <summary>
/// Vectorised exp(i pi t). Near-minimax polynomials, right to 2e-7 in single and 1e-13 in double precision.
/// </summary>
internal static class Phase<TLanes, T>
    where TLanes : struct, ILanes<TLanes, T>
    where T : unmanaged, IFloatingPointIeee754<T>
{
    /// <summary>amplitude exp(i pi rate length). Counting in half turns makes the range reduction exact.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static void Rotate(TLanes amplitude, TLanes rate, TLanes length, out TLanes real, out TLanes imaginary)
    {
        // Adding 1.5 * 2^mantissa rounds to the nearest whole n, and leaves its parity in the last bit.
        var shift = TLanes.Constant(typeof(T) == typeof(float) ? 12582912.0 : 6755399441055744.0);
        var shifted = TLanes.MultiplyAdd(rate, length, shift);
        var fraction = TLanes.MultiplyAdd(rate, length, shift - shifted);
        var square = fraction * fraction;
        amplitude = TLanes.NegateWhereOdd(amplitude, shifted);
        real = amplitude * Cosine(square);
        imaginary = amplitude * fraction * SineOverArgument(square);
    }

    /// <summary>cos(pi f) for z = f^2 up to 1/4.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static TLanes Cosine(TLanes z)
    {
        if (typeof(T) == typeof(float))
        {
            var single = Horner(TLanes.Constant(0.22275357584410016), z, -1.33331325231209, 4.0586149602289225);
            return Horner(single, z, -4.934801441881584, 1);
        }

        var sum = Horner(TLanes.Constant(-0.00010093673762780023), z, 0.0019283090826937293, -0.02580667630543047);
        sum = Horner(sum, z, 0.23533061156693527, -1.335262768072252);
        sum = Horner(sum, z, 4.05871212640455, -4.934802200544648);
        return TLanes.MultiplyAdd(sum, z, TLanes.Constant(1));
    }

    /// <summary>sin(pi f) / f for z = f^2 up to 1/4.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static TLanes SineOverArgument(TLanes z)
    {
        if (typeof(T) == typeof(float))
        {
            var single = Horner(TLanes.Constant(0.07765591227601387), z, -0.5982904112834275, 2.550077386528912);
            return Horner(single, z, -5.167710076668315, 3.1415926400772034);
        }

        var sum = Horner(TLanes.Constant(0.0004474920849077101), z, -0.007364005472115722, 0.08214479467064854);
        sum = Horner(sum, z, -0.5992644339357286, 2.550164035906745);
        return Horner(sum, z, -5.167712779987959, 3.141592653589635);
    }

    /// <summary>Two steps of Horner's scheme.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static TLanes Horner(TLanes sum, TLanes z, double next, double last) =>
        TLanes.MultiplyAdd(TLanes.MultiplyAdd(sum, z, TLanes.Constant(next)), z, TLanes.Constant(last));
}
