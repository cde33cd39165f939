using AbemCluster.Adaptivity;
using AbemCluster.Estimation;
using AbemCluster.Geometry;
using AbemCluster.Planning;
using AbemCluster.Problems;
using AbemCluster.Tests.Support.Known;

namespace AbemCluster.Tests.Core.Estimation;

/// <summary>In a long wave a hard duct amplifies the errors of compression thousands of times.</summary>
public sealed class InnerErrorTests
{
    private static readonly KnownProblem Duct = Rooms.Duct(
        new(1.2, 0.25, 0.25),
        0.03,
        new(700, 300),
        new Point3(0.2, 0.1, 0.1),
        new(0.9, 0.1, 0.1)
    );

    private static readonly SolverOptions Once = Runs.Once(refinements: 3) with { Matrix = MatrixForm.Compressed };

    [Fact]
    public async Task OneLevelWithNoToleranceIsSolvedAgainUntilItsInnerErrorIsSmall()
    {
        var solution = await Duct.SolveAsync(Once);
        var level = Assert.Single(solution.Levels);

        Assert.InRange(level.Amplification!.Value, 100, double.MaxValue);
        Assert.InRange(level.InnerError!.Value, 0, InnerBudget.MostWithoutTolerance);
        Assert.InRange(await Duct.ErrorAsync(solution), 0, InnerBudget.MostWithoutTolerance);
        Assert.Null(Diagnosis.InnerWarning(level, Once));
    }

    /// <summary>A gap's resonance is so weakly excited that a loose GMRES does not find it.</summary>
    [Fact]
    public async Task OneLevelOnAResonantGapAgreesWithTightTolerances()
    {
        var gap = Outlines.Gap(1, 1e-3, 0.7).Struck(3.13, 0.6, new(ConditionKind.Hard)).With(degree: 1);
        var options = Runs.Once(refinements: 5) with { Matrix = MatrixForm.Compressed };
        var usual = await gap.SolveAsync(options);
        var tight = await gap.SolveAsync(options with { CompressionTolerance = 1e-10, GmresTolerance = 1e-9 });

        Assert.InRange(usual.LastReport.Amplification!.Value, 1e4, double.MaxValue);
        Near.Relative(
            tight.FarField(CircleSeries.Around(90)),
            usual.FarField(CircleSeries.Around(90)),
            InnerBudget.MostWithoutTolerance
        );
    }

    /// <summary>The looser one leaves an error of about a half, which a prediction of first order can miss.</summary>
    [Theory]
    [InlineData(2e-4, "2e-4", 0.1)]
    [InlineData(1e-3, "1e-3", 2)]
    public async Task AGivenToleranceIsKeptAndItsErrorIsReported(double tolerance, string text, double mostReported)
    {
        var options = Once with { CompressionTolerance = tolerance };
        var solution = await Duct.SolveAsync(options);
        double error = await Duct.ErrorAsync(solution);

        Assert.Equal(tolerance, solution.LastReport.CompressionTolerance);
        Assert.InRange(error, 1e-2, 1);
        Assert.InRange(solution.LastReport.InnerError!.Value, error, mostReported);
        Assert.Contains(
            $"Tighten the compression tolerance of {text}",
            Diagnosis.InnerWarning(solution.LastReport, options)
        );
    }

    /// <summary>Both meshes have the same tree, so they can agree whatever the error of its sum.</summary>
    [Theory]
    [InlineData(false, 2e-4)]
    [InlineData(true, 2e-3)]
    public void TwoMeshesThatAgreeDoNotExcuseAPlaneWaveSum(bool multipole, double error)
    {
        var estimate = new ErrorEstimate(new(Matrix: 5, Gmres: 1) { PlaneWaves = 1 }) { Inconsistency = 1e-4 };
        var tolerances = new Tolerances(new(1e-3, Compression: 2e-3) { Multipole = multipole }, Gmres: 1e-5);

        var check = new InnerCheck(estimate, new(null, new(), tolerances, Residual: 1e-5), looser: null);

        Assert.Equal((error, 1), (check.Error, check.Amplification.PlaneWaves));
    }

    [Fact]
    public async Task ARunThatAGivenToleranceSpoilsEndsEarlyAndSaysSo()
    {
        var solution = await Duct.SolveAsync(
            new()
            {
                InitialRefinements = 2,
                Matrix = MatrixForm.Compressed,
                CompressionTolerance = 1e-2,
            }
        );

        Assert.Equal(StopReason.Stalled, solution.StopReason);
        Assert.InRange(solution.Levels.Count, 1, 3);
        Assert.Contains("compression tolerance of 1e-2", solution.StopDetail);
    }

    /// <summary>
    /// The matrix errs far more than its tolerances say, so only the check between two meshes can tell.
    /// </summary>
    [Fact]
    public async Task AnErrorThatNoToleranceExplainsIsMeasured()
    {
        using var patches = new AlteredPatches(
            (assembly, _, product) => assembly % 2 == 0 ? product : [.. product.Select(value => 1.03 * value)]
        );
        var solution = await new AdaptiveLoop(
            Runs.LShape(1, BoundaryCondition.Soft),
            Runs.Uniform(1) with
            {
                InitialRefinements = 1,
                QuadratureTolerance = 1e-5,
                GmresTolerance = 1e-6,
            },
            patches,
            null
        ).RunAsync(default);

        Assert.InRange(solution.Levels[0].InnerError!.Value, 0, 1e-4);
        Assert.InRange(solution.Levels[1].InnerError!.Value, 0.03, 0.1);
    }

    [Fact]
    public async Task AnOrdinaryBodyIsAssembledOnce()
    {
        HashSet<int> assemblies = [];
        using var patches = new AlteredPatches(
            (assembly, _, product) =>
            {
                assemblies.Add(assembly);
                return product;
            }
        );
        await new AdaptiveLoop(
            Runs.LShape(3, BoundaryCondition.Hard),
            Once with
            {
                InitialRefinements = 2,
            },
            patches,
            null
        ).RunAsync(default);

        Assert.Single(assemblies);
    }
}
