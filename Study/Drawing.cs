using AbemCluster.Adaptivity;
using ScottPlot;
using ScottPlot.TickGenerators;
using SkiaSharp;

namespace AbemCluster.Study;

/// <summary>Draws charts on logarithmic axes, with each curve's fitted slope in the legend.</summary>
internal static class Drawing
{
    /// <summary>Without one, the figures would have no text.</summary>
    public static void RequireFont() =>
        InputException.Unless(
            SKTypeface.Default.GlyphCount > 0,
            "No font is installed, and the figures need one. On Debian, install fonts-dejavu-core."
        );

    public static byte[] Png(Chart left, Chart right, IReadOnlyDictionary<Experiment, Outcome> outcomes)
    {
        var figure = new Multiplot { Layout = new ScottPlot.MultiplotLayouts.Columns() };
        figure.AddPlots(2);
        Draw(figure.GetPlot(0), left, outcomes);
        Draw(figure.GetPlot(1), right, outcomes);
        using var image = figure.Render(1300, 560);
        return image.GetImageBytes();
    }

    private static void Draw(Plot plot, Chart chart, IReadOnlyDictionary<Experiment, Outcome> outcomes)
    {
        List<double> wavenumbers = [.. chart.Experiments.Select(experiment => experiment.Wavenumber).Distinct()];
        foreach (var (index, experiment) in chart.Experiments.Index())
        {
            var outcome = outcomes[experiment];
            bool uniform = experiment.Marking == MarkingStrategy.Uniform;
            Coordinates[] points =
            [
                .. from level in outcome.Levels
                let value = chart.OfCondition ? level.Report.Condition : level.EtaSquared
                where value > 0
                select new Coordinates(Math.Log10(level.Elements), Math.Log10(value.Value)),
            ];
            var curve = plot.Add.Scatter(
                points,
                plot.Add.Palette.GetColor(wavenumbers.Count > 1 ? wavenumbers.IndexOf(experiment.Wavenumber) : index)
            );
            (curve.MarkerShape, curve.MarkerSize, curve.LinePattern) = uniform
                ? (MarkerShape.OpenCircle, 8, LinePattern.Dashed)
                : (MarkerShape.FilledSquare, 4, LinePattern.Solid);
            curve.LegendText = wavenumbers.Count > 1 ? ByWavenumber(experiment) : ByMarking(experiment);
        }

        plot.Title(chart.Title);
        plot.XLabel("elements");
        plot.YLabel(chart.OfCondition ? "condition number" : "η²");
        (plot.Axes.Bottom.TickGenerator, plot.Axes.Left.TickGenerator) = (Decades(), Decades());
        plot.Legend.FontSize = 11;
        plot.Font.Set("DejaVu Sans");
        plot.ShowLegend(chart.OfCondition ? Alignment.UpperLeft : Alignment.LowerLeft);
        plot.Axes.AutoScale();
        string Slope(Experiment experiment, string lead) =>
            !chart.OfCondition && outcomes[experiment].Slope is { } slope ? $"{lead} {-slope:F2}" : "";

        string ByMarking(Experiment experiment) =>
            experiment.Marking switch
            {
                MarkingStrategy.Uniform => "uniform",
                MarkingStrategy.Doerfler => $"Dörfler, θ = {experiment.Theta}",
                _ => $"expanded, θ = {experiment.Theta}",
            } + Slope(experiment, ": slope");

        // A dashed uniform curve shares the colour and the line of its adaptive one.
        string ByWavenumber(Experiment experiment)
        {
            var twin = Experiment.Uniform(experiment.Scene, experiment.Wavenumber);
            string ofTwin = chart.Experiments.Contains(twin) ? Slope(twin, ", uniform") : "";
            return experiment == twin ? "" : $"k = {experiment.Wavenumber}{Slope(experiment, ": slope")}{ofTwin}";
        }
    }

    private static NumericAutomatic Decades() =>
        new()
        {
            IntegerTicksOnly = true,
            MinorTickGenerator = new LogMinorTickGenerator(),
            LabelFormatter = power => power is >= -3 and <= 4 ? $"{Math.Pow(10, power):G6}" : $"1e{power}",
        };
}
