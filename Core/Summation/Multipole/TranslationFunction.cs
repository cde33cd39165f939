using System.Numerics.Tensors;
using System.Runtime.CompilerServices;
using AbemCluster.Hardware;

namespace AbemCluster.Summation.Multipole;

/// <summary>
/// Rokhlin's translation function for one distance D: T = ik / (16 pi^2) times the sum of i^n (2n + 1) h_n(kD) P_n,
/// up to the bandwidth. G between two boxes is the integral of T times both their plane waves over all directions. T
/// depends only on the angle between a direction and the way from the source to the target, so it is tabulated in that.
/// </summary>
internal sealed class TranslationFunction
{
    private const int Width = 6;

    private static readonly LagrangeStencil Stencil = LagrangeStencil.Even(Width);

    private readonly Complex[] table;
    private readonly int steps;

    /// <param name="wavenumber">k.</param>
    /// <param name="distance">D.</param>
    /// <param name="bandwidth">The last n.</param>
    /// <param name="stepsPerDegree">The table has so many steps for each n.</param>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public TranslationFunction(Complex wavenumber, double distance, int bandwidth, int stepsPerDegree)
    {
        steps = stepsPerDegree * bandwidth;
        table = new Complex[steps + Width];
        double[] cosines = new double[table.Length],
            legendre = new double[table.Length],
            before = new double[table.Length],
            scaled = new double[table.Length],
            real = new double[table.Length],
            imaginary = new double[table.Length];
        for (int step = 0; step < table.Length; step++)
        {
            (cosines[step], legendre[step]) = (double.CosPi((step + 1.0 - (Width / 2)) / steps), 1);
        }

        // The Hankel functions grow with n, so their recurrence is stable. It starts from h_(-1) = exp(ix) / x.
        Complex x = wavenumber * distance,
            lower = Complex.Exp(Complex.ImaginaryOne * x) / x,
            hankel = -Complex.ImaginaryOne * lower,
            factor = Complex.ImaginaryOne * wavenumber / (16 * Math.PI * Math.PI);
        for (int n = 0; n <= bandwidth; n++, factor *= Complex.ImaginaryOne)
        {
            Complex coefficient = ((2 * n) + 1) * factor * hankel;
            double ofLast = ((2.0 * n) + 1) / (n + 1),
                ofBefore = n / (n + 1.0);
            TensorPrimitives.MultiplyAdd(legendre, coefficient.Real, real, real);
            TensorPrimitives.MultiplyAdd(legendre, coefficient.Imaginary, imaginary, imaginary);
            TensorPrimitives.Multiply(cosines, ofLast, scaled);
            TensorPrimitives.Multiply(before, -ofBefore, before);
            TensorPrimitives.MultiplyAdd(scaled, legendre, before, before);
            (before, legendre) = (legendre, before);
            (lower, hankel) = (hankel, (((2 * n) + 1) / x * hankel) - lower);
        }

        for (int step = 0; step < table.Length; step++)
        {
            table[step] = new(real[step], imaginary[step]);
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    [SkipLocalsInit]
    public Complex At(double cosine)
    {
        double place = Math.Acos(double.ClampNative(cosine, -1, 1)) * (steps / Math.PI);
        int first = (int)place;
        Span<double> weights = stackalloc double[Width];
        Stencil.Weights(place - first, weights);
        var values = ComplexVectors.Pairs(table.AsSpan(first, Width));
        var sum = weights[0] * values[0];
        for (int node = 1; node < Width; node++)
        {
            sum += weights[node] * values[node];
        }

        return new(sum[0], sum[1]);
    }
}
