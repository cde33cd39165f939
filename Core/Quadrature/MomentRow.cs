using System.Numerics.Tensors;
using System.Runtime.CompilerServices;
using AbemCluster.Hardware;

namespace AbemCluster.Quadrature;

/// <summary>
/// The <see cref="PairMoments"/> of one test simplex with each element of a list. Reused from row to row.
/// </summary>
internal sealed class MomentRow(IntegralSettings settings)
{
    private readonly int trialCount = settings.Trial.Count,
        momentCount = settings.MomentCount;
    private AlignedBuffer<double> values = new(0),
        total = new(0);

    /// <summary>
    /// The number of elements, rounded up to whole packets. The values past the last element are finite.
    /// </summary>
    public int Length { get; private set; }

    /// <summary>For each moment, its real parts and then its imaginary parts.</summary>
    public Span<double> Values => values.Span[..(2 * momentCount * Length)];

    public SplitSpan this[int test, int trial] => this[(test * trialCount) + trial];

    public SplitSpan this[int moment] => new(values.Span.Slice(2 * moment * Length, 2 * Length));

    public void Resize(int length)
    {
        Length = length;
        if (total.Span.Length < 2 * length)
        {
            (values, total) = (new(2 * momentCount * length), new(2 * length));
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Set(int element, in PairMoments moments)
    {
        var parts = Values;
        for (int moment = 0; moment < momentCount; moment++, element += 2 * Length)
        {
            (parts[element], parts[element + Length]) = (moments[moment].Real, moments[moment].Imaginary);
        }
    }

    public void ClearFrom(int element)
    {
        for (int part = 0; part < 2 * momentCount && element < Length; part++)
        {
            values.Span[((part * Length) + element)..((part + 1) * Length)].Clear();
        }
    }

    public void Halve(int element)
    {
        for (int part = 0; part < 2 * momentCount; part++)
        {
            values.Span[(part * Length) + element] /= 2;
        }
    }

    /// <summary>The means of the kernel alone, since shape functions add up to 1.</summary>
    public SplitSpan Total()
    {
        var sum = total.Span[..(2 * Length)];
        Values[..sum.Length].CopyTo(sum);
        for (int moment = 1; moment < momentCount; moment++)
        {
            TensorPrimitives.Add(sum, Values.Slice(moment * sum.Length, sum.Length), sum);
        }

        return new(sum);
    }

    /// <summary>Multiplies every moment of each element by that element's factor.</summary>
    public void Multiply(ReadOnlySpan<double> factors)
    {
        for (int part = 0; part < 2 * momentCount; part++)
        {
            var column = values.Span.Slice(part * Length, Length);
            TensorPrimitives.Multiply(column, factors[..Length], column);
        }
    }
}
