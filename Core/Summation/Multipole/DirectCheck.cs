using System.Runtime.CompilerServices;
using AbemCluster.Geometry;
using AbemCluster.Hardware;
using AbemCluster.Kernels;

namespace AbemCluster.Summation.Multipole;

/// <summary>Measures the error of an <see cref="IFarSum"/> against direct sums at a few targets.</summary>
/// <param name="sources">The sources that this patch gave.</param>
/// <param name="targets">The targets that it gave.</param>
/// <param name="plan">The plan of the sum.</param>
internal sealed class DirectCheck(BoxedPoints sources, BoxedPoints targets, FarSum plan)
{
    private const int Count = 12;

    private readonly BoxGrid boxes = plan.Boxes;
    private readonly Complex wavenumber = plan.Wavenumber;

    /// <summary>
    /// The relative error in the root mean square. Terms may cancel in a sum but their errors do not, so a sum counts
    /// as no smaller than with random phases. All patches call this, and get the same number.
    /// </summary>
    /// <param name="strengths">Those of the sources.</param>
    /// <param name="fields">What the method gave at the targets.</param>
    public async Task<double> ErrorAsync(ValueAndSlope[] strengths, ValueAndSlope[] fields)
    {
        Sample[] samples = await SamplesAsync(fields);
        var own = new Terms[samples.Length];
        await WorkerPool.ForAsync(
            own.Length,
            (sample, _) => own[sample] = Sum(samples[sample], strengths),
            plan.Patches.Cancellation
        );
        Terms[][] all = await plan.Patches.GatherListsAsync(own);
        var (errors, sizes) = (0.0, 0.0);
        foreach (var (index, sample) in samples.Index())
        {
            var (value, slope, squares) = all.Select(terms => terms[index])
                .Aggregate((a, b) => new(a.Value + b.Value, a.Slope + b.Slope, a.Squares + b.Squares));
            errors += Square(new(sample.Field.Value - value, sample.Field.Slope - slope));
            sizes += Math.Max(Square(new(value, slope)), squares);
        }

        return sizes == 0 ? errors : Math.Sqrt(errors / sizes);
    }

    /// <summary>Targets spread over those of all patches. Golden steps fall in with no period of the points.</summary>
    private async Task<Sample[]> SamplesAsync(ValueAndSlope[] fields)
    {
        long[] counts = await plan.Patches.AllGatherAsync<long>(targets.Count);
        long first = counts[..plan.Patches.Rank].Sum();
        return await plan.Patches.ConcatenateAsync<Sample>([
            .. from point in Enumerable
                .Range(1, Count)
                .Select(sample => (long)(sample * 0.6180339887 % 1 * counts.Sum()) - first)
                .Distinct()
                .Order()
            where point >= 0 && point < targets.Count
            select new Sample(targets.Positions[point], targets.Normals[point], targets.Leaves[point], fields[point]),
        ]);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private double Square(in ValueAndSlope field) =>
        ComplexVectors.Square(field.Value) + (ComplexVectors.Square(field.Slope) / ComplexVectors.Square(wavenumber));

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private Terms Sum(Sample target, ValueAndSlope[] strengths)
    {
        var (x, normal, leaf, _) = target;
        var (value, slope, squares, ik) = (Complex.Zero, Complex.Zero, 0.0, Complex.ImaginaryOne * wavenumber);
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
            var (sine, cosine) = Math.SinCos(wavenumber.Real * r);

            // With G' = f G and G'' = s G.
            Complex green = ComplexVectors.Times(
                    SphericalWave.Factor * inverse * (ik.Real == 0 ? 1 : Math.Exp(ik.Real * r)),
                    new Complex(cosine, sine)
                ),
                f = ik - inverse,
                s = (f * f) + (inverse * inverse),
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

        return new(value, slope, squares);
    }

    private readonly record struct Sample(Point3 Position, Point3 Normal, BoxIndex Leaf, ValueAndSlope Field);

    /// <summary>The sum of some terms at a target, and the sum of their squares.</summary>
    private readonly record struct Terms(Complex Value, Complex Slope, double Squares);
}
