using AbemCluster.Adaptivity;
using AbemCluster.Geometry;
using AbemCluster.Problems;
using AbemCluster.Tests.Support.Known;

namespace AbemCluster.Tests.Core.Estimation;

/// <summary>Problems in which eta^2 falls long before the field's error does. Each has to keep its tolerance.</summary>
public sealed class HardProblemTests
{
    private const BoundaryCondition Hard = BoundaryCondition.Hard;

    private static readonly SurfaceCondition Rigid = new(ConditionKind.Hard);

    [Fact]
    public Task ADuctWithALinedEnd() =>
        AssertKeptAsync(
            Rooms.Duct(new(1.3, 0.25, 0.2), 3.4, new(900, -500), new Point3(0.2, 0.1, 0.1), new(1, 0.1, 0.1)),
            2e-2
        );

    [Theory]
    [InlineData(0, 0.9995, 3e-3)]
    [InlineData(1.4, 1.004, 3e-2)]
    public Task ARoomBesideAMode(double height, double detuning, double tolerance) =>
        AssertKeptAsync(Room(height, detuning * Math.PI / 3, null), tolerance);

    [Fact]
    public Task ALinedRoomAtAMode() => AssertKeptAsync(Room(1.4, Math.PI / 3, new(3000, 1000)), 2e-2);

    /// <summary>Coarse meshes put the resonance so far from k that their far fields agree.</summary>
    [Theory]
    [InlineData(1e-3, 3.12, 1e-2)]
    [InlineData(4e-4, 6.265, 3e-2)]
    public Task AGapAtItsResonance(double gap, double k, double tolerance) =>
        AssertKeptAsync(Outlines.Gap(1, gap, 0.7).Struck(k, 0.6, Rigid), tolerance);

    [Fact]
    public Task ASlotAtItsResonance() => AssertKeptAsync(Outlines.Slot(0.8, 0.03, 0.15).Struck(5.6, 0.4, Rigid), 1e-2);

    /// <summary>The pressure inside is wrong long after the far field is right.</summary>
    [Fact]
    public Task APointInsideAResonator() =>
        AssertKeptAsync(Outlines.Slot(0.3, 0.01, 0.1, cavity: 0.2).Struck(0.85, 2, Rigid, new Point3(0.4, 0, 0)), 1e-2);

    [Fact]
    public Task ACupAtItsResonance() =>
        AssertKeptAsync(
            KnownProblem.SourceInside(
                Solids.Revolved(5, (0, 0), (0.25, 0), (0.25, 0.9), (0.12, 0.9), (0.12, 0.15), (0, 0.15)),
                1.85,
                Hard,
                new(0.03, -0.02, 0.07)
            ),
            2e-2
        );

    [Fact]
    public Task AThinPlate() =>
        AssertKeptAsync(new Outlines([(0, 0), (1, 0), (1, 2e-3), (0, 2e-3)]).Struck(7, 1, Rigid), 3e-3);

    /// <summary>Nearly all of eta^2 lies at the radiator, and nearly all of the error elsewhere.</summary>
    [Fact]
    public Task ASmallRadiatorOnALargeBody() => AssertKeptAsync(Pistons.On(Shapes.Sphere(), 4, new(1, 2, 3), 14), 2e-2);

    [Theory]
    [InlineData(MarkingStrategy.Expanded)]
    [InlineData(MarkingStrategy.Doerfler)]
    [InlineData(MarkingStrategy.Uniform)]
    public Task ThePapersMarkingsKeepTheToleranceToo(MarkingStrategy marking) =>
        AssertKeptAsync(Outlines.Slot(0.8, 0.06, 0.15).Struck(5.4, 0.4, Rigid), 2e-2, marking);

    [Theory]
    [InlineData(Equation.FirstKind, BoundaryCondition.Soft, 1)]
    [InlineData(Equation.Direct, BoundaryCondition.Soft, 0)]
    [InlineData(Equation.Direct, Hard, 1)]
    [InlineData(Equation.Combined, Hard, 2)]
    public Task EveryEquationAndDegreeKeepsIt(Equation equation, BoundaryCondition condition, int degree) =>
        AssertKeptAsync(
            Outlines.Slot(0.6, 0.2, 0.15).Struck(2.3, 0.4, SurfaceCondition.Of(condition)).With(degree, equation),
            2e-3
        );

    [Fact]
    public async Task GoalMarkingNeedsFewerElementsThanThePapersAroundASmallRadiator()
    {
        var known = Pistons.On(Shapes.Circle(), 12, new(1, 2, 0), 12);
        var goal = await known.SolveAsync(new() { Tolerance = 3e-3 });
        var paper = await known.SolveAsync(
            new() { Marking = MarkingStrategy.Doerfler, MaxElements = goal.Mesh.ElementCount }
        );

        Assert.InRange(await known.ErrorAsync(goal), 0, await known.ErrorAsync(paper) / 2);
    }

    [Fact]
    public async Task WithNoToleranceTheEstimateStillCoversTheError()
    {
        var known = Outlines.Gap(1, 2e-3, 0.7).Struck(3.1, 0.6, Rigid);
        var solution = await known.SolveAsync(new() { MaxElements = 300 });

        Assert.InRange(await known.ErrorAsync(solution), 0, solution.EstimatedError!.Value);
    }

    private static KnownProblem Room(double height, double k, Complex? impedance) =>
        Rooms.Room(
            new(3, 1.7, height),
            k,
            Hard,
            impedance,
            new(0.4, 0.3, 0.3 * height),
            new Point3(1.9, 0.5, 0.7 * height),
            new(2.8, 1.7, 0.2 * height)
        );

    private static async Task AssertKeptAsync(
        KnownProblem known,
        double tolerance,
        MarkingStrategy marking = MarkingStrategy.Auto
    )
    {
        var solution = await known.SolveAsync(new() { Tolerance = tolerance, Marking = marking });

        Assert.Equal(StopReason.Tolerance, solution.StopReason);
        Assert.InRange(await known.ErrorAsync(solution), tolerance / 50, tolerance);
    }
}
