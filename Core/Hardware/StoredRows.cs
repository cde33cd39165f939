using System.Numerics;
using System.Runtime.CompilerServices;

namespace AbemCluster.Hardware;

/// <summary>
/// Arithmetic in double precision with a complex vector that is stored in either precision: all its real parts, and
/// then all its imaginary parts. It is as long as the other operand, which is whole vectors.
/// </summary>
internal static unsafe class StoredRows
{
    /// <summary>The sum of a b, or of conj(a) b.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static Complex Dot<T>(T* a, SplitSpan b, bool conjugate = false)
        where T : unmanaged
    {
        Span<Vector<double>> bRe = ComplexVectors.Vectors(b.Real),
            bIm = ComplexVectors.Vectors(b.Imaginary)[..bRe.Length];
        Vector<double> reRe = default,
            imIm = default,
            reIm = default,
            imRe = default;
        for (int i = 0; i < bRe.Length; i++, a += Vector<double>.Count)
        {
            Vector<double> aRe = Conversion.Load(a),
                aIm = Conversion.Load(a + b.Real.Length);
            reRe = Vector.MultiplyAddEstimate(aRe, bRe[i], reRe);
            imIm = Vector.MultiplyAddEstimate(aIm, bIm[i], imIm);
            reIm = Vector.MultiplyAddEstimate(aRe, bIm[i], reIm);
            imRe = Vector.MultiplyAddEstimate(aIm, bRe[i], imRe);
        }

        return conjugate
            ? new Complex(Vector.Sum(reRe + imIm), Vector.Sum(reIm - imRe))
            : new Complex(Vector.Sum(reRe - imIm), Vector.Sum(reIm + imRe));
    }

    /// <summary>sum += factor x.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static void AddMultiple<T>(SplitSpan sum, Complex factor, T* x)
        where T : unmanaged
    {
        Span<Vector<double>> sumRe = ComplexVectors.Vectors(sum.Real),
            sumIm = ComplexVectors.Vectors(sum.Imaginary)[..sumRe.Length];
        Vector<double> re = new(factor.Real),
            im = new(factor.Imaginary),
            minusIm = -im;
        for (int i = 0; i < sumRe.Length; i++, x += Vector<double>.Count)
        {
            Vector<double> xRe = Conversion.Load(x),
                xIm = Conversion.Load(x + sum.Real.Length);
            sumRe[i] = Vector.MultiplyAddEstimate(re, xRe, Vector.MultiplyAddEstimate(minusIm, xIm, sumRe[i]));
            sumIm[i] = Vector.MultiplyAddEstimate(re, xIm, Vector.MultiplyAddEstimate(im, xRe, sumIm[i]));
        }
    }
}
