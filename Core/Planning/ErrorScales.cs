using AbemCluster.Equations;
using AbemCluster.Geometry;
using AbemCluster.Hardware;
using AbemCluster.Problems;

namespace AbemCluster.Planning;

/// <summary>How strongly each equation feels errors in its matrix, for <see cref="Tolerances"/>.</summary>
internal static class ErrorScales
{
    /// <summary>
    /// The factor by which the equation magnifies errors of quadrature and GMRES. Around a small hard body a long wave
    /// is almost constant, and scatters only by k^2 times the volume. The errors have to stay below that.
    /// </summary>
    public static double Sensitivity(Formulation formulation)
    {
        var problem = formulation.Problem;
        return formulation switch
        {
            SoundHard hard => Math.Max(1, 1 / LeastEnergyOfConstant(problem, hard.Small.Contains)),
            CombinedField combined
                when !problem.Excitations.All(one => one.DrivesSurface && one.Sources is []) && !combined.HasSoftPart =>
                Math.Max(1, 1 / LeastEnergyOfConstant(problem, _ => problem.Wavenumber == 0)),
            _ => 1,
        };
    }

    /// <summary>The typical modulus of the field that the density must explain, in the weakest excitation.</summary>
    public static double Amplitude(Formulation formulation)
    {
        var (problem, mesh) = (formulation.Problem, formulation.Problem.Mesh);
        double phase = Math.Abs(problem.Wavenumber) * mesh.Diameter;

        // A long plane wave differs from a constant by k times the size, and a hard body feels only that.
        return
            formulation is SoundHard hard
            && phase is > 0 and < 1
            && problem.Excitations.All(wave => wave is PlaneWave)
            && (hard.Small.Length > 0 || !mesh.IsClosed)
            ? phase
            : problem.Excitations.Select(Of).Where(amplitude => amplitude > 0).DefaultIfEmpty(1).Min();

        double Of(IncidentField incident, int excitation) =>
            Math.Max(
                problem.IlluminationBy(incident).Amplitude(mesh),
                incident.DrivesSurface && formulation is CombinedField combined
                    ? AmplitudeOfDrive(combined, excitation)
                    : 0
            );
    }

    /// <summary>
    /// The quadrature tolerance at which eta^2 moves by about 0.3%, over the <see cref="ResidualSize"/>. It is larger
    /// for W alone: in Maue's form an error multiplies the change of the density over an element, not its value.
    /// </summary>
    public static double QuadratureAllowance(Formulation formulation) => formulation is SoundHard ? 0.4 : 0.1;

    /// <summary>A drive's pressure is about g / (p + q tau) on its part of the surface.</summary>
    private static double AmplitudeOfDrive(CombinedField formulation, int excitation)
    {
        var mesh = formulation.Problem.Mesh;
        var squares = mesh.TrueAreas.Select(
            (area, element) =>
                area
                * ComplexVectors.Square(formulation.On(element).DrivenField)
                * formulation.Loads.MeanSquare(excitation, element)
        );
        return Math.Sqrt(squares.Sum() / mesh.Area);
    }

    /// <summary>The least energy that W gives the constant 1, among the bodies whose field counts.</summary>
    /// <param name="problem">The problem.</param>
    /// <param name="stabilised">Whether a body's constant has the energy that it would have at k = 1 / size.</param>
    private static double LeastEnergyOfConstant(ScatteringProblem problem, Func<Body, bool> stabilised)
    {
        var mesh = problem.Mesh;
        List<Body> counting = SmallBodies.EachCounts(problem)
            ? mesh.Bodies
            : [mesh.Bodies.MaxBy(body => body.Area(mesh))!];
        return counting.Min(body => EnergyOfConstant(problem, body, stabilised(body)));
    }

    /// <summary>On a closed body it is k^2 times the volume. A rim adds about its length.</summary>
    private static double EnergyOfConstant(ScatteringProblem problem, Body body, bool stabilised)
    {
        var mesh = problem.Mesh;
        double area = body.Area(mesh),
            size = Mesh.SizeOf(area, mesh.Dimension),
            square = problem.Wavenumber * problem.Wavenumber;
        return body.IsClosed
                ? (stabilised ? 1 / (size * size) : square) * 10 * Math.Abs(body.Volume(mesh)) * size / area
            : mesh.Dimension == 2 ? 1
            : Math.Max(square * area, body.RimLength(mesh) / (4 * size));
    }
}
