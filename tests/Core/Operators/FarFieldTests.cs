using AbemCluster.Fields;
using AbemCluster.Geometry;
using AbemCluster.Operators;
using AbemCluster.Operators.FarFields;
using AbemCluster.Patches;
using AbemCluster.Problems;
using AbemCluster.Spaces;
using Xunit.Abstractions;

namespace AbemCluster.Tests.Core.Operators;

public sealed class FarFieldTests(ITestOutputHelper output)
{
    [Theory]
    [InlineData(12, 1e-3)]
    [InlineData(25, 1e-4)]
    [InlineData(-9, 1e-8)]
    [InlineData(0.3, 1e-8)]
    [InlineData(12, 1e-4, 1.5)]
    public async Task PatternsGiveThePlainSumForEachLayer(double wavenumber, double tolerance, double loss = 0)
    {
        var (mesh, random) = (Bisection.RefineUniformly(Shapes.LShape()).Mesh, new Random(1));
        Point3[] directions =
        [
            .. SphereSeries.Directions(3001),
            new(1, 0, 0),
            new(0, -1, 0),
            new(0, 0, 1),
            new(0, 0, -1),
        ];
        Potential single = Random(new DiscontinuousSpace(mesh, 0)),
            dipoles = Random(new ContinuousSpace(mesh, 1));
        foreach (
            var potentials in (Potential[][])
                [
                    [single],
                    [dipoles],
                    [dipoles, single],
                ]
        )
        {
            async Task<Complex[][]> SumAsync(bool byPatterns) =>
                await new FarFieldOperator(
                    [.. potentials.Select(one => one.Space)],
                    await SharedOperator.AloneAsync(mesh),
                    new(wavenumber, loss),
                    directions,
                    tolerance
                )
                {
                    ByPatterns = byPatterns,
                }.ApplyAsync(Potential.Operands(potentials), default);

            Complex[][] values = await SumAsync(true),
                plain = await SumAsync(false);

            double error = values.Zip(plain, SphereSeries.RelativeError).Max();
            output.WriteLine($"off by {error / tolerance:G2} of the tolerance");
            Assert.InRange(error, double.Epsilon, tolerance);
        }

        Potential Random(Space space) =>
            new(
                space,
                [
                    .. Enumerable
                        .Range(0, 2)
                        .Select(_ =>
                            Enumerable
                                .Range(0, space.NodeCount)
                                .Select(_ => new Complex(random.NextDouble() - 0.5, random.NextDouble() - 0.5))
                                .ToArray()
                        ),
                ]
            );
    }

    [Fact]
    public async Task ManyDirectionsTakePatternsAndGiveTheSameBitsOnAnyPatches()
    {
        var problem = new ScatteringProblem(
            Shapes.Sphere(splits: 4),
            5,
            BoundaryCondition.Hard,
            new PlaneWave(new(0, 0, 1))
        )
        {
            Equation = Equation.Combined,
        };
        var solution = await problem.SolveAsync(Runs.Once());
        Point3[] directions = SphereSeries.Directions(30_000);
        var request = solution.Request(FieldKind.Far, directions, ..);
        using var patches = new LocalPatches(3);

        Complex[] values = await request.RunAsync(default);

        Assert.Equal(values, await new FieldCalls(patches).EvaluateAsync(request, default));

        // A hundred directions take the plain sum, which patterns would not match to the last digits.
        Assert.InRange(SphereSeries.RelativeError(values[..100], solution.FarField(directions[..100])), 1e-14, 1e-8);
    }
}
