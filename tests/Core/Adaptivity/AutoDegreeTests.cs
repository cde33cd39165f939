using AbemCluster.Adaptivity;
using AbemCluster.Geometry;
using AbemCluster.Levels;
using AbemCluster.Planning;
using AbemCluster.Problems;
using AbemCluster.Tests.Support.Known;
using static AbemCluster.Problems.BoundaryCondition;

namespace AbemCluster.Tests.Core.Adaptivity;

/// <summary>Runs that choose their degree and their first mesh.</summary>
public sealed class AutoDegreeTests
{
    private static readonly Point3 Way = new(0.6, 0, 0.8);

    [Fact]
    public void TheDegreeRisesWithTheAccuracyAndFallsWithTheGivenElements()
    {
        static int Degree(int parts, double tolerance) =>
            DegreeChoice
                .Settle(
                    Struck(RegularRefinement.Divide(Shapes.ExactSphere(), parts).Mesh, 4, Hard),
                    new() { Tolerance = tolerance }
                )
                .Degree;

        Assert.Equal((3, 1, 0), (Degree(1, 1e-7), Degree(6, 1e-4), Degree(20, 1e-2)));
    }

    [Fact]
    public async Task OnASmoothBodyTheFirstMeshReachesTheTolerance()
    {
        var known = KnownProblem.Exact(
            Struck(Shapes.ExactSphere(), 7, Hard),
            [],
            new SphereSeries(7, Hard, Way).FarField
        );

        var solution = await known.SolveAsync(new() { Tolerance = 1e-2 });

        Assert.Equal((StopReason.Tolerance, 2), (solution.StopReason, solution.Levels.Count));
        Assert.InRange(solution.Degree, 1, 3);
        Assert.InRange(
            await known.ErrorAsync(solution),
            solution.EstimatedError!.Value / 20,
            solution.EstimatedError.Value
        );
    }

    /// <summary>It takes 19 parts to an edge, which steps of an eighth would pass over.</summary>
    [Fact]
    public async Task TheFirstMeshOfALargeBodyIsHardlyFinerThanWanted()
    {
        var problem = DegreeChoice.Settle(Struck(Shapes.ExactSphere(), 175, Hard), new() { Tolerance = 1e-2 });

        var mesh = await Spooled.FirstMeshAsync(problem, 1e-2);

        double size = FirstMesh.MeanSize([.. mesh.Elements.Select(element => FirstMesh.SizeOf(element))], mesh.Areas);
        Assert.InRange(size / FirstMesh.Size(problem, 1e-2), 0.95, 1);
    }

    /// <summary>At k = 0, the far field of a soft body is minus its capacitance.</summary>
    [Fact]
    public async Task TheMeshIsGradedTowardsTheEdges()
    {
        var solution = await Struck(Shapes.Cube(), 0, Soft).SolveAsync(new() { Tolerance = 3e-4 });

        var smallest = solution.Mesh.Elements.MinBy(element => element.Measure);
        Assert.InRange(solution.Degree, 1, 3);
        Assert.True(smallest.Measure < solution.Mesh.Areas.Max() / 8);
        Assert.True(Enumerable.Range(0, 3).Count(axis => Math.Abs(smallest.Centroid[axis] - 0.5) > 0.4) >= 2);
        Near.Relative(-0.660678, solution.FarField([Way])[0], 3e-4);
    }

    /// <summary>The first two meshes are a thousand times as coarse as the gap is wide.</summary>
    [Fact]
    public async Task ANarrowGapIsFoundFromAVeryCoarseMesh()
    {
        var known = Outlines.Gap(1, 1e-3, 1).Struck(3.12, 0.54, new(ConditionKind.Hard)).WithAutoDegree();

        var solution = await known.SolveAsync(new() { Tolerance = 2e-2 });

        Assert.Equal(StopReason.Tolerance, solution.StopReason);
        Assert.InRange(await known.ErrorAsync(solution), 0, 2e-2);
    }

    /// <summary>The charts are said to lie 0.01 from the surface, which no refinement can mend.</summary>
    [Fact]
    public async Task ARunDoesNotClaimMoreAccuracyThanItsChartsHave()
    {
        const double Deviation = 0.01;
        var circle = CurvedBodies.Ellipsoid(new(1, 1, 0));
        var atlas = new Atlas(1, circle.Map.Atlas!.Degree, [.. circle.Map.Atlas.Nodes])
        {
            Deviations = [.. circle.Areas.Select(_ => Deviation)],
        };
        var problem = new ScatteringProblem(circle.On(new(atlas)), 3, Soft, new PlaneWave(new(1, 0, 0)))
        {
            Equation = Equation.Auto,
            AutoDegree = true,
        };
        Point3[] targets = CircleSeries.Around(90);
        var larger = new CircleSeries(3 * (1 + Deviation), Soft, new(1, 0, 0));

        var solution = await problem.SolveAsync(new() { Tolerance = 1e-3 });

        double change = SphereSeries.RelativeError(
            solution.FarField(targets),
            targets.Select(target => Math.Sqrt(1 + Deviation) * larger.FarField(target))
        );
        Assert.Equal(StopReason.Stalled, solution.StopReason);
        Assert.Contains("miss the CAD surface by 0.01 m", solution.StopDetail);
        Assert.InRange(solution.EstimatedError!.Value, change / 2, 4 * change);
    }

    [Theory]
    [InlineData(2)]
    [InlineData(5)]
    public void ARegularDivisionKeepsTheSurfaceAndTheGroups(int parts)
    {
        var torus = CurvedBodies.Torus();
        var cube = Shapes.Cube().Grouped(x => x.Z == 1 ? "lid" : "rest");

        Mesh divided = RegularRefinement.Divide(torus, parts).Mesh,
            halved = RegularRefinement.Halve(divided).Mesh,
            grouped = RegularRefinement.Divide(cube, parts).Mesh;

        Assert.Equal(4 * parts * parts * torus.ElementCount, halved.ElementCount);
        Assert.True(halved.IsClosed && halved.Edges.Junction is null);
        Assert.Equal(halved.ElementCount / 2, halved.Vertices.Count);
        Assert.Equal(4 * Math.PI * Math.PI * 0.4, halved.Area, 1e-6);
        Assert.Equal(1, grouped.Volume(), 1e-12);
        Assert.Equal(1, grouped.Groups.Single(group => group.Name == "lid").Elements.Sum(e => grouped.Areas[e]), 1e-12);
    }

    private static ScatteringProblem Struck(Mesh mesh, double k, BoundaryCondition condition) =>
        new(mesh, k, condition, new PlaneWave(Way)) { Equation = Equation.Auto, AutoDegree = true };
}
