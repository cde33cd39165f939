using AbemCluster.Formats.Text;

namespace AbemCluster.Study;

/// <summary>The study's figures as CSV. An empty cell is a value that was not computed.</summary>
internal static class Tables
{
    private const string Keys = "scene,k,marking,theta";

    public static (
        string Name,
        Func<IReadOnlyDictionary<Experiment, Outcome>, IEnumerable<string>> Lines
    )[] All
    { get; } =
    [
        ("levels.csv", outcomes =>
            [
                $"{Keys},level,elements,eta2,iterations,condition",
                .. from run in Programme.Runs
                from level in outcomes[run.Experiment].Levels
                select Row(
                    run.Experiment,
                    level.Report.Level,
                    level.Elements,
                    level.EtaSquared,
                    level.Report.Iterations,
                    level.Report.Condition
                ),
            ]
        ),
        ("slopes.csv", outcomes =>
            [
                $"{Keys},elements,eta2,rate",
                .. from run in Programme.Runs
                let outcome = outcomes[run.Experiment]
                select Row(run.Experiment, outcome.Levels[^1].Elements, outcome.Levels[^1].EtaSquared, outcome.Slope),
            ]
        ),
        ("wavelength.csv", outcomes =>
            [
                $"{Keys},elements,widest,narrowest,elements_per_wavelength",
                .. from experiment in Programme.Table
                let knee = outcomes[experiment].Knee
                select Row(
                    experiment,
                    knee.Elements,
                    knee.Widest,
                    knee.Narrowest,
                    2 * Math.PI / experiment.Wavenumber / knee.Widest
                ),
            ]
        ),
    ];

    private static string Row(Experiment experiment, params double?[] cells) =>
        $"{Spelling.Of(experiment.Scene)},{experiment.Wavenumber},{Spelling.Of(experiment.Marking)},"
        + $"{experiment.Theta},"
        + Numbers.FormatRow(cells);
}
