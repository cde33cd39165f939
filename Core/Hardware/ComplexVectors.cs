using System.Numerics;
using System.Numerics.Tensors;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using System.Runtime.Intrinsics;

namespace AbemCluster.Hardware;

/// <summary>
/// Complex vector arithmetic, for interleaved values and for values split into real and imaginary parts.
/// </summary>
internal static class ComplexVectors
{
    public static Span<double> Parts(Span<Complex> values) => MemoryMarshal.Cast<Complex, double>(values);

    /// <summary>A complex value as a pair of lanes, which stays in a register where the struct would not.</summary>
    public static Span<Vector128<double>> Pairs(Span<Complex> values) =>
        MemoryMarshal.Cast<Complex, Vector128<double>>(values);

    public static double Norm(Span<Complex> values) => values.IsEmpty ? 0 : TensorPrimitives.Norm(Parts(values));

    /// <summary>A norm in scalar code, which has the same bits at every vector width.</summary>
    public static double ScalarNorm(ReadOnlySpan<Complex> values)
    {
        double sum = 0;
        foreach (var value in values)
        {
            sum += Square(value);
        }

        return Math.Sqrt(sum);
    }

    public static double SquaredNorm(Span<Complex> values) => TensorPrimitives.SumOfSquares<double>(Parts(values));

    public static double Square(Complex value) => (value.Real * value.Real) + (value.Imaginary * value.Imaginary);

    /// <summary>The sum of a b, with no conjugate.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static Complex Dot(Complex[] a, Complex[] b)
    {
        Complex sum = 0;
        for (int i = 0; i < a.Length; i++)
        {
            sum += a[i] * b[i];
        }

        return sum;
    }

    /// <summary>The sum of conj(a) b, over the length of b.</summary>
    public static Complex InnerProduct(Complex[] a, Complex[] b)
    {
        Complex sum = 0;
        for (int i = 0; i < b.Length; i++)
        {
            sum += Complex.Conjugate(a[i]) * b[i];
        }

        return sum;
    }

    /// <summary>sum += factor x.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static void AddMultiple(Span<Complex> sum, Complex factor, ReadOnlySpan<Complex> x)
    {
        for (int i = 0; i < x.Length; i++)
        {
            sum[i] += factor * x[i];
        }
    }

    public static void Add(Span<Complex> sum, ReadOnlySpan<Complex> term) =>
        TensorPrimitives.Add(Parts(sum), MemoryMarshal.Cast<Complex, double>(term), Parts(sum));

    public static Complex[] Difference(Span<Complex> a, Span<Complex> b)
    {
        var difference = new Complex[a.Length];
        TensorPrimitives.Subtract(Parts(a), Parts(b), Parts(difference));
        return difference;
    }

    public static Complex[] Sum(ReadOnlyMemory<Complex>[] terms)
    {
        Complex[] sum = terms[0].ToArray();
        foreach (var term in terms.AsSpan(1))
        {
            Add(sum, term.Span);
        }

        return sum;
    }

    /// <summary>Complex's own operator is not inlined, since it guards against infinities.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Complex Times(double factor, Complex value) => new(factor * value.Real, factor * value.Imaginary);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Vector128<double> Times(in Complex factor, Vector128<double> value) =>
        (factor.Real * value)
        + (factor.Imaginary * (Vector128.Shuffle(value, Vector128.Create(1, 0)) * Vector128.Create(-1.0, 1.0)));

    public static void Scale(Span<Complex> values, double factor) =>
        TensorPrimitives.Multiply(Parts(values), factor, Parts(values));

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static void Split(ReadOnlySpan<Complex> values, SplitSpan target)
    {
        for (int i = 0; i < values.Length; i++)
        {
            (target.Real[i], target.Imaginary[i]) = (values[i].Real, values[i].Imaginary);
        }
    }

    /// <summary>The sum of a b, over the length of a.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static Complex Dot(SplitSpan a, SplitSpan b)
    {
        Span<Vector<double>> aRe = Vectors(a.Real),
            aIm = Vectors(a.Imaginary)[..aRe.Length];
        Span<Vector<double>> bRe = Vectors(b.Real)[..aRe.Length],
            bIm = Vectors(b.Imaginary)[..aRe.Length];
        Vector<double> reRe = default,
            imIm = default,
            reIm = default,
            imRe = default;
        for (int i = 0; i < aRe.Length; i++)
        {
            reRe = Vector.MultiplyAddEstimate(aRe[i], bRe[i], reRe);
            imIm = Vector.MultiplyAddEstimate(aIm[i], bIm[i], imIm);
            reIm = Vector.MultiplyAddEstimate(aRe[i], bIm[i], reIm);
            imRe = Vector.MultiplyAddEstimate(aIm[i], bRe[i], imRe);
        }

        return new(Vector.Sum(reRe - imIm), Vector.Sum(reIm + imRe));
    }

    /// <summary>sum += factor x.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static void AddMultiple(SplitSpan sum, Complex factor, SplitSpan x)
    {
        Span<Vector<double>> sumRe = Vectors(sum.Real),
            sumIm = Vectors(sum.Imaginary)[..sumRe.Length];
        Span<Vector<double>> xRe = Vectors(x.Real)[..sumRe.Length],
            xIm = Vectors(x.Imaginary)[..sumRe.Length];
        Vector<double> re = new(factor.Real),
            im = new(factor.Imaginary),
            minusIm = -im;
        for (int i = 0; i < sumRe.Length; i++)
        {
            sumRe[i] = Vector.MultiplyAddEstimate(re, xRe[i], Vector.MultiplyAddEstimate(minusIm, xIm[i], sumRe[i]));
            sumIm[i] = Vector.MultiplyAddEstimate(re, xIm[i], Vector.MultiplyAddEstimate(im, xRe[i], sumIm[i]));
        }
    }

    /// <summary>sum += factors x, entry by entry.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static void AddProducts(SplitSpan sum, Span<double> factors, SplitSpan x)
    {
        var weights = Vectors(factors);
        Span<Vector<double>> sumRe = Vectors(sum.Real)[..weights.Length],
            sumIm = Vectors(sum.Imaginary)[..weights.Length],
            xRe = Vectors(x.Real)[..weights.Length],
            xIm = Vectors(x.Imaginary)[..weights.Length];
        for (int i = 0; i < weights.Length; i++)
        {
            sumRe[i] = Vector.MultiplyAddEstimate(weights[i], xRe[i], sumRe[i]);
            sumIm[i] = Vector.MultiplyAddEstimate(weights[i], xIm[i], sumIm[i]);
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Span<Vector<double>> Vectors(Span<double> values) =>
        MemoryMarshal.Cast<double, Vector<double>>(values);
}
