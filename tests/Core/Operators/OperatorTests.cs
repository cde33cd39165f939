using AbemCluster.Equations;
using AbemCluster.Geometry;
using AbemCluster.Integration;
using AbemCluster.Integration.Flat;
using AbemCluster.Operators.Near;
using AbemCluster.Problems;
using AbemCluster.Spaces;
using AbemCluster.Summation;
using AbemCluster.Summation.Points;

namespace AbemCluster.Tests.Core.Operators;

public sealed class OperatorTests
{
    // The forms on the L-shape for u = 1 + x + 2y - z and v = 1 + 3x - y + 2z, by bempp-cl at order 12. They
    // are held to one unit of their last digit.
    [Theory]
    [InlineData("V", 2, -5.48852, 8.07297, 1e-5)]
    [InlineData("V", 0, 19.23843, 0, 1e-5)]
    [InlineData("W", 2, -21.1270, -11.3870, 1e-4)]
    [InlineData("W", 0, -3.44254, 0, 1e-5)]
    public void TheFormsMatchTheReferenceOnEveryMesh(
        string name,
        double wavenumber,
        double real,
        double imaginary,
        double digit
    )
    {
        foreach (
            var mesh in new[]
            {
                Shapes.LShape(),
                Bisection.Refine(Shapes.LShape().Refined(1), new Random(1).Some(224, 0.1)).Mesh,
            }
        )
        {
            var space = new ContinuousSpace(mesh);
            var settings = new IntegralSettings(Waves.InSpace(wavenumber), 1e-8, Shape.Affine, Shape.Affine)
            {
                Derivative = name == "W" ? NormalDerivative.Both : NormalDerivative.None,
            };
            var matrix = new PlainMatrix(new GalerkinEntries(space, settings), space);
            Complex[] Affine(Point3 gradient) =>
                space.ToCoefficients([.. mesh.Vertices.Select(x => (Complex)(1 + gradient.Dot(x)))]);

            Near.Absolute(
                new(real, imaginary),
                PlainMatrix.Dot(Affine(new(3, -1, 2)), matrix.Times(Affine(new(1, 2, -1)))),
                digit
            );
        }
    }

    /// <summary>
    /// The same table, with u and v taken as polynomials of some degree and the operators applied unstored.
    /// </summary>
    [Theory]
    [InlineData("K", 1, 2, -2.99419, -14.03974, 1e-5)]
    [InlineData("K", 3, 0, -8.83375, 0, 1e-5)]
    [InlineData("K'", 2, 2, -5.87305, -12.18616, 1e-5)]
    [InlineData("K'", 1, 0, -8.13338, 0, 1e-5)]
    [InlineData("V", 2, 2, -5.48852, 8.07297, 1e-5)]
    [InlineData("W", 3, 2, -21.1270, -11.3870, 1e-4)]
    public void TheMeansMatchTheReferenceAtEveryDegree(
        string name,
        int degree,
        double wavenumber,
        double real,
        double imaginary,
        double digit
    )
    {
        var space = new ContinuousSpace(Shapes.LShape(), degree);
        NearWorker worker;
        if (name == "W")
        {
            worker = new HypersingularMeans(space, Waves.InSpace(wavenumber), 1e-8).CreateWorker();
        }
        else
        {
            var derivative = name switch
            {
                "K" => NormalDerivative.AtTrial,
                "K'" => NormalDerivative.AtTest,
                _ => NormalDerivative.None,
            };
            var integrator = Integrators.OnSurface(
                new(Waves.InSpace(wavenumber), 1e-8, space.Shape, space.Shape) { Derivative = derivative },
                space.Mesh
            );
            worker = (tests, sources) =>
                sources[0].Means(integrator, space.Mesh.Cells.AsSpan(tests), space.Shape.Count);
        }

        Complex[] Affine(Point3 gradient) =>
            space.ToCoefficients(
                space.Nodal(
                    (element, values) =>
                        Array
                            .ConvertAll(space.Table.Nodes, node =>
                                (Complex)(1 + gradient.Dot(space.Mesh.Elements[element].At(node)))
                            )
                            .CopyTo(values)
                )
            );

        Near.Absolute(
            new(real, imaginary),
            PlainMatrix.Dot(Affine(new(3, -1, 2)), Tested(space, worker, Affine(new(1, 2, -1)))),
            digit
        );
    }

    [Theory]
    [InlineData(BoundaryCondition.Soft)]
    [InlineData(BoundaryCondition.Hard)]
    public void AnyBlockIsPartOfOneSymmetricMatrix(BoundaryCondition condition) => Seeded.ForAll(3, random =>
        {
            var formulation = Formulation.For(
                new(random.Body(refinements: 3), 3, condition, new PlaneWave(random.Point()))
            );
            var whole = new PlainMatrix(formulation.Layers[0].CreateEntries(1e-7), formulation.Space);
            int[] rows = random.Some(formulation.Space.Count, 0.3),
                columns = random.Some(formulation.Space.Count, 0.5);
            random.Shuffle(columns);

            var block = new PlainMatrix(
                formulation.Layers[0].CreateEntries(1e-7),
                [.. rows.Select(row => row..(row + 1))],
                [.. columns.Select(column => column..(column + 1))]
            );

            Assert.All(rows.Index(), row =>
                Assert.All(columns.Index(), column =>
                    Near.Absolute(whole[column.Item, row.Item], block[row.Index, column.Index], 1e-7)
                )
            );
        });

    /// <summary>
    /// Tested with a function of the space itself, the means give the matrix; the hard edge terms then cancel.
    /// </summary>
    [Theory]
    [InlineData(BoundaryCondition.Soft, 3, 0)]
    [InlineData(BoundaryCondition.Hard, 3, 0)]
    [InlineData(BoundaryCondition.Hard, 3, 1)]
    [InlineData(BoundaryCondition.Soft, 2, 4)]
    [InlineData(BoundaryCondition.Hard, 2, 4)]
    public void TheEstimatorsOperatorAgreesWithTheMatrix(BoundaryCondition condition, int dimension, int degree)
    {
        var random = new Random(2);
        var mesh = dimension == 3 ? random.Body(refinements: degree == 0 ? 3 : 0) : Shapes.Square().Refined(2);
        var formulation = Formulation.For(new(mesh, 3, condition, new PlaneWave(new(1, 0, 0))) { Degree = degree });
        Complex[] u = random.Vector(formulation.Space.Count);
        var means = new ElementMeans(formulation.Layers[0], formulation.Tests, 1e-7);

        Near.Relative(
            new PlainMatrix(formulation.Layers[0].CreateEntries(1e-7), formulation.Space).Times(u),
            Tested(formulation.Space.Parts[0], means.CreateWorker(), u),
            1e-6
        );
    }

    /// <summary>
    /// Gauss: the static double layer of 1 is -1 inside and 0 outside. On the surface, outside counts.
    /// </summary>
    [Theory]
    [InlineData(1e-1, 0)]
    [InlineData(1e-4, 0)]
    [InlineData(1e-8, 0)]
    [InlineData(0, 0)]
    [InlineData(-1e-8, 0)]
    [InlineData(-1e-5, -1)]
    [InlineData(-1e-1, -1)]
    public void TheDoubleLayerJumpsAtFacesEdgesAndCorners(double height, double expected)
    {
        var space = new ContinuousSpace(Shapes.Cube().Refined(1));
        double top = 1 + height;

        var values = StaticField(
            space,
            [.. Enumerable.Repeat(Complex.One, space.Count)],
            [new(0.31, 0.17, top), new(0.5, 0.5, top), new(0.4, top, top), new(top, top, top)]
        );

        Assert.All(values, value => Near.Absolute(expected, value, 1e-5));
    }

    /// <summary>On a body with a sharp groove, unevenly meshed, beside a screen, and wherever in space.</summary>
    [Theory]
    [InlineData(0)]
    [InlineData(5e6)]
    [InlineData(1e8)]
    public void EveryVertexAndEdgeOfTheSurfaceCountsAsOutside(double shift) => Seeded.ForAll(3, random =>
        {
            Point3 Place(Point3 x) => new(shift + x.X - (0.8 * x.Y), shift + x.Y - (0.8 * x.X), x.Z);
            var body = Shapes.LShape().Mapped(Place);
            body = Bisection.Refine(body, random.Some(body.ElementCount, 0.3)).Mesh;
            int count = body.Vertices.Count;
            var mesh = Mesh.FromTriangles(
                [.. body.Vertices, Place(new(0, 0, 5)), Place(new(1, 0, 5)), Place(new(0, 1, 5))],
                [.. body.AllCorners, count, count + 1, count + 2]
            );
            Complex[] oneOnTheBody = [.. mesh.Vertices.Select(vertex => vertex.Z < 2 ? Complex.One : 0)];

            var values = StaticField(
                new ContinuousSpace(mesh),
                oneOnTheBody,
                [.. body.Refined(1).Vertices, Place(new(-0.5, 0.5, 1 - 1e-7))]
            );

            Assert.All(values, value => Near.Absolute(0, value, 1e-4));
        });

    [Theory]
    [InlineData(1e-2)]
    [InlineData(1e-6)]
    [InlineData(0)]
    public void TheSingleLayerNearAFaceMatchesTheClosedForm(double height)
    {
        var space = new DiscontinuousSpace(Shapes.Cube().Refined(1));
        Point3 point = new(0.31, 0.17, 1 + height);
        double exact =
            space.Mesh.Elements.Sum(element =>
                element.AreaVector.Length * new StaticPotential(element, 0).Means(point).Dot(new(1, 1, 1))
            ) / (4 * Math.PI);

        Complex[] one = [.. Enumerable.Repeat(Complex.One, space.Count)];
        Near.Relative(exact, StaticField(space, one, [point]).Single(), 1e-7);
    }

    /// <summary>The integrals of a product against the basis of its own space.</summary>
    private static Complex[] Tested(Space space, NearWorker worker, Complex[] u)
    {
        int[] order = space.Mesh.ElementsInSpatialOrder;
        var means = worker(0..order.Length, new Sources(new(space, 0..space.Count), [u]));
        return space.Integrals(
            (element, own) =>
            {
                Complex[] tested =
                [
                    .. Enumerable.Range(0, means.GetLength(2)).Select(i => means[Array.IndexOf(order, element), 0, i]),
                ];
                if (tested.Length == own.Length)
                {
                    tested.CopyTo(own);
                }
                else
                {
                    space.Table.Lower(tested, own);
                }
            }
        );
    }

    private static IEnumerable<Complex> StaticField(Space space, Complex[] nodal, Point3[] points) =>
        new PointValues(
            space,
            new(3, 0, 1),
            Array.ConvertAll(
                points,
                new SurfaceLift(
                    space.Mesh,
                    _ => 1,
                    element => space.Mesh.Bodies[Body.OfElements(space.Mesh)[element]].IsClosed
                ).Outside
            ),
            new(points)
        )
            .CreateWorker()(0..points.Length, new Sources(new(space, 0..space.Count), [space.ToCoefficients(nodal)]))
            .Cast<Complex>();
}
