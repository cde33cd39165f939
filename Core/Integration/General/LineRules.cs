namespace AbemCluster.Integration.General;

/// <summary>A singularity beside a place of [0, 1], in units of that interval.</summary>
internal readonly record struct Singularity(double Place, double Distance);

/// <summary>Rules on [0, 1] that are cut at each near singularity, and graded towards it.</summary>
/// <param name="graded">The rules for the parts.</param>
internal sealed class LineRules(GradedRules graded)
{
    private readonly List<(double Node, double Weight)> rule = [];
    private readonly List<double> cuts = [];

    /// <summary>Nearer singularities count as this far away.</summary>
    public double Finest { get; set; }

    /// <summary>The rule, valid until the next call.</summary>
    /// <param name="singularities">It sorts them.</param>
    /// <param name="phase">That of the wave over the whole interval.</param>
    public List<(double Node, double Weight)> For(List<Singularity> singularities, double phase)
    {
        singularities.Sort((a, b) => a.Distance.CompareTo(b.Distance));
        cuts.Clear();
        cuts.AddRange(0, 1);
        foreach (var (place, distance) in singularities)
        {
            // Grading towards a cut serves a singularity that lies farther from the line than from that cut.
            if (cuts.TrueForAll(cut => Math.Abs(cut - place) > Math.Max(distance, Finest) / 2))
            {
                cuts.Add(place);
            }
        }

        cuts.Sort();
        rule.Clear();
        for (int part = 1; part < cuts.Count; part++)
        {
            double from = cuts[part - 1],
                to = cuts[part],
                atFrom = Nearest(singularities, from),
                atTo = Nearest(singularities, to),
                meeting =
                    Math.Max(atFrom, atTo) < to - from ? (from + to) / 2
                    : atFrom < atTo ? to
                    : from;
            Add(from, meeting, atFrom, phase);
            Add(to, meeting, atTo, phase);
        }

        return rule;
    }

    private double Nearest(List<Singularity> singularities, double place)
    {
        double least = double.PositiveInfinity;
        foreach (var singularity in singularities)
        {
            least = Math.Min(least, double.Hypot(singularity.Place - place, singularity.Distance));
        }

        return Math.Max(least, Finest);
    }

    private void Add(double from, double to, double distance, double phase)
    {
        double length = Math.Abs(to - from);
        foreach (var (node, weight) in length > 0 ? graded.For(distance / length, phase * length) : [])
        {
            rule.Add((from + (node * (to - from)), weight * length));
        }
    }
}
