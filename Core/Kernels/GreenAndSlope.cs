using System.Numerics;
using System.Runtime.CompilerServices;
using AbemCluster.Hardware;

namespace AbemCluster.Kernels;

/// <summary>G and -G' together. In 3D, -G' is G (1 / r - ik), so one phase serves both.</summary>
internal static unsafe class GreenAndSlope<TWave>
    where TWave : struct, IWave
{
    /// <summary>Stores both in four registers, times a weight and without <see cref="IWave.Factor"/>.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static void Evaluate<TLanes, T>(
        TLanes distance,
        TLanes inverse,
        TLanes weight,
        in LaneComplex<TLanes, T> rate,
        bool wantsSlope,
        T* registers
    )
        where TLanes : struct, ILanes<TLanes, T>
        where T : unmanaged, IFloatingPointIeee754<T>
    {
        TWave.Monopole(TWave.Dimension == 3 ? weight * inverse : weight, rate, distance, out var re, out var im);
        TLanes.Store(re, registers);
        TLanes.Store(im, registers + TLanes.Count);
        if (TWave.Dimension == 3)
        {
            TLanes real = TLanes.MultiplyAdd(TLanes.Constant(Math.PI), rate.Imaginary, inverse),
                wavenumber = TLanes.Constant(Math.PI) * rate.Real;
            (re, im) = (TLanes.MultiplyAdd(re, real, im * wavenumber), (im * real) - (re * wavenumber));
        }
        else if (wantsSlope)
        {
            TWave.Dipole(weight * inverse, rate, distance, out re, out im);
        }

        TLanes.Store(re, registers + (2 * TLanes.Count));
        TLanes.Store(im, registers + (3 * TLanes.Count));
    }
}
