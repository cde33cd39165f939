namespace AbemCluster.Parallel;

/// <summary>An operand that lies in the slices of a <see cref="Partition"/>, or that every patch knows whole.</summary>
internal sealed class DistributedVector(Func<CancellationToken, Task<Complex[]>> gather)
{
    public static DistributedVector Replicated(Complex[] whole) => new(_ => Task.FromResult(whole));

    /// <summary>All entries, which must not be changed. Every patch that owns a slice has to ask for them.</summary>
    public Task<Complex[]> GatherAsync(CancellationToken cancellation) => gather(cancellation);

    public static async Task<Complex[][]> GatherAsync(DistributedVector[] vectors, CancellationToken cancellation)
    {
        var wholes = new Complex[vectors.Length][];
        for (int index = 0; index < wholes.Length; index++)
        {
            wholes[index] = await vectors[index].GatherAsync(cancellation);
        }

        return wholes;
    }
}
