using System.Numerics;
using System.Runtime.CompilerServices;
using AbemCluster.Hardware;

namespace AbemCluster.Kernels;

/// <summary>
/// Vectorised (i pi / 2) x^n H_n(x) of the first kind at x = pi t, and its conjugate for negative t; right to 5e-13.
/// Up to x = 6 it is (i pi / 2 - ln x) z^n J(z) + R(z), with z = (x / 6)^2. From there on it is
/// x^(n - 1/2) exp(i (x + pi / 4 - n pi / 2)) (P(u^2) + i u Q(u^2)), with u = 6 / x. The polynomials interpolate at
/// Chebyshev points, and begin with their highest power.
/// </summary>
internal static class Hankel<TLanes, T>
    where TLanes : struct, ILanes<TLanes, T>
    where T : unmanaged, IFloatingPointIeee754<T>
{
    private const double Seam = 6;

    private static ReadOnlySpan<double> J0 =>
        [
            8.687404824729392e-07,
            -1.871138595621096e-05,
            0.0002631882289233426,
            -0.0029403952113593148,
            0.026477620408762698,
            -0.18829339768816405,
            1.0251560433210642,
            -4.100624952821678,
            11.390624993081724,
            -20.249999999395865,
            20.249999999972577,
            -8.999999999999512,
            0.9999999999999986,
        ];

    private static ReadOnlySpan<double> R0 =>
        [
            2.772865924262109e-06,
            -5.853308484640833e-05,
            0.0008010083350086449,
            -0.00865860508159523,
            0.07503143892909711,
            -0.5100466758494798,
            2.630480053438803,
            -9.838485266893366,
            25.05100114789156,
            -39.4726131901046,
            32.722613191993055,
            -10.043383640924109,
            0.1159315156584077,
        ];

    private static ReadOnlySpan<double> P0 =>
        [
            2.2344488121396102e-08,
            -1.448692530797623e-07,
            4.394639972167891e-07,
            -8.668798831911275e-07,
            1.3691303335710518e-06,
            -2.1766115823169774e-06,
            4.513181968568654e-06,
            -1.5376845504692464e-05,
            0.0001084580559738024,
            -0.00244787917123696,
            1.253314137315487,
        ];

    private static ReadOnlySpan<double> Q0 =>
        [
            -2.4267875978359178e-08,
            1.550761086570302e-07,
            -4.593854400237587e-07,
            8.694089628503106e-07,
            -1.274041547977219e-06,
            1.777112004018511e-06,
            -3.008806271305672e-06,
            7.732660061661825e-06,
            -3.660448045024719e-05,
            0.0004249790195182504,
            -0.02611071119405723,
        ];

    private static ReadOnlySpan<double> J1 =>
        [
            1.233708779201694e-06,
            -2.8259261201976208e-05,
            0.0004311983327579173,
            -0.005293545773139242,
            0.05295608567173845,
            -0.42366071546954764,
            2.6361158004748506,
            -12.3018749381327,
            41.00624999092591,
            -91.1249999992075,
            121.49999999996402,
            -80.99999999999936,
            17.999999999999996,
        ];

    private static ReadOnlySpan<double> R1 =>
        [
            -6.368554133611558e-05,
            0.0012575421108423411,
            -0.01572815139480496,
            0.15287297680882933,
            -1.1739875640961344,
            6.952337343920065,
            -30.540595522091962,
            94.28422533685452,
            -189.01738379600437,
            216.5856791028754,
            -110.64045276607916,
            11.086767281811237,
            1.0000000000001188,
        ];

    private static ReadOnlySpan<double> P1 =>
        [
            -2.4079148457345716e-08,
            1.5629559161376188e-07,
            -4.750538562971699e-07,
            9.404460278196935e-07,
            -1.4956409577519414e-06,
            2.4095156793060578e-06,
            -5.116162995277142e-06,
            1.8172879645225365e-05,
            -0.0001394461004274997,
            0.004079798620639679,
            1.2533141373155143,
        ];

    private static ReadOnlySpan<double> Q1 =>
        [
            2.606501734890079e-08,
            -1.6672177963463705e-07,
            4.946820856189852e-07,
            -9.389242744003299e-07,
            1.3834993515016125e-06,
            -1.950128493110568e-06,
            3.3639720406800875e-06,
            -8.922527794356924e-06,
            4.473883389831047e-05,
            -0.0005949706285959437,
            0.07833213358220201,
        ];

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static void OfOrderZero(TLanes halfTurns, out TLanes real, out TLanes imaginary) =>
        Evaluate<One>(halfTurns, out real, out imaginary);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static void OfOrderOne(TLanes halfTurns, out TLanes real, out TLanes imaginary) =>
        Evaluate<Two>(halfTurns, out real, out imaginary);

    /// <summary>The count is the order plus 1. A form that no lane needs is skipped.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static void Evaluate<TCount>(TLanes halfTurns, out TLanes real, out TLanes imaginary)
        where TCount : struct, ICount
    {
        bool zero = TCount.Value == 1;
        TLanes t = TLanes.Max(halfTurns, default(TLanes) - halfTurns),
            x = TLanes.Constant(Math.PI) * t,
            seam = TLanes.Constant(Seam),
            re = default,
            im = default;
        if (TLanes.AnyBelow(TLanes.Constant(Seam - 1e-3), x))
        {
            TLanes inverse = TLanes.Constant(1) / x,
                u = seam * inverse;
            Polynomials(zero ? P0 : P1, zero ? Q0 : Q1, u * u, out var p, out var q);
            Phase<TLanes, T>.Rotate(
                TLanes.Sqrt(zero ? inverse : x),
                TLanes.Constant(1),
                t + TLanes.Constant(zero ? 0.25 : -0.25),
                out var cosine,
                out var sine
            );
            (re, im) = ((p * cosine) - (u * q * sine), TLanes.MultiplyAdd(p, sine, u * q * cosine));
        }

        if (TLanes.AnyBelow(x, seam))
        {
            var z = TLanes.Constant(1 / (Seam * Seam)) * x * x;
            Polynomials(zero ? J0 : J1, zero ? R0 : R1, z, out var j, out var r);
            j = zero ? j : j * z;
            re = TLanes.IfBelow(x, seam, r - (j * TLanes.Log(x)), re);
            im = TLanes.IfBelow(x, seam, TLanes.Constant(Math.PI / 2) * j, im);
        }

        (real, imaginary) = (re, TLanes.IfBelow(halfTurns, default, default(TLanes) - im, im));
    }

    /// <summary>Horner's scheme for two of equal length, whose chains of instructions overlap.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static void Polynomials(
        ReadOnlySpan<double> first,
        ReadOnlySpan<double> second,
        TLanes z,
        out TLanes ofFirst,
        out TLanes ofSecond
    )
    {
        TLanes a = TLanes.Constant(first[0]),
            b = TLanes.Constant(second[0]);
        for (int i = 1; i < first.Length; i++)
        {
            a = TLanes.MultiplyAdd(a, z, TLanes.Constant(first[i]));
            b = TLanes.MultiplyAdd(b, z, TLanes.Constant(second[i]));
        }

        (ofFirst, ofSecond) = (a, b);
    }
}
