using AbemCluster.Adaptivity;
using AbemCluster.Geometry;
using AbemCluster.Planning;
using AbemCluster.Problems;

namespace AbemCluster.Tests.Core.Adaptivity;

public sealed class LevelCostTests
{
    /// <summary>
    /// A mesh that is far finer than the wave needs has a near field that costs more than all of the other.
    /// </summary>
    [Theory]
    [InlineData(64, 3, 80, MatrixForm.Dense)]
    [InlineData(64, 3, 3920, MatrixForm.Multipole)]
    [InlineData(32, 2, 2880, MatrixForm.Multipole)]
    [InlineData(500, 0, 1e7, MatrixForm.Multipole)]
    [InlineData(24, 0, 131_072, MatrixForm.Compressed)]
    [InlineData(16, 3, 320, MatrixForm.Compressed)]
    [InlineData(0, 0, 1e6, MatrixForm.Compressed)]
    public void AutoTakesTheMultipoleFormForManyWavelengths(
        double k,
        int degree,
        double elements,
        MatrixForm expected
    ) => Assert.Equal(expected, LevelCost.Of(Sphere(k).OfDegree(degree), new(), elements).Form);

    [Fact]
    public void ACurveNeverTakesIt()
    {
        var problem = new ScatteringProblem(Shapes.Circle(), 1000, BoundaryCondition.Soft, new PlaneWave(new(1, 0, 0)));

        Assert.Equal(MatrixForm.Compressed, LevelCost.Of(problem, new(), 1e5).Form);
    }

    [Theory]
    [InlineData(64)]
    [InlineData(500)]
    public void ALargeSmoothBodyTakesTheHighestDegree(double k) =>
        Assert.Equal(3, DegreeChoice.Settle(Sphere(k), new()).Degree);

    private static ScatteringProblem Sphere(double k) =>
        new(Shapes.ExactSphere(), k, BoundaryCondition.Soft, new PlaneWave(new(1, 0, 0)))
        {
            Equation = Equation.Combined,
            AutoDegree = true,
        };
}
