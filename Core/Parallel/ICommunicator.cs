namespace AbemCluster.Parallel;

/// <summary>Bytes that go to a patch or come from it.</summary>
internal readonly record struct Transfer(int Rank, Memory<byte> Bytes);

/// <summary>
/// All that a patch knows of the others, whether they are threads, grains or ranks. Every patch makes the same number
/// of exchanges, one at a time. <see cref="Collectives"/> builds gathers and sums from them.
/// </summary>
internal interface ICommunicator
{
    /// <summary>This patch's number, from 0.</summary>
    int Rank { get; }

    /// <summary>The number of patches.</summary>
    int Size { get; }

    /// <param name="sends">
    /// At most one for each other patch. Their bytes may change once the exchange has ended.
    /// </param>
    /// <param name="receives">Room for exactly the bytes that some other patches send in the same exchange.</param>
    /// <param name="cancellation">Ends the wait for the other patches.</param>
    Task ExchangeAsync(Transfer[] sends, Transfer[] receives, CancellationToken cancellation);
}
