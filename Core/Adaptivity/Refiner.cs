using AbemCluster.Estimation;
using AbemCluster.Geometry;
using AbemCluster.Planning;
using AbemCluster.Problems;

namespace AbemCluster.Adaptivity;

/// <summary>Makes the mesh of each level by bisection.</summary>
internal sealed class Refiner(SolverOptions options, LevelHistory run, Marking marking)
{
    private bool RefinesRegularly => options.ChosenMarking == MarkingStrategy.Goal && run.Problem.RefinesRegularly;

    /// <summary>
    /// Makes the mesh of level 0: the initial refinements, then bisection until the wave is resolved. A coarser mesh
    /// would say nothing of the error.
    /// </summary>
    /// <param name="problem">The problem on the given mesh.</param>
    /// <param name="room">The most elements that the memory holds. A planned mesh is made coarser to suit it.</param>
    public LevelMesh First(ScatteringProblem problem, double room)
    {
        var level = new LevelMesh(problem);
        for (int i = 0; i < options.InitialRefinements; i++)
        {
            level = Apply(level, Bisection.RefineUniformly(level.Mesh));
        }

        if (RefinesRegularly && options is { MaxLevels: not 0, Target: { } tolerance })
        {
            double most = run.ElementLimit / level.Mesh.Sons ?? double.PositiveInfinity;
            var first = FirstMesh.For(level.Problem, tolerance, most, room / level.Mesh.Sons);
            level = first == level.Mesh ? level : new(level.Problem.On(first));
        }

        while (options.MaxLevels != 0 && Unresolved(level.Mesh) is [_, ..] tooLong)
        {
            var refinement =
                options.Marking == MarkingStrategy.Uniform
                    ? Bisection.RefineUniformly(level.Mesh)
                    : Bisection.Refine(level.Mesh, tooLong);
            if (refinement.Mesh.ElementCount > run.ElementLimit)
            {
                break;
            }

            level = Apply(level, refinement);
        }

        return level;
    }

    /// <summary>The mesh of level 1 if the first one was planned with a view to it; else the first itself.</summary>
    public Mesh PlannedAfter(LevelMesh first) =>
        RefinesRegularly && options.MaxLevels != 0 ? RegularRefinement.Halve(first.Mesh).Mesh : first.Mesh;

    /// <param name="level">The level's mesh.</param>
    /// <param name="marked">What is to be refined.</param>
    /// <param name="solved">The level's solution, unless it had no unique one.</param>
    public async Task<LevelMesh> RefineAsync(LevelMesh level, MarkedMesh marked, SolvedLevel? solved)
    {
        var steps = await StepsAsync(marked);

        var coarse = steps is [.., var beforeLast, _] ? beforeLast.Mesh : marked.Mesh;
        bool compares = marked.Compares && Resolution.TooCoarseToCompare(run.Problem, coarse) is [];

        // A level that is compared with a coarse mesh starts from the solution on that. Marks on the coarse mesh undo
        // the last level's uniform step.
        level =
            marked.Mesh == level.Mesh
                ? level with
                {
                    Start = compares ? null : solved?.Densities ?? level.Start,
                }
                : new(level.Problem.On(marked.Mesh)) { Hierarchy = [.. level.Hierarchy.SkipLast(1)] };
        return steps.Aggregate(level, Apply) with
        {
            Coarse = compares ? new(coarse, steps[^1], coarse == solved?.Problem.Mesh ? solved : null) : null,
        };
    }

    /// <summary>
    /// The bisection of the marked elements. While the expected error is far above the wanted one, it marks and bisects
    /// again.
    /// </summary>
    private async Task<List<Refinement>> StepsAsync(MarkedMesh marked)
    {
        List<Refinement> steps = [];
        if (marked is { Indicators: { } indicators, Bisected: { } first })
        {
            steps.Add(first);
            while (
                double.IsFinite(indicators.WantedSum)
                && (indicators = indicators.After(steps[^1])).Values.Sum() > indicators.WantedSum
                && await marking.RefineAsync(indicators, options.Theta) is (_, var next)
                && next.Mesh.ElementCount <= indicators.MostElements
            )
            {
                steps.Add(next);
            }
        }

        if (marked.EndsUniformly)
        {
            var coarse = steps is [.., var last] ? last.Mesh : marked.Mesh;
            steps.Add(RefinesRegularly ? RegularRefinement.Halve(coarse) : Bisection.RefineUniformly(coarse));
        }

        return steps;
    }

    private LevelMesh Apply(LevelMesh level, Refinement refinement) =>
        level.After(refinement, keepsHierarchy: options.Preconditioner == Preconditioner.Bisection);

    private int[] Unresolved(Mesh mesh) =>
        options.ChosenMarking == MarkingStrategy.Goal
            ?
            [
                .. Resolution
                    .TooCoarseToCompare(run.Problem, mesh)
                    .Union(Resolution.TooLongForSources(run.Problem, mesh)),
            ]
        : options.Target is null ? []
        : Resolution.TooLong(run.Problem, mesh);
}
