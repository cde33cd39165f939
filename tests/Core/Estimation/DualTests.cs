using AbemCluster.Adaptivity;
using AbemCluster.Division;
using AbemCluster.Equations;
using AbemCluster.Estimation;
using AbemCluster.Fields;
using AbemCluster.Geometry;
using AbemCluster.Hardware;
using AbemCluster.Levels;
using AbemCluster.Parallel;
using AbemCluster.Patches;
using AbemCluster.Problems;
using AbemCluster.Spooling;

namespace AbemCluster.Tests.Core.Estimation;

/// <summary>The identities that the estimate rests on, for each kind of linear system.</summary>
public sealed class DualTests
{
    private static readonly SolverOptions Tight = new() { QuadratureTolerance = 1e-8, GmresTolerance = 1e-10 };

    [Theory]
    [InlineData("square", Equation.FirstKind, BoundaryCondition.Soft, 3, 0)]
    [InlineData("square", Equation.FirstKind, BoundaryCondition.Soft, 0, 1)]
    [InlineData("square", Equation.FirstKind, BoundaryCondition.Hard, 0.01, 0)]
    [InlineData("square", Equation.Combined, BoundaryCondition.Hard, -5, 2)]
    [InlineData("slit", Equation.FirstKind, BoundaryCondition.Hard, 2, 1)]
    [InlineData("cube", Equation.Combined, BoundaryCondition.Soft, 2, 0)]
    [InlineData("screen", Equation.FirstKind, BoundaryCondition.Hard, 2, 0)]
    public async Task TheElementsPartsAddUpToTheChangeBetweenTwoMeshes(
        string shape,
        Equation equation,
        BoundaryCondition condition,
        double k,
        int degree
    )
    {
        var mesh = AbemCluster.CommandLine.Inputs.LoadMesh(shape).Refined(1);
        var problem = new ScatteringProblem(
            mesh,
            k,
            condition,
            new PointSource(new(-0.7, 1.4, 0.3 * (mesh.Dimension - 2)), mesh.Dimension)
        )
        {
            Equation = equation,
            Degree = degree,
        };
        var uniform = SpooledMesh.Of(problem.On(Bisection.RefineUniformly(mesh).Mesh));
        using var arena = new Arena();
        var (coarse, alone) = ((await problem.SolveAsync(Tight with { MaxLevels = 0 })).Stored, Collectives.Alone);
        var cells = await RunCells.OfAsync(await uniform.SliceOf(Part.Whole).ToRunAsync(alone));
        var piece = await CoarsePiece.OfAsync(coarse.SliceOf(Part.Whole), cells.Piece.Cells, alone);
        var level = await PatchLevel.AssembleAsync(
            cells,
            await cells.Piece.OnWholeMeshAsync(alone),
            new(1e-8),
            arena,
            null
        );
        await level.SolveAsync(new(new(1e-10), Preconditioner.Aggregation), null);
        var fine = level.Solved(new(new(1e-8), 1e-8, 1e-9));
        var pair = await MeshPair.CreateAsync(piece, fine.Patch, fine.Space);

        foreach (var probes in Probes.For(coarse.Mesh, [new(1.6, 0.4, 0.2 * (mesh.Dimension - 2)), new(0.3, -0.8, 0)]))
        {
            var fields = new FieldEvaluation(coarse.Mesh, coarse.Densities, probes.Kind, probes.Targets)
            {
                Rough = 1e-9,
            };
            Complex[] before = await fields.RunAsync(default),
                after =
                    await (
                        fields with
                        {
                            Mesh = uniform,
                            Densities = SpooledArray.Each(fine.Level.Densities),
                        }
                    ).RunAsync(default),
                change = ComplexVectors.Difference(after, before);
            var dual = (await DualSolution.OfAsync(fine, probes, change))!;
            var weighted = new WeightedResidual(
                pair,
                fine.Formulation.Space,
                await fine.ResidualAsync(pair.Step(fine.Level, 0)),
                fine.Formulation.Space.ToCoefficients(await pair.Fit.DetailAsync(dual.Nodal))
            );
            Complex[] inPhase = (
                await fine.FieldAsync(await weighted.InPhaseAsync([.. weighted.Parts.Select(_ => 1.0)]), fields.Plan())
            )!;

            Near.Relative(
                dual.Problem.Coverage * ComplexVectors.Norm(change),
                weighted.Parts.Aggregate(Complex.Add),
                1e-3
            );
            Near.Relative(weighted.Parts.Sum(part => part.Magnitude), dual.Problem.Of(inPhase), 1e-3);
        }
    }

    [Fact]
    public void ASampleOfManyDirectionsHasTheNormOneAndFollowsThePattern()
    {
        var formulation = Formulation.For(Runs.LShape(1, BoundaryCondition.Soft));
        var probes = new Probes(FieldKind.Far, Directions.Even(3, 1024));
        Complex[] even = [.. probes.Targets.Select(way => Complex.FromPolarCoordinates(2, 9 * way.X))],
            lobe = [.. even.Select((value, index) => index < 16 ? value : 0)];

        // 64 of 1,024 equal values hold a quarter of the norm.
        Near.Relative(0.25, new DualProblem(formulation, probes, even).Coverage, 1e-12);
        Near.Relative(1, new DualProblem(formulation, probes, lobe).Coverage, 1e-12);
    }

    [Fact]
    public void PointsInsideABodyAreNotJudged()
    {
        var mesh = SpooledMesh.Of(Runs.LShape(1, BoundaryCondition.Soft));
        Point3 inside = new(-0.5, 0.5, 0),
            outside = new(3, 0, 0);

        Assert.Equal([FieldKind.Far], Probes.For(mesh, [inside]).Select(probes => probes.Kind));
        Assert.Equal([outside], Probes.For(mesh, [inside, outside])[1].Targets);
    }
}
