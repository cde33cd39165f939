using AbemCluster.Adaptivity;
using AbemCluster.Geometry;
using AbemCluster.Problems;

var wave = new PlaneWave(new Point3(-1, 1, 0));
var problem = new ScatteringProblem(Shapes.LShape(), wavenumber: 2, BoundaryCondition.Hard, wave)
{
    Equation = Equation.Auto,
};
var solution = await AdaptiveSolver.SolveAsync(problem, new SolverOptions { Tolerance = 2e-2 }, level =>
    Console.WriteLine($"{level.Elements} elements, eta^2 = {level.EtaSquared:G4}")
);
Console.WriteLine($"Backscatter: {solution.FarField([-wave.Direction])[0].Magnitude:F3}");
