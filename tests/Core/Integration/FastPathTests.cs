using AbemCluster.Geometry;
using AbemCluster.Integration;
using AbemCluster.Kernels;

namespace AbemCluster.Tests.Core.Integration;

using Factory = Func<IntegralSettings, Mesh, IRowIntegrator>;

/// <summary>The fast paths against the general one, on rows that hold every kind of pair.</summary>
public sealed class FastPathTests
{
    private const FastPaths Polynomial = FastPaths.PolynomialLoop | FastPaths.PolynomialDuffy;

    [Theory]
    [InlineData(FastPaths.PolynomialLoop, 2)]
    [InlineData(Polynomial, 3)]
    [InlineData(Polynomial | FastPaths.AffineLoop, 1)]
    [InlineData(Polynomial | FastPaths.CongruentPairs, 2)]
    [InlineData(Polynomial | FastPaths.TiltClasses, 1)]
    [InlineData(Polynomial | FastPaths.SinglePrecision, 1)]
    [InlineData(FastPaths.All, 1)]
    internal void OnTrianglesEachAgreesWithTheGeneralPath(FastPaths paths, int mostDegree) => Seeded.ForAll(8, random =>
            CompareOperators(random, random.Body(refinements: 2), paths, mostDegree, random.Scale(1e-6, 1e-4))
        );

    [Fact]
    public void OnSegmentsAllAgreeWithTheGeneralPath() => Seeded.ForAll(8, random =>
        {
            var square = Shapes.Square().Refined(1);
            CompareOperators(random, square, FastPaths.All, mostDegree: 4, random.Scale(1e-9, 1e-5));
        });

    /// <summary>The plate is thin enough for the closed forms, and thick enough for halving to end soon.</summary>
    [Theory]
    [InlineData(NormalDerivative.None)]
    [InlineData(NormalDerivative.AtTrial)]
    [InlineData(NormalDerivative.AtTest)]
    internal void SingularitySubtractionAgreesWithTheGeneralPath(NormalDerivative derivative)
    {
        var plate = Shapes.Cube().Mapped(x => new(x.X, x.Y, 0.02 * x.Z));
        var settings = new IntegralSettings(Wave.Around(plate, 2), 1e-5, Shape.Affine, Shape.Affine)
        {
            Derivative = derivative,
        };
        var test = plate.Elements.MaxBy(element => element.Measure);

        Compare(settings, plate, test, Integrators.OnSurface);
        var halving = settings with { FastPaths = FastPaths.All & ~FastPaths.SingularitySubtraction };
        Assert.NotEqual(
            Row(halving, plate, test, Integrators.OnSurface),
            Row(settings, plate, test, Integrators.OnSurface)
        );
    }

    [Theory]
    [InlineData(2)]
    [InlineData(3)]
    public void PotentialsAtPointsAgreeWithTheGeneralPath(int dimension) => Seeded.ForAll(12, random =>
        {
            var mesh = dimension == 3 ? random.Body(refinements: 1) : Shapes.Square().Refined(1);
            int element = random.Next(mesh.ElementCount);
            Point3 point = mesh.Elements[element].Centroid + (random.Scale(1e-5, 1) * mesh.Normals[element]);
            Shape shape = new(dimension - 1, random.Next(3));
            var settings = new IntegralSettings(WaveOn(mesh, random), 1e-7, Shape.Point, shape)
            {
                Derivative = random.Next(2) == 0 ? NormalDerivative.None : NormalDerivative.AtTrial,
            };

            Compare(settings, mesh, Simplex.Point(point), Integrators.AtPoints);
        });

    /// <summary>The general path takes one operator at a time, so each block is compared by itself.</summary>
    [Fact]
    public void TheFusedGalerkinFormAgreesWithTheGeneralPath() => Seeded.ForAll(4, random =>
        {
            var mesh = random.Body(refinements: 2);
            var test = mesh.Elements[random.Next(mesh.ElementCount)];
            var wave = Wave.Around(mesh, random.Between(-4, 4));
            var fused = new IntegralSettings(wave, 1e-5, Shape.Affine, Shape.Affine) { Fused = FusedForm.Galerkin };
            Complex[] all = Row(fused, mesh, test, Integrators.OnSurface);
            void CompareBlock(Range rows, Range columns, NormalDerivative derivative, int sign = 1)
            {
                var one = fused with
                {
                    Fused = FusedForm.None,
                    Derivative = derivative,
                    Test = rows.Length == 3 ? Shape.Affine : Shape.Constant,
                    Trial = columns.Length == 3 ? Shape.Affine : Shape.Constant,
                };
                Near.Relative(
                    General(one, mesh, test, Integrators.OnSurface),
                    from i in rows.Indices()
                    from j in columns.Indices()
                    from moment in all.Skip(((4 * i) + j) * mesh.ElementCount).Take(mesh.ElementCount)
                    select sign * moment,
                    2 * fused.Tolerance
                );
            }

            CompareBlock(0..3, 0..3, NormalDerivative.Both, sign: -1);
            CompareBlock(0..3, 3..4, NormalDerivative.AtTest);
            CompareBlock(3..4, 0..3, NormalDerivative.AtTrial);
            CompareBlock(3..4, 3..4, NormalDerivative.None);
        });

    /// <summary>Of either sign, and lossy in half the cases.</summary>
    private static Wave WaveOn(Mesh mesh, Random random) =>
        Wave.Around(mesh, new(random.Between(-4, 4), random.Next(2) * random.Between(0, 2)));

    private static void CompareOperators(Random random, Mesh mesh, FastPaths paths, int mostDegree, double tolerance)
    {
        var (wave, test) = (WaveOn(mesh, random), mesh.Elements[random.Next(mesh.ElementCount)]);
        foreach (var derivative in Enum.GetValues<NormalDerivative>())
        {
            Shape Any(int least) => new(mesh.Dimension - 1, random.Next(least, mostDegree + 1));
            var (ofTest, ofTrial) = derivative == NormalDerivative.Both ? (Any(1), Any(1)) : (Any(0), Any(0));
            var settings = new IntegralSettings(wave, tolerance, ofTest, ofTrial)
            {
                Derivative = derivative,
                FastPaths = paths,
            };
            Compare(settings, mesh, test, Integrators.OnSurface);
        }
    }

    private static void Compare(IntegralSettings settings, Mesh mesh, Simplex test, Factory factory) =>
        Near.Relative(
            General(settings, mesh, test, factory),
            Row(settings, mesh, test, factory),
            2 * settings.Tolerance
        );

    private static Complex[] General(IntegralSettings settings, Mesh mesh, Simplex test, Factory factory) =>
        Row(settings with { FastPaths = FastPaths.None, Tolerance = settings.Tolerance / 10 }, mesh, test, factory);

    /// <summary>At [moment * elements + element].</summary>
    private static Complex[] Row(IntegralSettings settings, Mesh mesh, Simplex test, Factory factory)
    {
        var integrator = factory(settings, mesh);
        integrator.Load(mesh, mesh.ElementsInSpatialOrder);
        var row = integrator.Integrate(test, mesh.ElementCount);
        return
        [
            .. from moment in Enumerable.Range(0, settings.MomentCount)
            from element in Enumerable.Range(0, mesh.ElementCount)
            select row[moment][element],
        ];
    }
}
