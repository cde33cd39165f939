using System.Numerics;
using AbemCluster.Hardware;

namespace AbemCluster.Kernels;

/// <summary>
/// <typeparamref name="TWave"/> for a complex k. In 3D, G gains the factor exp(-r Im k). In 2D, the Hankel functions
/// take a complex argument.
/// </summary>
internal readonly struct LossyWave<TWave> : IWave
    where TWave : struct, IWave
{
    public static int Dimension => TWave.Dimension;

    public static double Factor => TWave.Factor;

    public static void Monopole<TLanes, T>(
        TLanes amplitude,
        in LaneComplex<TLanes, T> rate,
        TLanes distance,
        out TLanes real,
        out TLanes imaginary
    )
        where TLanes : struct, ILanes<TLanes, T>
        where T : unmanaged, IFloatingPointIeee754<T>
    {
        if (Dimension == 2)
        {
            (real, imaginary) = amplitude * Hankel(0, rate, distance);
            return;
        }

        var decay = Argument(rate, distance).Decay;
        Phase<TLanes, T>.Rotate(amplitude * decay, rate.Real, distance, out real, out imaginary);
    }

    public static void Dipole<TLanes, T>(
        TLanes amplitude,
        in LaneComplex<TLanes, T> rate,
        TLanes distance,
        out TLanes real,
        out TLanes imaginary
    )
        where TLanes : struct, ILanes<TLanes, T>
        where T : unmanaged, IFloatingPointIeee754<T>
    {
        if (Dimension == 2)
        {
            (real, imaginary) = amplitude * Hankel(1, rate, distance);
            return;
        }

        // -r^2 G' = (1 - ikr) r G.
        var kr = Argument(rate, distance);
        Monopole(amplitude, rate, distance, out var re, out var im);
        LaneComplex<TLanes, T> factor = new(TLanes.Constant(1) + kr.Imaginary, default(TLanes) - kr.Real);
        (real, imaginary) = factor * new LaneComplex<TLanes, T>(re, im);
    }

    public static void Multipole<TLanes, T>(
        TLanes strength,
        TLanes amplitude,
        TLanes curvature,
        in LaneComplex<TLanes, T> rate,
        TLanes distance,
        out TLanes real,
        out TLanes imaginary
    )
        where TLanes : struct, ILanes<TLanes, T>
        where T : unmanaged, IFloatingPointIeee754<T>
    {
        var kr = Argument(rate, distance);
        var square = curvature * kr * kr;
        LaneComplex<TLanes, T> factor = new(strength + square.Real, square.Imaginary);
        Monopole(TLanes.Constant(1), rate, distance, out var re, out var im);
        (re, im) = factor * new LaneComplex<TLanes, T>(re, im);
        Dipole(amplitude, rate, distance, out real, out imaginary);
        (real, imaginary) = (real + re, imaginary + im);
    }

    /// <summary>kr.</summary>
    private static LaneComplex<TLanes, T> Argument<TLanes, T>(in LaneComplex<TLanes, T> rate, TLanes distance)
        where TLanes : struct, ILanes<TLanes, T>
        where T : unmanaged, IFloatingPointIeee754<T> => TLanes.Constant(Math.PI) * distance * rate;

    /// <summary>(i pi / 2) (kr)^n H_n(kr). The rate is the same in every lane.</summary>
    private static LaneComplex<TLanes, T> Hankel<TLanes, T>(int order, in LaneComplex<TLanes, T> rate, TLanes distance)
        where TLanes : struct, ILanes<TLanes, T>
        where T : unmanaged, IFloatingPointIeee754<T>
    {
        T phase = T.Atan2(TLanes.Sum(rate.Imaginary), TLanes.Sum(rate.Real));
        return ComplexHankel<TLanes, T>.Evaluate(order, Argument(rate, distance), double.CreateTruncating(phase));
    }
}
