using AbemCluster.Geometry;
using AbemCluster.Integration;
using AbemCluster.Kernels;

namespace AbemCluster.Tests.Core.Integration;

/// <summary>The general path on the exact sphere and circle, against their series.</summary>
public sealed class CurvedTests
{
    private const double Tolerance = 1e-7;

    public static TheoryData<int, double, double> Cases =>
        new()
        {
            { 3, 2, 0 },
            { 3, 2, 0.7 },
            { 2, 3, 0 },
            { 2, 3, 0.7 },
        };

    /// <summary>Each operator takes 1 to a constant, so every test function sees the same eigenvalue.</summary>
    [Theory]
    [MemberData(nameof(Cases))]
    public void AConstantIsAnEigenfunctionOfEachOperator(int dimension, double real, double imaginary)
    {
        var (mesh, k) = (Exact(dimension), new Complex(real, imaginary));
        var (test, shape) = (mesh.Elements[1], new Shape(dimension - 1, 2));

        Assert.All(Enum.GetValues<NormalDerivative>(), derivative =>
        {
            var row = Row(Settings(mesh, k, shape, shape.Lower, derivative), mesh, test);
            for (int i = 0; i < shape.Count; i++)
            {
                double mean = Mean(mesh, test, node => shape.Value(i, node));
                Near.Absolute(
                    new SphereOperators(dimension, k, 0).Eigenvalue(derivative),
                    OfOne(mesh, row, i, dimension) / mean,
                    derivative == NormalDerivative.Both ? k.Magnitude * k.Magnitude * Tolerance : Tolerance
                );
            }
        });
    }

    /// <summary>Gauss: at k = 0, K 1 = -1/2 on any closed surface.</summary>
    [Theory]
    [InlineData(2)]
    [InlineData(3)]
    public void TheStaticDoubleLayerOfOneIsMinusAHalf(int dimension)
    {
        var mesh = Exact(dimension);
        var shape = new Shape(dimension - 1, 0);
        var settings = Settings(mesh, 0, shape, shape, NormalDerivative.AtTrial);

        Near.Absolute(
            -0.5,
            OfOne(mesh, Row(settings, mesh, mesh.Elements[0]), 0, 1) / Mean(mesh, mesh.Elements[0], _ => 1),
            Tolerance
        );
    }

    /// <summary>A constant has no curl, so this tests the other term of Maue's form, on the cosine.</summary>
    [Theory]
    [InlineData(0)]
    [InlineData(0.7)]
    public void TheFirstHarmonicIsAnEigenfunctionOfW(double loss)
    {
        var (mesh, k, shape) = (Exact(2), new Complex(3, loss), new Shape(1, 5));
        var settings = Settings(mesh, k, shape, shape, NormalDerivative.Both);
        var cosine = Array.ConvertAll(mesh.Elements, element =>
        {
            var coefficients = new Complex[shape.Count];
            Complex[] values = [.. shape.Table.Nodes.Select(node => mesh.Map.At(element, node).Position.X)];
            ShapeTable.Multiply(shape.Table.Interpolation, values, coefficients);
            return coefficients;
        });

        Complex form = 0;
        foreach (var (test, simplex) in mesh.Elements.Index())
        {
            var row = Row(settings, mesh, simplex);
            for (int trial = 0; trial < mesh.ElementCount; trial++)
            {
                for (int moment = 0; moment < settings.MomentCount; moment++)
                {
                    form +=
                        mesh.Areas[test]
                        * cosine[test][moment / shape.Count]
                        * row[moment][trial]
                        * mesh.Areas[trial]
                        * cosine[trial][moment % shape.Count];
                }
            }
        }

        Near.Relative(Math.PI * new SphereOperators(2, k, 1).Eigenvalue(NormalDerivative.Both), form, 1e-6);
    }

    /// <summary>The nearest points lie far closer to the surface than its flat elements do.</summary>
    [Theory]
    [MemberData(nameof(Cases))]
    public void ThePotentialsOfOneAreOutgoingWaves(int dimension, double real, double imaginary)
    {
        var (mesh, k) = (Exact(dimension), new Complex(real, imaginary));
        Point3 direction = new Point3(0.3, 0.8, 0.5 * (dimension - 2)).Unit();
        foreach (var derivative in new[] { NormalDerivative.None, NormalDerivative.AtTrial })
        {
            var settings = Settings(mesh, k, Shape.Point, new(dimension - 1, 0), derivative);
            var integrator = Integrators.AtPoints(settings, mesh);
            integrator.Load(mesh, (0..mesh.ElementCount).Indices());

            Assert.All([1 + 1e-5, 1.01, 3], radius =>
                Near.Absolute(
                    new SphereOperators(dimension, k, 0).Potential(derivative, radius),
                    OfOne(mesh, integrator.Integrate(Simplex.Point(radius * direction), mesh.ElementCount), 0, 1),
                    Tolerance
                )
            );
        }
    }

    private static Mesh Exact(int dimension) =>
        Shapes.Exact(dimension == 3 ? Shapes.Sphere(splits: 2) : Shapes.Circle());

    private static IntegralSettings Settings(Mesh mesh, Complex k, Shape test, Shape trial, NormalDerivative along) =>
        new(Wave.Around(mesh, k), Tolerance, test, trial) { Derivative = along };

    private static MomentRow Row(IntegralSettings settings, Mesh mesh, Simplex test)
    {
        var integrator = Integrators.OnSurface(settings, mesh);
        integrator.Load(mesh, (0..mesh.ElementCount).Indices());
        return integrator.Integrate(test, mesh.ElementCount);
    }

    /// <summary>The shape functions add up to 1.</summary>
    private static Complex OfOne(Mesh mesh, MomentRow row, int testFunction, int trialFunctions)
    {
        Complex sum = 0;
        for (int element = 0; element < mesh.ElementCount; element++)
        {
            for (int function = 0; function < trialFunctions; function++)
            {
                sum += mesh.Areas[element] * row[testFunction, function][element];
            }
        }

        return sum;
    }

    private static double Mean(Mesh mesh, Simplex element, Func<Point3, double> function) =>
        Rules
            .Of(element.Dimension)[^1]
            .Points.Sum(point => point.Weight * mesh.Map.At(element, point.Node).Jacobian * function(point.Node));
}
