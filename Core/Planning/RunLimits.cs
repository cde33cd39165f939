using AbemCluster.Adaptivity;
using AbemCluster.Levels;
using AbemCluster.Problems;

namespace AbemCluster.Planning;

/// <summary>Refuses, before any long work, a run that is sure to break its limits or its machines' memory.</summary>
internal static class RunLimits
{
    /// <exception cref="InputException">
    /// The run is refused. If memory is the cause, the inner exception is an InsufficientMemoryException.
    /// </exception>
    public static void Check(ScatteringProblem problem, SolverOptions options, Machine[] machines)
    {
        options.Validate();
        problem.Validate();
        InputException.Unless(
            options.Matrix != MatrixForm.Multipole || problem.Mesh.Dimension == 3,
            "The multipole matrix is for surfaces in 3D. For a curve, use the matrix auto or compressed."
        );
        problem = DegreeChoice.Settle(problem, options);
        var memory = new MemoryBudget(SpooledMesh.Of(problem), options, machines);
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
        if (!options.HasLimit && Resolution.FewestElements(problem) > options.ElementLimit(problem))
        {
            throw new InputException(
                $"The body is {problem.Mesh.Span / problem.Wavelength:G4} wavelengths across, which takes over "
                    + $"{Resolution.FewestElements(problem):N0} elements, "
                    + $"but the default limit is {options.ElementLimit(problem):N0}. If that is meant, give a "
                    + "tolerance and a limit."
            );
        }

        if (options is { Target: null, MaxTime: null })
        {
            Require(
                memory,
                CertainSize(first, problem.Mesh.Sons, options),
                "The limits given lead to at least",
                "Lower the limit."
            );
        }
    }

    /// <summary>
    /// The number of elements that gives two unknowns per wavelength in each direction. Fewer resolve nothing of the
    /// wave.
    /// </summary>
    public static double NyquistElements(ScatteringProblem problem) =>
        Math.Ceiling(Resolution.ElementsFor(problem, perWavelength: 2));

    /// <summary>A number of elements that the run is sure to reach, or nearly so.</summary>
    private static double CertainSize(double first, int sons, SolverOptions options)
    {
        if (options.Marking != MarkingStrategy.Uniform)
        {
            return options is { MaxLevels: null, MaxElements: int limit } ? limit : first;
        }

        double withinElements = Math.Floor(
            Math.Log2((options.MaxElements ?? double.PositiveInfinity) / first) / Math.Log2(sons)
        );
        return Math.Min(
            int.MaxValue,
            first * Math.Pow(sons, Math.Min(options.MaxLevels ?? withinElements, withinElements))
        );
    }

    private static void CheckWavelength(ScatteringProblem problem, MemoryBudget memory)
    {
        double across = problem.Mesh.Span / problem.Wavelength;
        Require(
            memory,
            Math.Min(int.MaxValue, NyquistElements(problem)),
            $"The body is {across:G4} wavelengths across, which takes at least",
            "Are the mesh in metres and k in radians per metre?"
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
