using AbemCluster.Adaptivity;
using AbemCluster.Equations;
using AbemCluster.Fields;
using AbemCluster.Geometry;
using AbemCluster.Jobs;
using AbemCluster.Planning;
using AbemCluster.Problems;

namespace AbemCluster.CommandLine;

/// <summary>What can be solved, but may not be what the user meant or may not be accurate.</summary>
internal static class RunWarnings
{
    /// <summary>With longer edges, lowest-order elements do not follow the wave. Each degree adds as much.</summary>
    private const double LongestEdgeInWavelengths = 0.5;

    private const double LargestMagnifiedError = 1e-2;

    public static IEnumerable<string> Before(ScatteringProblem problem, SolverOptions options)
    {
        var mesh = problem.Mesh;
        problem = problem.AutoDegree ? DegreeChoice.Settle(problem, options) : problem;
        if (Forecast.UnitHint(problem) is { } hint)
        {
            yield return hint;
        }

        foreach (string warning in MeshWarnings.Of(mesh))
        {
            yield return warning;
        }

        if (
            problem.Side == Side.Exterior
            && Array.FindIndex(problem.Regions.OfBodies, body => body.Outside == Regions.Solid) is var enclosed and >= 0
        )
        {
            yield return $"The surface at {mesh.Place(mesh.Bodies[enclosed].Sample(mesh))} lies inside "
                + "another, where no wave reaches it. If the outer surface only bounds the air, remove it.";
        }

        foreach (var source in problem.Sources.Where(source => !problem.ComesFromMedium(source)))
        {
            yield return $"The source at {source.Position} is "
                + $"{(problem.Side == Side.Exterior ? "inside a body" : "outside the room")}, "
                + "so the scattered field only cancels its field.";
        }

        if (
            problem.Wavenumber == 0
            && problem is { Condition: BoundaryCondition.Hard, Conditions: [] }
            && problem.Side == Side.Interior
        )
        {
            yield return "At k = 0, the field inside a hard body is fixed only up to a constant.";
        }

        if (
            problem.Equation is Equation.FirstKind or Equation.Direct
            && problem.Wavenumber != 0
            && options.Target is not null
            && EquationChoice.Resonating(problem) is not null
        )
        {
            yield return "At this k, a body's inside may resonate, and spoil this formulation's field. The "
                + "formulation auto is safe from that.";
        }

        if (problem.Degree > 0 && mesh.Surface != CurvedSurface.None)
        {
            yield return "The elements are flat, and on this curved shape that limits the field's accuracy to h^2 "
                + "at any degree. eta^2 does not show that error. --surface auto takes the exact shape.";
        }

        if (RunLimits.NyquistElements(problem) > options.MaxElements)
        {
            yield return $"The wave needs far more than {RunLimits.NyquistElements(problem):N0} elements, but the "
                + $"limit is {options.MaxElements:N0}. Is the mesh in metres?";
        }

        double sensitivity = ErrorScales.Sensitivity(Formulation.For(problem)),
            loosest = Math.Max(options.QuadratureTolerance ?? Tolerances.Tightest, options.CompressionTolerance ?? 0);
        if (sensitivity > 1 && loosest * sensitivity > LargestMagnifiedError)
        {
            yield return $"A hard body this small or thin for the wave magnifies errors {sensitivity:N0} times, so "
                + $"with a tolerance of {loosest:0.#e0} the field may be far off.";
        }
    }

    public static IEnumerable<string> After(Job job)
    {
        var solution = job.Solution;
        if (job.MissedTolerance)
        {
            string inDecibels = job.Options.Decibels is { } decibels ? $", or {decibels.Tolerance:G3} dB," : "";
            yield return $"The tolerance of {job.Options.Target:0.##e0}{inDecibels} is not met: "
                + (
                    solution.EstimatedError is { } error
                        ? $"the estimated error is {error:0.0e0}."
                        : "the error can be estimated only once a mesh that resolves the wave has been solved together "
                            + $"with one of {job.Problem.Mesh.Sons} times its elements."
                )
                + (
                    solution.StopReason == StopReason.Stalled
                        ? ""
                        : " 'abem resume' with a higher limit goes on from here."
                );
        }

        if (
            solution.StopReason != StopReason.Stalled
            && Diagnosis.InnerWarning(solution.LastReport, job.Options) is { } inner
        )
        {
            yield return inner;
        }

        if (solution.GeometryError > job.Options.Target)
        {
            yield return "The mesh looks like a faceted smooth body. If it is one, its facets change the field by "
                + $"about {solution.GeometryError:0.0e0}, which exceeds the tolerance, and refining does not help. "
                + "--surface smooth rounds them.";
        }

        if (PointsOutsideMedium.Of(job.Problem, job.Points).Count(hidden => hidden) is > 0 and var count)
        {
            yield return $"{count} of the points lie "
                + (job.Problem.Side == Side.Exterior ? "inside a body" : "outside the room")
                + $"{(job.Problem.Mesh.Mirrors.Ground.Exist ? " or behind the ground" : "")}, where the field "
                + "means nothing. field.csv marks them.";
        }

        foreach (string warning in After(solution))
        {
            yield return warning;
        }
    }

    public static IEnumerable<string> After(Solution solution)
    {
        double longest = solution.Stored.Mesh.Census.LongestEdge / solution.Problem.Wavelength;
        if (longest > LongestEdgeInWavelengths * (solution.Problem.Degree + 1))
        {
            yield return $"The last mesh has an edge {longest:G2} wavelengths long, so the field may be far off. "
                + "Allow more elements.";
        }

        if (solution.Stored.Mesh.Base.Formulation.IsExplicit)
        {
            yield break;
        }

        if (solution.LastReport.Unknowns == 0)
        {
            yield return "The last mesh has no vertex off its rim, so its field is zero. Allow more elements.";
        }
        else if (solution.EtaSquared == 0)
        {
            yield return "eta^2 is exactly zero. Does the incident field meet the boundary condition by itself, as a "
                + "wave along a hard screen does? Then nothing is scattered.";
        }
    }
}
