using AbemCluster.Adaptivity;

namespace AbemCluster.Tests.Core.Adaptivity;

public sealed class MarkingTests
{
    [Fact]
    public void NoSmallerSetHoldsTheShare() => Seeded.ForAll(200, random =>
        {
            double[] indicators = Values(random, random.Next(1, 12));
            double theta = random.Next(10) == 0 ? 1 : random.Between(0.01, 1),
                share = theta * indicators.Sum();

            int[] marked = Marking.Mark(theta, indicators);

            Assert.True(marked.Sum(element => indicators[element]) >= (1 - Marking.Tie) * share);
            var smallerSets = Enumerable
                .Range(0, 1 << indicators.Length)
                .Where(set => int.PopCount(set) < marked.Length);
            Assert.All(smallerSets, set =>
                Assert.True(indicators.Where((_, element) => ((set >> element) & 1) == 1).Sum() < share)
            );
        });

    [Fact]
    public void TheExpandedSetAddsAsManyOfTheLargestElements() => Seeded.ForAll(200, random =>
        {
            double[] indicators = Values(random, 60),
                areas = [.. indicators.Select(_ => random.Scale(0.01, 1))];
            int[] doerfler = Marking.Mark(0.4, indicators);
            var largest = Enumerable.Range(0, 60).OrderByDescending(element => areas[element]).Take(doerfler.Length);

            Assert.Equal(doerfler.Union(largest).Order(), Marking.Mark(0.4, indicators, areas));
        });

    [Fact]
    public void RoundingDoesNotDecideTies() => Seeded.ForAll(200, random =>
        {
            double[] indicators = [.. Enumerable.Range(0, 80).Select(_ => (double)random.Next(1, 4))];
            double[] areas = [.. indicators.Select(_ => (double)random.Next(1, 3))];
            double[] Rounded(double[] values) => [.. values.Select(value => value * (1 + random.Between(-1e-9, 1e-9)))];

            Assert.Equal(Marking.Mark(0.5, indicators, areas), Marking.Mark(0.5, Rounded(indicators), Rounded(areas)));
        });

    private static double[] Values(Random random, int count) =>
        [.. Enumerable.Range(0, count).Select(_ => random.Next(3) == 0 ? 0.5 : random.Scale(1e-3, 1))];
}
