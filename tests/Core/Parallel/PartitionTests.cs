using AbemCluster.Parallel;

namespace AbemCluster.Tests.Core.Parallel;

public sealed class PartitionTests
{
    private const int Length = 1003;

    private static readonly Range[] Pieces = [.. (0..Length).Pieces(16)];

    /// <summary>One, two and three rounds of exchange, with a last round that is full or not.</summary>
    public static TheoryData<int> Sizes => [1, 2, 4, 5, 7, 16, 17, 70];

    [Theory]
    [MemberData(nameof(Sizes))]
    public async Task SlicesAreGatheredInOrder(int size)
    {
        Complex[] x = new Random(1).Vector(Length);

        var wholes = await OnAllAsync(size, (_, own) => own.Patches.ConcatenateAsync(x[own.Slice]));

        Assert.All(wholes, whole => Assert.Equal(x, whole));
    }

    [Theory]
    [MemberData(nameof(Sizes))]
    public async Task EachPatchGetsItsSliceOfTheSum(int size)
    {
        static Complex[] Terms(int rank) => [.. Enumerable.Range(0, Length).Select(i => new Complex(i, rank * i))];

        var slices = await OnAllAsync(size, (rank, own) => own.Patches.ReduceScatterAsync(Terms(rank)));

        Assert.Equal(
            Enumerable.Range(0, Length).Select(i => new Complex(size * i, size * (size - 1) / 2 * i)),
            slices.SelectMany(slice => slice)
        );
    }

    [Theory]
    [MemberData(nameof(Sizes))]
    public async Task ANormHasTheSameBitsOnAnyNumberOfPatches(int size)
    {
        var random = new Random(2);
        Complex[] x = [.. random.Vector(Length).Select(value => random.Scale(1e-3, 1e3) * value)];

        double[] norms = await OnAllAsync(size, (_, own) => own.NormAsync(x[own.Slice]));

        Assert.Equal(await OnAllAsync(1, (_, own) => own.NormAsync(x)), norms.Distinct());
        Near.Relative(Math.Sqrt(x.Sum(value => value.Magnitude * value.Magnitude)), norms[0], 1e-14);
    }

    [Theory]
    [MemberData(nameof(Sizes))]
    public async Task AHaloBringsTheOwnersValuesAndAddsToThem(int size)
    {
        // Each patch needs every seventh entry from its rank on, and adds 1 to it.
        var slices = await OnAllAsync(size, async (rank, own) =>
        {
            int[] needed = [.. Enumerable.Range(0, Length).Where(entry => entry % 7 == rank % 7)];
            var halo = await Halo.CreateAsync(
                own.Patches,
                from entry in needed
                where own.OwnerOf(entry) != rank
                select (own.OwnerOf(entry), (long)entry, entry),
                key => (int)key
            );
            var (values, terms) = (new int[2 * Length], new Complex[Length]);
            Array.ForEach(own.Slice.Indices(), entry => (values[2 * entry], values[(2 * entry) + 1]) = (entry, -entry));
            await halo.UpdateAsync(values, width: 2);
            Assert.All(needed, entry => Assert.Equal([entry, -entry], values[(2 * entry)..((2 * entry) + 2)]));
            Array.ForEach(needed, entry => terms[entry] = 1);
            await halo.AddToOwnersAsync(terms);
            return terms[own.Slice];
        });

        Assert.Equal(
            Enumerable
                .Range(0, Length)
                .Select(entry => (Complex)Enumerable.Range(0, size).Count(rank => rank % 7 == entry % 7)),
            slices.SelectMany(slice => slice)
        );
    }

    [Fact]
    public async Task APatchThatFailsStopsThoseThatWaitForIt()
    {
        var communicators = new ThreadCommunicators(3);

        await Assert.ThrowsAsync<SolverException>(() =>
            FailTogether.RunAsync(
                3,
                (rank, stop) =>
                    rank == 1
                        ? throw new SolverException("No.")
                        : new Collectives(communicators[rank]) { Cancellation = stop }.AllGatherAsync(rank),
                default
            )
        );
    }

    /// <summary>The shares are uneven, and with many patches some own nothing.</summary>
    private static Task<T[]> OnAllAsync<T>(int size, Func<int, Partition, Task<T>> work)
    {
        var random = new Random(size);
        var parts = Part.InProportion([.. Enumerable.Range(0, size).Select(_ => random.Between(0.1, 1))]);
        return SharedOperator.OnAllAsync(size, async patches =>
        {
            patches.Parts = parts;
            return await work(
                patches.Rank,
                await Partition.CreateAsync(
                    patches,
                    Pieces[patches.Part.Of(Pieces.Length)].Select(piece => piece.Length)
                )
            );
        });
    }
}
