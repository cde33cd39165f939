namespace AbemCluster.Hardware;

/// <summary>A vector that the workers add to at once, each in a copy of its own.</summary>
internal sealed class WorkerSums(int capacity)
{
    private readonly Complex[]?[] copies = new Complex[WorkerPool.Size][];

    public Span<Complex> Of(int worker) => copies[worker] ??= new Complex[capacity];

    /// <summary>Returns the first <paramref name="length"/> sums and starts again from zero.</summary>
    public Complex[] Collect(int length)
    {
        var total = new Complex[length];
        foreach (var copy in copies.OfType<Complex[]>())
        {
            ComplexVectors.Add(total, copy.AsSpan(0, length));
            Array.Clear(copy, 0, length);
        }

        return total;
    }
}
