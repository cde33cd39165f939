using AbemCluster.Equations;
using AbemCluster.Geometry;
using AbemCluster.Hardware;
using AbemCluster.Integration;
using AbemCluster.Kernels;
using AbemCluster.Operators;
using AbemCluster.Operators.Near;
using AbemCluster.Problems;
using AbemCluster.Spaces;

namespace AbemCluster.Tests.Core.Operators;

/// <summary>The operators that are integrated in one pass, against each by itself.</summary>
public sealed class FusedTests
{
    private const double Wavenumber = 3;

    /// <summary>The thin plate and the slivers have pairs that need closed forms.</summary>
    public static TheoryData<string, double> Cases =>
        new()
        {
            { "uneven", 1e-8 },
            { "uneven", 1e-4 },
            { "thin", 1e-4 },
            { "slivers", 1e-4 },
            { "tiny", 1e-4 },
        };

    [Theory]
    [MemberData(nameof(Cases))]
    public void TheMatrixIsThatOfTheFourOperators(string body, double tolerance)
    {
        var (space, k) = SpaceOn(body);
        var fused = new PlainMatrix(Terms(space, k, Trace.Value, Trace.Slope).CreateEntries(tolerance), space);
        var separate = new PlainMatrix(
            new TermEntries(Terms(space, k, Trace.Value, Trace.Slope), tolerance / 10),
            space
        );

        // Each kind of density by itself, so that no operator hides behind a larger one.
        foreach (var part in space.Parts)
        {
            Complex[] x = part.ToCoefficients(new Random(1).Vector(part.NodeCount));
            Assert.All(space.Parts, tests =>
                Near.Relative(tests.ToNodal(separate.Times(x)), tests.ToNodal(fused.Times(x)), 3 * tolerance)
            );
        }
    }

    [Theory]
    [MemberData(nameof(Cases))]
    public async Task TheEstimatorsMeansAreThoseOfTheFourOperators(string body, double tolerance)
    {
        var (space, k) = SpaceOn(body);
        Complex[][] densities =
        [
            .. space.Parts.Select(part => part.ToCoefficients(new Random(2).Vector(part.NodeCount))),
        ];

        foreach (var terms in Enum.GetValues<Trace>().Select(trace => Terms(space, k, trace)))
        {
            var fused = await MeansAsync(new(terms, Shape.Affine, tolerance));
            var separate = await MeansAsync(new(terms, Shape.Affine, tolerance / 100) { IsFused = false });
            Assert.All(separate.Zip(fused), pair => Near.Relative(pair.First, pair.Second, 3 * tolerance));
        }

        async Task<Complex[][]> MeansAsync(ElementMeans means) =>
            await new UnstoredOperator([means], await SharedOperator.AloneAsync(space.Mesh), new(tolerance)).ApplyAsync(
                densities,
                default
            );
    }

    [Theory]
    [InlineData(128)]
    [InlineData(512)]
    public void TheVectorWidthChangesOnlyTheRounding(int width)
    {
        var (space, k) = SpaceOn("uneven");
        Complex[] x = new Random(3).Vector(space.Count);
        Complex[] Product(int bits) =>
            new PlainMatrix(
                new GalerkinEntries(
                    space,
                    new(Waves.InSpace(k), 1e-4, Shape.Affine, Shape.Affine)
                    {
                        Fused = FusedForm.Galerkin,
                        Width = (VectorWidth)bits,
                    }
                ),
                space
            ).Times(x);

        Near.Relative(Product(256), Product(width), 3e-6);
    }

    [Theory]
    [InlineData(BodyKind.Smooth)]
    [InlineData(BodyKind.Graded)]
    public async Task PackedFactorsKeepTheToleranceOfEachOperator(BodyKind kind)
    {
        const double Tolerance = 3e-4;
        var problem = new ScatteringProblem(
            Bodies.Of(kind),
            Wavenumber,
            BoundaryCondition.Hard,
            new PlaneWave(new(1, 0, 0))
        )
        {
            Equation = Equation.Combined,
        };
        var space = Formulation.For(problem).Space;
        using SharedOperator packed =
                await SharedOperator.CreateAsync(
                    Formulation.For(problem),
                    new(Tolerance, Tolerance, SinglePrecision: true),
                    1
                ),
            dense = await SharedOperator.CreateAsync(Formulation.For(problem), new(Tolerance / 10), 1);

        foreach (var part in space.Parts)
        {
            // A smooth density, on which the errors of neighbouring entries add up.
            Complex[] x = part.ToCoefficients(
                part.Nodal(
                    (element, values) =>
                    {
                        for (int i = 0; i < values.Length; i++)
                        {
                            values[i] = Complex.Exp(
                                new(0, Wavenumber * problem.Mesh.Elements[element].At(part.Table.Nodes[i]).X)
                            );
                        }
                    }
                )
            );
            Near.Relative(await dense.ApplyAsync(x), await packed.ApplyAsync(x), Tolerance);
        }
    }

    private static LayerTerms Terms(PairSpace space, double k, params Trace[] traces) =>
        new(Wave.Around(space.Mesh, k), space, traces);

    private static (PairSpace Space, double Wavenumber) SpaceOn(string body)
    {
        double size = body == "tiny" ? 1e-8 : 1;
        var mesh = body switch
        {
            "thin" => Shapes.Cube().Mapped(x => new(x.X + (0.1 * x.Y), x.Y, 0.01 * x.Z * (1 + x.X))),
            "slivers" => Shapes.Sphere().Mapped(x => new(x.X, 0.03 * x.Y, 0.03 * x.Z)),
            _ => new Random(4).Body(refinements: 3).Mapped(x => size * x),
        };
        return (new(mesh, 0, _ => true, _ => true), Wavenumber / size);
    }
}
