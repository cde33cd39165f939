namespace AbemCluster.Hardware;

/// <summary>A vector that the workers add to at once, each in a copy of its own.</summary>
internal sealed class WorkerSums(int capacity)
{
    private readonly Complex[]?[] copies = new Complex[WorkerPool.Size][];

    public Span<Complex> Of(int worker) => copies[worker] ??= new Complex[capacity];

    /// <summary>Adds the first sums to <paramref name="total"/>, returns it, and starts again from zero.</summary>
    public Complex[] Collect(Complex[] total)
    {
        foreach (var copy in copies.OfType<Complex[]>())
        {
            ComplexVectors.Add(total, copy.AsSpan(0, total.Length));
            Array.Clear(copy, 0, total.Length);
        }

        return total;
    }
}
