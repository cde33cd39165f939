using AbemCluster.Estimation;
using AbemCluster.Spooling;

namespace AbemCluster.Adaptivity;

/// <summary>Chooses the elements to refine after a level, by the run's <see cref="MarkingStrategy"/>.</summary>
/// <param name="options">The strategy and the tolerance.</param>
/// <param name="run">The levels so far.</param>
/// <param name="marking">Marks on the patches.</param>
/// <param name="room">The most elements that the memory holds. Fewer are marked if the step would exceed that.</param>
internal sealed class Marker(SolverOptions options, LevelHistory run, Marking marking, double room)
{
    /// <summary>The largest factor by which marking again, with no solve between, may multiply the elements.</summary>
    private const double MostGrowth = 3;

    /// <summary>
    /// The number of unknowns from which marking by eta may be repeated with no solve between. Smaller levels cost
    /// little, so each is solved.
    /// </summary>
    private const int FewestToMarkAgain = 3000;

    /// <summary>Marking by eta aims past the tolerance by this factor, since a narrow miss costs a level.</summary>
    private const double Overshoot = 1.15;

    /// <summary>Marking by eta aims to divide eta^2 by this, while nothing is known of the error.</summary>
    private const double BlindGain = 2.5;

    /// <summary>Goal-oriented marking aims at this fraction of the tolerance.</summary>
    private const double Aim = 0.8;

    /// <summary>
    /// The largest factor by which goal-oriented marking aims to divide the error in one level. Its prediction holds no
    /// further.
    /// </summary>
    private const double MostGain = 4;

    /// <summary>For lack of room, theta is halved at most so often.</summary>
    private const int MostHalvings = 5;

    private double MostElements => Math.Min(room, run.ElementLimit ?? double.PositiveInfinity);

    /// <param name="level">The level's mesh.</param>
    /// <param name="state">Null if the level had no unique solution. The paper then refines uniformly.</param>
    public async Task<MarkedMesh> MarkAsync(LevelMesh level, LoopState? state)
    {
        level = level with { Start = state?.Last.Densities ?? level.Start };
        var mesh = level.Mesh;
        return StopRule.After(run.Levels, options) is not null ? new(level)
            : state is null ? MarkedMesh.All(level) with { Compares = false }
            : options.ChosenMarking switch
            {
                MarkingStrategy.Uniform => MarkedMesh.All(level),

                // Marks on the coarse mesh undo the level's uniform step.
                MarkingStrategy.Goal when state.Goal is { } goal => await ByAsync(
                    new(goal.Mesh, level.KeepsHierarchy) { Hierarchy = [.. level.Hierarchy.SkipLast(1)] },
                    OfGoal(goal, state.LastReport),
                    room / mesh.Sons
                ) with
                {
                    EndsUniformly = true,
                    Compares = true,
                },

                // Goal indicators need a uniform step. If the limit leaves no room for one, eta^2 is the only guide.
                MarkingStrategy.Goal when (long)mesh.Sons * mesh.ElementCount <= MostElements => MarkedMesh.All(level),
                _ => await ByAsync(level, OfEta(state), room),
            };
    }

    private async Task<MarkedMesh> ByAsync(LevelMesh level, MarkingIndicators indicators, double most)
    {
        for (int halvings = 0; ; halvings++)
        {
            var bisected = await marking.RefineAsync(level, indicators, Math.ScaleB(options.Theta, -halvings));
            if (halvings == MostHalvings || bisected.Level.Mesh.ElementCount <= most)
            {
                return new(level) { Bisected = bisected };
            }
        }
    }

    /// <summary>The paper's indicators. For a smooth solution, eta(T)^2 goes as |T| h^(2 p + 3).</summary>
    private MarkingIndicators OfEta(LoopState state)
    {
        double power = 1 + (((2.0 * run.Problem.Degree) + 3) / (run.Problem.Mesh.Dimension - 1));
        var values = state.Last.Indicators;
        return new(values, Enumerable.Repeat(power, values.Count).Spooled())
        {
            Expanded = options.Marking != MarkingStrategy.Doerfler,
            WantedSum =
                options.Target is not null && state.LastReport.Unknowns >= FewestToMarkAgain
                    ? values.Sum() / Overshoot / (state.Reference?.Guess(state.Last) / options.Target ?? BlindGain)
                    : double.PositiveInfinity,
            MostElements = Math.Min(MostGrowth * values.Count, MostElements),
        };
    }

    /// <summary>
    /// The goal-oriented indicators. After a uniform step, an element's sons together have its error divided by its
    /// contraction.
    /// </summary>
    private MarkingIndicators OfGoal(SpooledGoal goal, LevelReport level)
    {
        var mesh = goal.Mesh;
        var powers = goal.Contractions.Select(contraction =>
            1 + Math.Log(Math.Max(contraction, Contraction.AtRim), mesh.Sons)
        );
        return new(goal.Errors, powers.Spooled())
        {
            Expanded = run.HasStalled,
            WantedSum = NextError(goal.Errors.Sum(), level.InnerError ?? 0),
            MostElements = Math.Min(MostGrowth * mesh.ElementCount, MostElements / mesh.Sons),
        };
    }

    /// <summary>The error to aim at next. The way to the tolerance is divided into equal factors.</summary>
    /// <param name="error">The part of this level's error that refinement removes.</param>
    /// <param name="innerError">The part that refinement does not remove.</param>
    private double NextError(double error, double innerError)
    {
        if (options.Target is not { } target)
        {
            return error / Math.Sqrt(MostGain);
        }

        double gain = Math.Max(
            1 / Aim,
            error / (Aim * Math.Sqrt(Math.Max((target * target) - (innerError * innerError), target * target / 16)))
        );
        return error / Math.Pow(gain, 1 / Math.Ceiling(Math.Log(gain, MostGain)));
    }
}
