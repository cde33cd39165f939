using AbemCluster.Adaptivity;

namespace AbemCluster.Grains.Messages;

/// <summary>A <see cref="JobResult"/>.</summary>
[GenerateSerializer]
[Immutable]
internal sealed record ResultMessage(
    ProblemMessage Problem,
    Packed[] Densities,
    Packed Indicators,
    Json Levels,
    int StopReason,
    string? StopDetail,
    Packed FarField,
    Packed Field
)
{
    public static ResultMessage Of(JobResult result)
    {
        var (solution, last) = (result.Solution, result.Solution.Last);
        return new(
            ProblemMessage.Of(last.Problem),
            Packed.OfEach(last.Densities),
            Packed.Of(last.Indicators),
            Json.Of(solution.Levels),
            (int)solution.StopReason,
            solution.StopDetail,
            Packed.Of(result.FarField),
            Packed.Of(result.Field)
        );
    }

    public JobResult ToResult()
    {
        var last = new SolvedLevel(Problem.ToProblem(), Packed.ToEach(Densities), Indicators.To<double>());
        return new(
            new Solution(last, Levels.To<LevelReport[]>(), (StopReason)StopReason, StopDetail),
            FarField.To<Complex>(),
            Field.To<Complex>()
        );
    }
}
