using AbemCluster.Geometry;
using AbemCluster.Hardware;
using AbemCluster.Kernels;
using AbemCluster.Operators;
using AbemCluster.Spaces;
using AbemCluster.Summation;
using AbemCluster.Tests.Support.Known;
using Xunit.Abstractions;

namespace AbemCluster.Tests.Core.Summation;

public sealed class MultipoleAgainstDenseTests(ITestOutputHelper output)
{
    /// <summary>In the combined form, V, K, K' and W make one matrix.</summary>
    [Theory]
    [InlineData("ellipsoid", 9, 0, "V", 1e-2)]
    [InlineData("ellipsoid", 9, 0, "W", 1e-6)]
    [InlineData("ellipsoid", -9, 0, "combined", 1e-4)]
    [InlineData("sphere", 10, 3, "combined", 1e-3)]
    [InlineData("sphere", 10, 1, "V", 1e-6)]
    [InlineData("torus", 8, 1, "W", 1e-4)]
    [InlineData("torus", 8, 0, "combined", 1e-2)]
    [InlineData("graded", 12, 0, "V", 1e-5)]
    [InlineData("graded", 12, 0, "combined", 1e-3)]
    [InlineData("graded", 12, 0, "W", 1e-2)]
    [InlineData("plate", 8, 0, "combined", 1e-3)]
    [InlineData("screen", 24, 2, "W", 1e-4)]
    [InlineData("rod", 8, 1, "combined", 1e-3)]
    [InlineData("rod", 8, 0, "V", 1e-6)]
    [InlineData("apart", 6, 0, "combined", 1e-4)]
    [InlineData("apart", 0.1, 0, "V", 1e-3)]
    [InlineData("rod", 8, 1, "combined", 1e-3, 0.3)]
    [InlineData("ellipsoid", 9, 0, "W", 1e-6, 2)]
    [InlineData("graded", 12, 0, "combined", 1e-3, 8)]
    public async Task AStoredProductIsWithinTheTolerance(
        string body,
        double k,
        int degree,
        string name,
        double tolerance,
        double loss = 0
    )
    {
        var (terms, accuracy) = (Terms(Body(body), new(k, loss), degree, name), Multipole(tolerance));
        Complex[] x = new Random(1).Vector(terms.Space.Count);

        var (product, byPlaneWaves) = await ProductAsync(terms, accuracy, x);

        Assert.True(byPlaneWaves);
        AssertWithin((await ProductAsync(terms, new(tolerance / 10), x)).Values, product, tolerance);
        AssertWithin((await ProductAsync(terms, accuracy with { Multipole = false }, x)).Values, product, tolerance);
    }

    /// <summary>With so many patches, the top levels are divided by directions in several ways.</summary>
    [Theory]
    [InlineData("ellipsoid", 60, 1e-2, 7)]
    [InlineData("ellipsoid", 60, 1e-2, 48)]
    [InlineData("rod", 24, 1e-4, 12)]
    [InlineData("graded", 12, 1e-6, 5)]
    [InlineData("apart", 6, 1e-3, 6)]
    public async Task AProductHasTheSameBitsOnAnyPatches(string body, double k, double tolerance, int patches)
    {
        var terms = Terms(Body(body), k, 0, "combined");
        Complex[] x = new Random(6).Vector(terms.Space.Count);

        var (one, many) = (
            await ProductAsync(terms, Multipole(tolerance), x),
            await ProductAsync(terms, Multipole(tolerance), x, patches)
        );

        Assert.True(many.ByPlaneWaves);
        Assert.Equal(one.Values, many.Values);
    }

    [Theory]
    [InlineData(0)]
    [InlineData(1e-3)]
    [InlineData(1)]
    public async Task ALongWaveIsLeftToTheHierarchicalMatrix(double k)
    {
        var terms = Terms(Body("ellipsoid"), k, 0, "V");
        Complex[] x = new Random(2).Vector(terms.Space.Count);

        var (product, byPlaneWaves) = await ProductAsync(terms, Multipole(1e-4), x);

        Assert.False(byPlaneWaves);
        AssertWithin((await ProductAsync(terms, new(1e-5), x)).Values, product, 1e-4);
    }

    /// <summary>
    /// These are the operators of the estimator and of known data. Their tests jump between elements.
    /// </summary>
    [Theory]
    [InlineData("ellipsoid", 9, 0, "V", 1e-6)]
    [InlineData("ellipsoid", 9, 0, "K", 1e-4)]
    [InlineData("sphere", 10, 2, "K'", 1e-3)]
    [InlineData("sphere", 10, 1, "combined", 1e-4)]
    [InlineData("torus", 8, 0, "W", 1e-2)]
    [InlineData("graded", 12, 0, "combined", 1e-3)]
    [InlineData("plate", 8, 0, "K'", 1e-3)]
    [InlineData("rod", 8, 0, "W", 1e-5)]
    [InlineData("apart", 6, 0, "K", 1e-3)]
    [InlineData("rod", 8, 0, "combined", 1e-4, 1)]
    public async Task AnUnstoredProductIsWithinTheTolerance(
        string body,
        double k,
        int degree,
        string name,
        double tolerance,
        double loss = 0
    )
    {
        var (terms, random) = (Terms(Body(body), new(k, loss), degree, name), new Random(3));
        Complex[][] operands = [.. Enumerable.Range(0, 2).Select(_ => random.Vector(terms.Space.Count))];

        Complex[] means = await MeansAsync(Multipole(tolerance)),
            hierarchical = await MeansAsync(Multipole(tolerance) with { Multipole = false });

        Assert.NotEqual(hierarchical, means);
        AssertWithin(await MeansAsync(new(tolerance / 10)), means, tolerance);
        AssertWithin(hierarchical, means, tolerance);

        async Task<Complex[]> MeansAsync(Accuracy accuracy)
        {
            var tests = new ContinuousSpace(terms.Space.Mesh, degree + 1).Shape;
            var values = await UnstoredOperator
                .OnElements([terms], tests, await SharedOperator.AloneAsync(terms.Space.Mesh), accuracy)
                .ApplyAsync(operands, default);
            return [.. values[0], .. values[1]];
        }
    }

    [Theory]
    [InlineData(128, 1e-3)]
    [InlineData(512, 1e-3)]
    [InlineData(128, 1e-6)]
    [InlineData(512, 1e-6)]
    public async Task EachWidthAndPrecisionMeetsItsTolerance(int width, double tolerance)
    {
        var terms = Terms(Body("rod"), 6, 0, "combined");
        Complex[] x = new Random(4).Vector(terms.Space.Count);

        var (product, _) = await ProductAsync(terms, Multipole(tolerance) with { Width = (VectorWidth)width }, x);

        AssertWithin((await ProductAsync(terms, new(tolerance / 10), x)).Values, product, tolerance);
    }

    /// <summary>
    /// Terms are rounded to a grid, which grows coarser with the unknowns. GMRES gets no further than that.
    /// </summary>
    [Fact]
    public async Task InDoublePrecisionAProductIsLinearToElevenDigits()
    {
        var (terms, accuracy) = (
            Terms(Body("sphere"), 10, 3, "combined"),
            Multipole(1e-2) with
            {
                SinglePrecision = false,
            }
        );
        Complex[] x = new Random(5).Vector(terms.Space.Count);

        var (tripled, _) = await ProductAsync(terms, accuracy, [.. x.Select(value => 3 * value)]);

        Near.Relative((await ProductAsync(terms, accuracy, x)).Values.Select(value => 3 * value), tripled, 1e-11);
    }

    private static Accuracy Multipole(double tolerance) =>
        new(tolerance, tolerance, SinglePrecision: tolerance >= 1e-5) { Multipole = true };

    private static Mesh Body(string name) =>
        name switch
        {
            "ellipsoid" => Shapes.Sphere(splits: 3).Mapped(x => new(1.4 * x.X, x.Y, 0.8 * x.Z)),
            "sphere" => RegularRefinement.Divide(Shapes.ExactSphere(), 2).Mesh,
            "torus" => CurvedBodies.Torus(),
            "graded" => Shapes.Cube().Refined(2).Towards(x => x.Length, times: 16),
            "plate" => Solids.Cells(Steps(8, 0.25), Steps(6, 0.25), [0, 0.02], (_, _, _) => true),
            "screen" => Shapes.Screen().Refined(3),
            "rod" => Solids.Cells(Steps(40, 0.2), [0, 0.2], [0, 0.2], (_, _, _) => true),
            _ => Bodies.Joined(
                Shapes.Cube().Refined(1),
                Shapes.Cube().Refined(1).Mapped(x => x + new Point3(900, 300, 10))
            ),
        };

    private static double[] Steps(int count, double length) =>
        [.. Enumerable.Range(0, count + 1).Select(step => step * length)];

    private static LayerTerms Terms(Mesh mesh, Complex k, int degree, string name)
    {
        var wave = Wave.Around(mesh, k);
        return name switch
        {
            "V" => new(wave, new DiscontinuousSpace(mesh, degree), Trace.Value),
            "K'" => new(wave, new DiscontinuousSpace(mesh, degree), Trace.Slope),
            "K" => new(wave, new ContinuousSpace(mesh, degree + 1), Trace.Value),
            "W" => new(wave, new ContinuousSpace(mesh, degree + 1), Trace.Slope),
            _ => new(wave, new PairSpace(mesh, degree, _ => true, _ => true), Trace.Value, Trace.Slope),
        };
    }

    private static async Task<(Complex[] Values, bool ByPlaneWaves)> ProductAsync(
        LayerTerms terms,
        Accuracy accuracy,
        Complex[] x,
        int patches = 1
    )
    {
        using var matrix = await SharedOperator.CreateAsync(new OperatorTerms([terms]), accuracy, patches);
        return (await matrix.ApplyAsync(x), matrix.IsMultipole);
    }

    private void AssertWithin(Complex[] expected, Complex[] actual, double tolerance)
    {
        output.WriteLine($"{SphereSeries.RelativeError(actual, expected) / tolerance:F3} of the tolerance");
        Near.Relative(expected, actual, tolerance);
    }
}
