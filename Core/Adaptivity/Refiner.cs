using AbemCluster.Estimation;
using AbemCluster.Levels;
using AbemCluster.Planning;

namespace AbemCluster.Adaptivity;

/// <summary>Has the patches make the mesh of each level.</summary>
internal sealed class Refiner(SolverOptions options, LevelHistory run, Marking marking, MeshWork work)
{
    private bool RefinesRegularly => options.ChosenMarking == MarkingStrategy.Goal && run.Problem.RefinesRegularly;

    /// <summary>
    /// Makes the mesh of level 0: the initial refinements, then bisection until the wave is resolved. A coarser mesh
    /// would say nothing of the error.
    /// </summary>
    /// <param name="level">The given mesh.</param>
    /// <param name="room">The most elements that the memory holds. A planned mesh is made coarser to suit it.</param>
    public async Task<LevelMesh> FirstAsync(LevelMesh level, double room)
    {
        var (problem, limit) = (level.Mesh.Problem, run.ElementLimit ?? double.PositiveInfinity);
        for (int i = 0; i < options.InitialRefinements; i++)
        {
            level = await level.AfterAsync(new(StepKind.Uniform), work, options.FirstElements(problem));
        }

        if (options is { MaxLevels: 0 } || (options.ChosenMarking != MarkingStrategy.Goal && options.Target is null))
        {
            return level;
        }

        if (RefinesRegularly && options.Target is { } tolerance)
        {
            var step = FirstMesh.StepFor(problem, tolerance) with
            {
                MostElements = Math.Floor(limit / level.Mesh.Sons),
                Room = room / level.Mesh.Sons,
            };
            var first = await level.AfterAsync(step, work, Resolution.ElementsOfSize(problem.Mesh, step.Size));
            level = first.Mesh == level.Mesh ? level : first with { Hierarchy = [] };
        }

        var kind = options.ChosenMarking switch
        {
            MarkingStrategy.Goal => StepKind.ToComparison,
            MarkingStrategy.Uniform => StepKind.UniformlyToWave,
            _ => StepKind.ToWave,
        };
        return await level.AfterAsync(new(kind) { MostElements = limit }, work, Resolution.FewestElements(problem));
    }

    /// <summary>The mesh of level 1 if the first one was planned with a view to it; else the first itself.</summary>
    public async Task<SpooledMesh> PlannedAfterAsync(LevelMesh first) =>
        RefinesRegularly && options.MaxLevels != 0
            ? (await new LevelMesh(first.Mesh).AfterAsync(new(StepKind.Regular), work)).Mesh
            : first.Mesh;

    /// <param name="marked">What is to be refined.</param>
    /// <param name="solved">The level's solution, unless it had no unique one.</param>
    public async Task<LevelMesh> RefineAsync(MarkedMesh marked, SpooledLevel? solved)
    {
        var level = marked.Bisected is { } first ? await MarkAgainAsync(first) : marked.Level;
        if (!marked.EndsUniformly)
        {
            return level;
        }

        // A level that is compared with a coarse mesh starts from the solution on that.
        var (coarse, step) = (level.Mesh, new RefineStep(RefinesRegularly ? StepKind.Regular : StepKind.Uniform));
        return marked.Compares && coarse.Census.AllowsComparison
            ? await (level with { Start = [] }).AfterAsync(step, work) with
            {
                Coarse = new(coarse, coarse == solved?.Mesh ? solved : null),
            }
            : await level.AfterAsync(step, work);
    }

    /// <summary>Marks and bisects again while the expected error is far above the wanted one.</summary>
    private async Task<LevelMesh> MarkAgainAsync(BisectedMesh last)
    {
        while (
            double.IsFinite(last.Expected.WantedSum)
            && last.Expected.Values.Sum() > last.Expected.WantedSum
            && await marking.RefineAsync(last.Level, last.Expected, options.Theta) is var next
            && next.Level.Mesh.ElementCount <= last.Expected.MostElements
        )
        {
            last = next;
        }

        return last.Level;
    }
}
