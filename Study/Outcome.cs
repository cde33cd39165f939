using AbemCluster.Adaptivity;
using AbemCluster.Geometry;
using AbemCluster.Patches;
using MathNet.Numerics;

namespace AbemCluster.Study;

/// <summary>A solved level, with the least and greatest width in x and y of the elements that face the wave.</summary>
internal sealed record StudyLevel(LevelReport Report, double Narrowest, double Widest)
{
    public int Elements => Report.Elements;

    public double EtaSquared => Report.EtaSquared!.Value;
}

/// <summary>The solved levels of an experiment.</summary>
internal sealed record Outcome(Experiment Experiment, List<StudyLevel> Levels)
{
    /// <summary>Where the preasymptotic phase ends: from there, eta^2 falls fastest over a factor of 4 in N.</summary>
    public StudyLevel Knee =>
        Levels.MaxBy(from =>
            Levels.Find(to => to.Elements >= 4 * from.Elements) is { } to
                ? Math.Log(from.EtaSquared / to.EtaSquared) / Math.Log((double)to.Elements / from.Elements)
                : double.MinValue
        )!;

    /// <summary>s in eta^2 ~ N^-s, fitted to the last factor of 4 in N. Null if that holds one level.</summary>
    public double? Slope
    {
        get
        {
            StudyLevel[] last = [.. Levels.Where(level => 4 * level.Elements >= Levels[^1].Elements)];
            return last.Length < 2
                ? null
                : -Fit.Line(
                    [.. last.Select(level => Math.Log(level.Elements))],
                    [.. last.Select(level => Math.Log(level.EtaSquared))]
                ).B;
        }
    }

    /// <exception cref="SolverException">The run ended before its limit.</exception>
    public static async Task<Outcome> OfAsync(
        Experiment experiment,
        int maxElements,
        bool condition,
        CancellationToken cancellation
    )
    {
        var outcome = new Outcome(experiment, []);
        var options = new SolverOptions
        {
            Marking = experiment.Marking,
            Theta = experiment.Theta,
            MaxElements = maxElements,
            EstimateCondition = condition,
        };
        using var patches = new LocalPatches(1);
        var solution = await new AdaptiveLoop(experiment.Problem, options, patches, onLevel: null)
        {
            Save = outcome.Add,
        }.RunAsync(cancellation);
        cancellation.ThrowIfCancellationRequested();
        return solution.StopDetail is { } detail ? throw new SolverException(detail) : outcome;
    }

    private Task Add(LoopState state)
    {
        var mesh = state.Last.Mesh.Whole.Mesh;
        double[] widths =
        [
            .. from entry in mesh.Elements.Zip(mesh.Normals)
            where entry.Second.Dot(Experiment.Direction) < 0
            let element = entry.First
            select Simplex
                .Triangle(element.A with { Z = 0 }, element.B with { Z = 0 }, element.C with { Z = 0 })
                .LongestEdge,
        ];
        Levels.Add(new(state.LastReport, widths.Min(), widths.Max()));
        return Task.CompletedTask;
    }
}
