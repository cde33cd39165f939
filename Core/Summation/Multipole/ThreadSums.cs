using AbemCluster.Hardware;

namespace AbemCluster.Summation.Multipole;

/// <summary>A local vector for each thread, to which it adds terms that lie on a summation grid.</summary>
internal sealed class ThreadSums(int length)
{
    private readonly Complex[]?[] sums = new Complex[]?[WorkerPool.Size];

    public Complex[] this[int worker] => sums[worker] ??= new Complex[length];

    /// <summary>Adds the sums to <paramref name="total"/> and starts again from zero.</summary>
    public void Collect(Complex[] total)
    {
        foreach (var own in sums.OfType<Complex[]>())
        {
            ComplexVectors.Add(total, own);
            Array.Clear(own);
        }
    }
}
