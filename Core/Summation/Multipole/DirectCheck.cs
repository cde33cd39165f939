using System.Runtime.CompilerServices;
using AbemCluster.Geometry;
using AbemCluster.Hardware;
using AbemCluster.Kernels;

namespace AbemCluster.Summation.Multipole;

/// <summary>Measures the error of an <see cref="IFarSum"/> against direct sums at a few targets.</summary>
internal sealed class DirectCheck(BoxedPoints sources, BoxedPoints targets, BoxGrid boxes, double wavenumber)
{
    private const int Count = 12;

    /// <summary>Targets spread over the whole list. Golden steps fall in with no period of the points.</summary>
    public int[] Samples { get; } =
    [.. Enumerable.Range(1, Count).Select(sample => (int)(sample * 0.6180339887 % 1 * targets.Count)).Distinct()];

    /// <summary>
    /// The relative error in the root mean square. Terms may cancel in a sum but their errors do not, so a sum counts
    /// as no smaller than with random phases.
    /// </summary>
    /// <param name="strengths">Those of all sources.</param>
    /// <param name="fields">What the method gave at the <see cref="Samples"/>.</param>
    /// <param name="cancellation">Cancels the sums.</param>
    public async Task<double> ErrorAsync(
        ValueAndSlope[] strengths,
        ValueAndSlope[] fields,
        CancellationToken cancellation
    )
    {
        var (errors, sizes) = (new double[Samples.Length], new double[Samples.Length]);
        await WorkerPool.ForAsync(Samples.Length, (sample, _) => Compare(sample), cancellation);
        return sizes.Sum() == 0 ? errors.Sum() : Math.Sqrt(errors.Sum() / sizes.Sum());

        void Compare(int sample)
        {
            var (exact, squares) = Sum(Samples[sample], strengths);
            errors[sample] = Square(new(fields[sample].Value - exact.Value, fields[sample].Slope - exact.Slope));
            sizes[sample] = Math.Max(Square(exact), squares);
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private double Square(in ValueAndSlope field) =>
        ComplexVectors.Square(field.Value) + (ComplexVectors.Square(field.Slope) / (wavenumber * wavenumber));

    /// <summary>The sum at a target, and the sum of its terms' squares.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private (ValueAndSlope Field, double Squares) Sum(int target, ValueAndSlope[] strengths)
    {
        var (x, normal, leaf) = (targets.Positions[target], targets.Normals[target], targets.Leaves[target]);
        var (value, slope, squares) = (Complex.Zero, Complex.Zero, 0.0);
        for (int source = 0; source < sources.Count; source++)
        {
            if (boxes.AreAdjacent(leaf, sources.Leaves[source]))
            {
                continue;
            }

            Point3 way = x - sources.Positions[source];
            double r = way.Length,
                inverse = 1 / r,
                atTarget = normal.Dot(way) * inverse,
                atSource = sources.Normals[source].Dot(way) * inverse;
            var (sine, cosine) = Math.SinCos(wavenumber * r);

            // With G' = f G and G'' = s G.
            Complex green = ComplexVectors.Times(SphericalWave.Factor * inverse, new Complex(cosine, sine)),
                f = new(-inverse, wavenumber),
                s = new((2 * inverse * inverse) - (wavenumber * wavenumber), -2 * wavenumber * inverse),
                both =
                    ComplexVectors.Times(((atTarget * atSource) - normal.Dot(sources.Normals[source])) * inverse, f)
                    - ComplexVectors.Times(atTarget * atSource, s),
                q = strengths[source].Value * green,
                d = strengths[source].Slope * green;
            ValueAndSlope term = new(
                q - (ComplexVectors.Times(atSource, f) * d),
                (ComplexVectors.Times(atTarget, f) * q) + (both * d)
            );
            (value, slope, squares) = (value + term.Value, slope + term.Slope, squares + Square(term));
        }

        return (new(value, slope), squares);
    }
}
