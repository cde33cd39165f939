using AbemCluster.Geometry;
using AbemCluster.Integration;
using AbemCluster.Kernels;
using AbemCluster.Operators;
using AbemCluster.Operators.FarFields;
using AbemCluster.Spaces;
using AbemCluster.Summation;

namespace AbemCluster.Tests.Core.Operators;

/// <summary>Whole operators, with their far blocks, for waves and elements that no problem can state yet.</summary>
public sealed class LossyAndCurvedTests
{
    private static readonly Complex Lossy = new(3, 0.8);

    /// <summary>
    /// For a wave u inside a closed body, V d_n u - K u = u / 2, and K' d_n u + W u = d_n u / 2. The bound is that
    /// of interpolating u, and a derivative of its error is larger.
    /// </summary>
    [Theory]
    [InlineData(2, 5, 1e-6)]
    [InlineData(3, 1, 2e-3)]
    public async Task ALossyPlaneWaveMeetsGreensIdentities(int dimension, int steps, double bound)
    {
        var mesh = (dimension == 3 ? Shapes.Cube() : Shapes.Square()).Refined(steps);
        var space = new PairSpace(mesh, degree: 2, _ => true, _ => true);
        Point3 direction = new(0.6, 0.8, 0);
        Complex Value(int element, Point3 node) =>
            Complex.Exp(Complex.ImaginaryOne * Lossy * direction.Dot(mesh.At(element, node).Position));
        Complex Slope(int element, Point3 node) =>
            Complex.ImaginaryOne * Lossy * direction.Dot(mesh.Normals[element]) * Value(element, node);
        Complex[] densities =
        [
            .. Interpolate(space.Monopoles, Slope).Zip(Interpolate(space.Dipoles, Value), Complex.Subtract),
        ];

        var accuracy = new Accuracy(bound / 100, bound / 100);
        foreach (var trace in Enum.GetValues<Trace>())
        {
            Func<int, Point3, Complex> expected = trace == Trace.Value ? Value : Slope;
            var shape = space.Dipoles.Shape;
            Near.Relative(
                Means(mesh, shape, (element, node) => expected(element, node) / 2),
                await ApplyAsync(new(Wave.Around(mesh, Lossy), space, trace), shape, densities, accuracy),
                trace == Trace.Value ? bound : 30 * bound
            );
        }
    }

    [Fact]
    public async Task LossyFarBlocksInSinglePrecisionAgreeWithDenseOnes()
    {
        const double Tolerance = 1e-4;
        var space = new PairSpace(Shapes.Sphere(splits: 3), 0, _ => true, _ => true);
        var terms = new LayerTerms(Wave.Around(space.Mesh, Lossy), space, Trace.Value);
        Complex[] x = new Random(1).Vector(space.Count);

        Near.Relative(
            await ApplyAsync(terms, Shape.Constant, x, new(Tolerance / 10)),
            await ApplyAsync(terms, Shape.Constant, x, new(Tolerance, Tolerance, SinglePrecision: true)),
            Tolerance
        );
    }

    [Theory]
    [InlineData(false, 0)]
    [InlineData(true, 0)]
    [InlineData(true, 0.8)]
    public async Task CompressedLayersOfOneOnTheExactCircleAreConstant(bool both, double loss)
    {
        var (mesh, k) = (Shapes.Exact(Shapes.Circle().Refined(4)), new Complex(3, loss));
        var (series, shape) = (new SphereOperators(2, k, 0), new Shape(1, 0));
        var pair = new PairSpace(mesh, 0, _ => true, _ => true);
        Basis space = both ? pair : new ContinuousSpace(mesh);
        Complex[] ones = space.ToCoefficients([.. Enumerable.Repeat(Complex.One, space.NodeCount)]);
        Complex sum =
            series.Eigenvalue(NormalDerivative.AtTrial) + (both ? series.Eigenvalue(NormalDerivative.None) : 0);

        Near.Relative(
            Means(mesh, shape, (_, _) => sum),
            await ApplyAsync(new(Wave.Around(mesh, k), space, Trace.Value), shape, ones, new(1e-7, 1e-7)),
            1e-7
        );
    }

    /// <summary>On the unit sphere, the layers of 1 have the far fields j0(k) and k j0'(k).</summary>
    [Fact]
    public async Task TheFarFieldsOfOneOnTheExactSphereAreBesselFunctions()
    {
        const double K = 2;
        var mesh = Shapes.Exact(Shapes.Sphere());
        foreach (var space in new Space[] { new DiscontinuousSpace(mesh), new ContinuousSpace(mesh) })
        {
            Point3[] directions = SphereSeries.Directions(5);
            var field = await new FarFieldOperator(
                [space],
                await SharedOperator.AloneAsync(mesh),
                K,
                directions,
                1e-8
            ).ApplyAsync([Interpolate(space, (_, _) => 1)], default);

            double exact = space.Layer == Layer.Single ? Math.Sin(K) / K : Math.Cos(K) - (Math.Sin(K) / K);
            Assert.All(field[0], value => Near.Absolute(exact, value, 1e-8));
        }
    }

    private static async Task<Complex[]> ApplyAsync(LayerTerms terms, Shape shape, Complex[] x, Accuracy accuracy)
    {
        var means = UnstoredOperator.OnElements(
            [terms],
            shape,
            await SharedOperator.AloneAsync(terms.Space.Mesh),
            accuracy
        );
        return (await means.ApplyAsync([x], default))[0];
    }

    private static Complex[] Interpolate(Space space, Func<int, Point3, Complex> function) =>
        space.ToCoefficients(
            space.Nodal(
                (element, values) =>
                    ShapeTable.Multiply(
                        space.Table.Interpolation,
                        Array.ConvertAll(space.Table.Nodes, node => function(element, node)),
                        values
                    )
            )
        );

    private static IEnumerable<Complex> Means(Mesh mesh, Shape shape, Func<int, Point3, Complex> function) =>
        from element in mesh.ElementsInSpatialOrder
        from i in Enumerable.Range(0, shape.Count)
        select (
            from point in Rules.OfDegree(shape.Dimension, 12).Points
            let weight = point.Weight * mesh.At(element, point.Node).Jacobian * shape.Value(i, point.Node)
            select weight * function(element, point.Node)
        ).Aggregate(Complex.Add);
}
