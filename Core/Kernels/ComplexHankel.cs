using System.Numerics;
using System.Runtime.CompilerServices;
using AbemCluster.Hardware;
using MathNet.Numerics;

namespace AbemCluster.Kernels;

/// <summary>
/// Vectorised (i pi / 2) z^n H_n(z) of the first kind, for n = 0 or 1, on a ray in the upper half plane; right to
/// 1e-11. Up to |z| + Im z = 7 it is the power series (i pi / 2 - ln(z / 2) - gamma) J(w) + R(w), with w = -z^2 / 4.
/// From there on it is sqrt(pi / 2) z^(n - 1/2) exp(i (z + pi / 4 - n pi / 2)) P(u) / Q(u), with u = 6 i / z, where P /
/// Q is the Pade approximant of Hankel's asymptotic series. That sum governs both the cancellation in the one and the
/// error of the other. The polynomials begin with their highest power.
/// </summary>
internal static class ComplexHankel<TLanes, T>
    where TLanes : struct, ILanes<TLanes, T>
    where T : unmanaged, IFloatingPointIeee754<T>
{
    private const double Seam = 7,
        PadeScale = 6;
    private const int Terms = 22;

    // Order 1 is -z d/dz of order 0.
    private static readonly double[] J0 = Series(_ => 1),
        R0 = Series(SpecialFunctions.Harmonic),
        J1 = Series(m => -2 * m),
        R1 = Series(m => 1 - (2 * m * SpecialFunctions.Harmonic(m)));

    private static ReadOnlySpan<double> P0 =>
        [
            4.570574958499617e-05,
            0.0068867293246075816,
            0.17889129881997337,
            1.7125872385717027,
            7.763773004824494,
            18.639438385451832,
            24.789311751295383,
            18.145559919019686,
            6.777192928520096,
            1,
        ];

    private static ReadOnlySpan<double> Q0 =>
        [
            0.00010058075156085899,
            0.00921619151107752,
            0.20637360576868502,
            1.8515003388405002,
            8.118821579562402,
            19.13005435266297,
            25.15731578089454,
            18.285232341141633,
            6.798026261853429,
            1,
        ];

    private static ReadOnlySpan<double> P1 =>
        [
            0.00015090062856060326,
            0.010142935562560872,
            0.20072003464826124,
            1.7270673805526526,
            7.528589947961394,
            17.906330361490493,
            23.913137847195106,
            17.682787990070278,
            6.687944558935766,
            1,
        ];

    private static ReadOnlySpan<double> Q1 =>
        [
            2.3498353660968344e-05,
            0.004493893461944388,
            0.13115019683195747,
            1.3615862535870016,
            6.562295313577809,
            16.531099381882886,
            22.854733274561564,
            17.271952913470127,
            6.625444558935766,
            1,
        ];

    /// <summary>A form that no lane needs is skipped.</summary>
    /// <param name="order">n.</param>
    /// <param name="z">The arguments.</param>
    /// <param name="phase">The angle of their ray.</param>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static LaneComplex<TLanes, T> Evaluate(int order, in LaneComplex<TLanes, T> z, double phase)
    {
        TLanes modulus = TLanes.Sqrt(z.SquaredModulus),
            size = modulus + z.Imaginary,
            seam = TLanes.Constant(Seam);
        var far = TLanes.AnyBelow(TLanes.Constant(Seam - 1e-3), size) ? Far(order, z, modulus, phase) : default;
        if (!TLanes.AnyBelow(size, seam))
        {
            return far;
        }

        var (j, r) = Polynomials(order == 0 ? J0 : J1, order == 0 ? R0 : R1, TLanes.Constant(-0.25) * z * z);
        LaneComplex<TLanes, T> logarithm = new(
            TLanes.Constant(Constants.Ln2 - Constants.EulerMascheroni) - TLanes.Log(modulus),
            TLanes.Constant((Math.PI / 2) - phase)
        );
        var (real, imaginary) = logarithm * j;
        return new(
            TLanes.IfBelow(size, seam, real + r.Real, far.Real),
            TLanes.IfBelow(size, seam, imaginary + r.Imaginary, far.Imaginary)
        );
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static LaneComplex<TLanes, T> Far(int order, in LaneComplex<TLanes, T> z, TLanes modulus, double phase)
    {
        var inverse = TLanes.Constant(1) / modulus;
        var u = TLanes.Constant(PadeScale) * inverse * inverse * new LaneComplex<TLanes, T>(z.Imaginary, z.Real);
        var (p, q) = Polynomials(order == 0 ? P0 : P1, order == 0 ? Q0 : Q1, u);
        var amplitude =
            TLanes.Sqrt(TLanes.Constant(Math.PI / 2) * (order == 0 ? inverse : modulus)) * z.Decay / q.SquaredModulus;
        var angle = z.Real + TLanes.Constant((order - 0.5) * (phase - (Math.PI / 2)));
        Phase<TLanes, T>.Rotate(amplitude, TLanes.Constant(1 / Math.PI), angle, out var real, out var imaginary);
        return new LaneComplex<TLanes, T>(real, imaginary)
            * p
            * new LaneComplex<TLanes, T>(q.Real, default(TLanes) - q.Imaginary);
    }

    /// <summary>Horner's scheme for two of equal length, whose chains of instructions overlap.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static (LaneComplex<TLanes, T>, LaneComplex<TLanes, T>) Polynomials(
        ReadOnlySpan<double> first,
        ReadOnlySpan<double> second,
        in LaneComplex<TLanes, T> z
    )
    {
        LaneComplex<TLanes, T> a = default,
            b = default;
        for (int i = 0; i < first.Length; i++)
        {
            (a, b) = ((a * z) + TLanes.Constant(first[i]), (b * z) + TLanes.Constant(second[i]));
        }

        return (a, b);
    }

    /// <summary>The coefficients weight(m) / (m!)^2.</summary>
    private static double[] Series(Func<int, double> weight) =>
        [.. Enumerable.Range(0, Terms).Reverse().Select(m => weight(m) / Math.Pow(SpecialFunctions.Factorial(m), 2))];
}
