using AbemCluster.Parallel;
using AbemCluster.Planning;

namespace AbemCluster.Tests.Core.Adaptivity;

public sealed class ShareTests
{
    private static readonly MemoryNeed Thousand = new(Elements: 0, Excitations: 1, Matrix: 800, Basis: 200);

    [Theory]
    [InlineData(new[] { 9e9, 9e9, 9e9 }, new[] { 0.125, 0.375, 0.5 })]
    [InlineData(new[] { 9e9, 9e9, 200 }, new[] { 0.2, 0.6, 0.2 })]
    [InlineData(new[] { 9e9, 500, 200 }, new[] { 0.3, 0.5, 0.2 })]
    [InlineData(new[] { 9e9, 0, 9e9 }, new[] { 0.2, 0, 0.8 })]
    [InlineData(new[] { 299.0, 500, 200 }, null)]
    public void SharesFollowTheCoresUntilMemoryIsFull(double[] free, double[]? expected)
    {
        int[] cores = [1, 3, 4];

        double[]? shares = Thousand.Shares([.. cores.Zip(free, (count, bytes) => new Machine(count, 9e9, bytes))]);

        Assert.Equal(expected, shares?.Select(share => Math.Round(share, 12)));
    }

    [Fact]
    public void WithHalosAMachineThatIsNearlyFullGetsNoPatchUnlessItIsNeeded()
    {
        var need = new MemoryNeed(Elements: 0, Excitations: 1, Matrix: 1e10, Basis: 0) { HasHalos = true };
        Machine small = new(1, 2e8, 2e8),
            ample = new(1, 2e10, 2e10);
        var justShort = ample with { Free = need.On(ample, 0.498) };

        Assert.Equal([0, 1], need.Shares([small, ample])!);
        Assert.InRange(need.Shares([small, justShort, justShort])![0], 0.004, 0.01);
    }

    /// <summary>The working data alone, 37 GB, would not fit on any one of these machines.</summary>
    [Fact]
    public void WithHalosManySmallMachinesHoldALevelWhoseMeshFitsOnNone()
    {
        var whole = new MemoryNeed(Elements: 1e7, Excitations: 1, Matrix: 1.5e11, Basis: 3e10);
        var need = whole with { HasHalos = true };
        Machine[] machines = [.. Enumerable.Range(0, 64).Select(number => new Machine(1, 8e9, number < 8 ? 2e9 : 8e9))];

        double[] shares = need.Shares(machines)!;

        Assert.Null(whole.Shares(machines));
        Assert.Null(need.Shares(machines[..32]));
        Assert.Equal(1, shares.Sum(), 1e-12);
        Assert.Equal(2e9, need.On(machines[0], shares[0]), tolerance: 1);
        Assert.InRange(need.On(machines[^1], shares[^1]), 2e9, 8e9);
    }

    /// <summary>The second host has two patches, and takes longer for the same share.</summary>
    [Theory]
    [InlineData(20, 3, 0.75)]
    [InlineData(20, 1.15, 0.5)]
    [InlineData(0.5, 3, 0.5)]
    public void ASlowHostGetsLessUnlessThatMayBeChance(double seconds, double slowness, double ofFirst)
    {
        var (balance, machine, shares) = (new Balance(), new Machine(4, 9e9, 9e9), (double[])[0.5, 0.5]);

        for (int level = 0; level < 3; level++)
        {
            balance.Record([("a", seconds * shares[0]), ("b", 0), ("b", slowness * seconds * shares[1])]);
            balance.Learn();
            shares = Thousand.Shares([balance.Paced("a", machine), balance.Paced("b", machine)])!;
            Assert.Equal(ofFirst, shares[0], 1e-12);
        }
    }

    [Fact]
    public void WeightedPartsCoverEveryItemOnceAndInProportion()
    {
        var random = new Random(1);
        double[] weights = [.. Enumerable.Range(0, 9).Select(_ => random.Between(0.01, 1))];
        int[] items = [.. Enumerable.Range(0, 5000)];

        Part[] parts = Part.InProportion(weights);

        Assert.Equal(items, parts.SelectMany(part => items[part.Of(items.Length)]));
        Assert.Equal(items, parts.SelectMany(part => part.Of(items, item => item + 1)));
        Assert.All(parts.Zip(weights), pair =>
            Assert.Equal(items.Length * pair.Second / weights.Sum(), pair.First.Of(items.Length).Length, tolerance: 1)
        );
    }
}
