using AbemCluster.Problems;

namespace AbemCluster.Adaptivity;

/// <summary>Refuses, before any long work, a run that is sure to break its limits or its machines' memory.</summary>
internal static class RunLimits
{
    /// <summary>Two elements per wavelength each way: with fewer, nothing of the wave is resolved.</summary>
    private const double FewestElementsPerSquareWavelength = 8;

    /// <summary>Below this k times diameter, what the hard equation says about a constant drowns in rounding.</summary>
    private const double SmallestHardPhase = 1e-3;

    /// <exception cref="InputException">Has an InsufficientMemoryException inside if it is memory.</exception>
    public static void Check(ScatteringProblem problem, SolverOptions options, Machine[] machines)
    {
        options.Validate();
        var memory = new MemoryBudget(Formulation.For(problem), options, machines);
        double first = options.FirstElements(problem);
        InputException.Unless(
            first <= int.MaxValue,
            $"{options.InitialRefinements} refinements give a matrix that fits in no memory."
        );
        InputException.Unless(
            !(first > options.MaxElements),
            $"Level 0 has {first:N0} elements, more than the limit of {options.MaxElements:N0} elements."
        );
        Require(memory, first, "Level 0 has", "Use a coarser mesh or fewer refinements.");
        CheckWavelength(problem, memory);
        if (options.HasLimit && options.MaxTime is null)
        {
            Require(memory, CertainSize(first, options), "The limits given lead to at least", "Lower the limit.");
        }
    }

    public static double FewestElements(ScatteringProblem problem) =>
        Math.Ceiling(FewestElementsPerSquareWavelength * problem.Mesh.Area / Math.Pow(problem.Wavelength, 2));

    /// <summary>A size that the run cannot stop short of, or at any rate not by much.</summary>
    private static double CertainSize(double first, SolverOptions options)
    {
        if (options.Marking != MarkingStrategy.Uniform)
        {
            return options is { MaxLevels: null, MaxElements: int limit } ? limit : first;
        }

        double withinElements = Math.Floor(Math.Log2((options.MaxElements ?? double.PositiveInfinity) / first) / 2);
        return Math.Min(
            int.MaxValue,
            first * Math.Pow(4, Math.Min(options.MaxLevels ?? withinElements, withinElements))
        );
    }

    private static void CheckWavelength(ScatteringProblem problem, MemoryBudget memory)
    {
        double across = problem.Mesh.Diameter / problem.Wavelength;
        Require(
            memory,
            Math.Min(int.MaxValue, FewestElements(problem)),
            $"The body is {across:G4} wavelengths across, which takes at least",
            "Are the mesh in metres and k in radians per metre?"
        );
        double phase = problem.Wavenumber * problem.Mesh.Diameter;
        InputException.Unless(
            problem.Condition != BoundaryCondition.Hard || phase >= SmallestHardPhase,
            $"k times the body's size is {phase:G3}. The sound-hard equation is accurate only from "
                + $"{SmallestHardPhase} on."
        );
    }

    private static void Require(MemoryBudget memory, double elements, string lead, string advice)
    {
        if (memory.CertainShortage(elements) is { } shortage)
        {
            throw new InputException($"{lead} {shortage} {advice}", new InsufficientMemoryException());
        }
    }
}
