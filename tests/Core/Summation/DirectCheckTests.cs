namespace AbemCluster.Tests.Core.Summation;

public sealed class DirectCheckTests
{
    /// <summary>The first has far too short a series and stencil.</summary>
    [Theory]
    [InlineData(0.5, 2, 3e-2, 1)]
    [InlineData(3, 8, 1e-5, 5e-4)]
    public async Task TheCheckMeasuresTheErrorOfAGoodSumAndOfABadOne(
        double excess,
        int stencil,
        double least,
        double most
    )
    {
        using var sphere = new PointSphere(k: 20, count: 5000, new(Leaf: 0.5, Gap: 1, excess, stencil));

        await sphere.SumAsync();

        double error = sphere.Error(samples: 100);
        Assert.InRange(error, least, most);
        Assert.InRange(await sphere.CheckAsync(), error / 2, 3 * error);
    }
}
