using AbemCluster.CommandLine;
using AbemCluster.Geometry;
using AbemCluster.Jobs;
using AbemCluster.Planning;
using AbemCluster.Problems;

namespace AbemCluster.Tests.CommandLine;

public sealed class SweepRoundTests
{
    private static readonly Machine Node = new(Cores: 4, Capacity: 64e9, Free: 64e9);

    [Fact]
    public void LikeWavenumbersFillTheLanesInTurn() =>
        Assert.Equal([0, 1, 2, 2, 1, 0, null], SweepRounds.Lanes(Plan(40, 41, 42, 43, 44, 45, 46), [Node, Node, Node]));

    [Fact]
    public void AWavenumberThatOutweighsItsNeighboursIsDivided() =>
        Assert.Equal([0, 1, null], SweepRounds.Lanes(Plan(20, 21, 200), [Node, Node, Node]));

    [Fact]
    public void TwoLongRunsAreDividedAmongManyMachines() =>
        Assert.Equal([null, null], SweepRounds.Lanes(Plan(200, 201), [.. Enumerable.Repeat(Node, 8)]));

    [Fact]
    public void WhatMayNotFitOnTheSmallestMachineIsDivided() =>
        Assert.Equal([null, null], SweepRounds.Lanes(Plan(200, 201), [Node, Node with { Capacity = 4e9 }]));

    private static Job Plan(params double[] wavenumbers) =>
        new(new(Shapes.Sphere(), wavenumbers[0], BoundaryCondition.Hard, new PlaneWave(Runs.IntoNotch)), new(), [], [])
        {
            Sweep = wavenumbers,
        };
}
