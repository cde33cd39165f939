using AbemCluster.Hardware;
using AbemCluster.Summation.Multipole;

namespace AbemCluster.Tests.Core.Summation;

public sealed class TrigonometricStencilTests
{
    /// <summary>
    /// The patterns are those of points all over a large box, sampled as a grid would. A mean error would add up over
    /// the levels, in the forward lobe of a body.
    /// </summary>
    [Theory]
    [InlineData(6)]
    [InlineData(8)]
    [InlineData(12)]
    public void ItErrsLessThanLagrangeAndDampsFarLess(int width)
    {
        const double Phase = 100,
            Step = Math.PI / 190;
        var random = new Random(1);
        List<Complex> ours = [],
            lagrange = [];
        for (int sample = 0; sample < 2000; sample++)
        {
            var (x, y) = (Phase * (random.NextDouble() - 0.5), Phase * (random.NextDouble() - 0.5));
            var (angle, fraction, weights) = (Math.Tau * random.NextDouble(), random.NextDouble(), new double[width]);
            double[] offsets = [.. Enumerable.Range(1 - (width / 2), width).Select(node => (node - fraction) * Step)];
            LagrangeStencil.Even(width).Weights(fraction, weights);
            lagrange.Add(Error(weights));
            ours.Add(Error(TrigonometricStencil.Weights(offsets, Phase)));

            Complex Pattern(double at) => Complex.FromPolarCoordinates(1, (x * Math.Cos(at)) + (y * Math.Sin(at)));

            Complex Error(double[] some) =>
                (offsets.Zip(some, (offset, w) => w * Pattern(angle + offset)).Aggregate(Complex.Add) / Pattern(angle))
                - 1;
        }

        Assert.InRange(ComplexVectors.Norm([.. ours]), 0, ComplexVectors.Norm([.. lagrange]) / 3);
        Assert.InRange(Math.Abs(ours.Sum(error => error.Real)), 0, -lagrange.Sum(error => error.Real) / 8);
    }
}
