using AbemCluster.Division;
using AbemCluster.Geometry;
using AbemCluster.Patches;
using AbemCluster.Telemetry;

namespace AbemCluster.Adaptivity;

/// <summary>
/// Dörfler's rule, the paper's expanded form of it, and the closure, as the coordinator directs them. The patches hold
/// the indicators, and the coordinator finds each threshold from their histograms. It is short work, and a run that is
/// stopped still reports its last level, so nothing cancels it.
/// </summary>
internal sealed class Marking(IPatchSet patches, RunWatch? watch = null)
{
    /// <summary>
    /// The relative difference within which values count as equal. Symmetric bodies give such ties, and rounding must
    /// not decide them.
    /// </summary>
    public const double Tie = 1e-6;

    /// <summary>Marks a mesh and bisects it. The marked elements are in increasing order.</summary>
    /// <param name="indicators">The mesh, and what it is marked by.</param>
    /// <param name="theta">The marked set is the smallest that has this share of the indicators' sum.</param>
    public async Task<(int[] Marked, Refinement Refinement)> RefineAsync(MarkingIndicators indicators, double theta)
    {
        var answers = await patches.RunAsync(
            (part, _) => new ElementsRequest(ElementRun.Of(indicators.Mesh, indicators.Values, part)),
            null,
            CancellationToken.None
        );
        double largest = answers.Max(answer => answer.Figures[0]);
        List<int> marked = await SelectAsync(
            [Criterion.Indicator],
            largest,
            bin => bin.Error,
            total => (Int128)((1 - Tie) * theta * (double)total)
        );

        // Among elements of equal size, those with more error go first.
        List<int> expansion = indicators.Expanded
            ? await SelectAsync([Criterion.Area, Criterion.Indicator], largest, bin => bin.Count, _ => marked.Count)
            : [];
        return (Indexing.SortedSet([.. marked, .. expansion]), Bisection.Bisect(indicators.Mesh, await CloseAsync()));
    }

    /// <summary>
    /// Marks the first elements of a ranking whose weights add up to a goal. There is at least one, so that the loop
    /// moves on even where eta is 0.
    /// </summary>
    /// <param name="criteria">Each decides the ties of the one before.</param>
    /// <param name="largest">The largest indicator.</param>
    /// <param name="weight">The weight of some elements.</param>
    /// <param name="goalOf">The goal, given the weight of all.</param>
    private async Task<List<int>> SelectAsync(
        Criterion[] criteria,
        double largest,
        Func<Bin, Int128> weight,
        Func<Int128, Int128> goalOf
    )
    {
        var (marked, missing) = (new List<int>(), default(Int128?));
        foreach (var criterion in criteria.Append(Criterion.Number))
        {
            var ranking = new Ranking(criterion, largest);
            Bin[] bins = await CountAsync(ranking, 0, double.PositiveInfinity);
            missing ??= goalOf(weight(Sum(bins)));
            double threshold = await ThresholdAsync(ranking, bins, weight, missing.Value);
            var answers = await AskAsync(
                criterion == Criterion.Number
                    ? new MarkRequest(ranking, 0, threshold - 1)
                    : new MarkRequest(ranking, threshold * (1 - (Tie / 2)), threshold * (1 + (Tie / 2)))
            );
            marked.AddRange(answers.SelectMany(answer => answer.Elements));
            missing -= weight(Sum(answers.Select(answer => answer.Bins[0])));
        }

        return marked;
    }

    /// <summary>The value at which the candidates' weights, added from the top, reach a goal.</summary>
    private async Task<double> ThresholdAsync(Ranking ranking, Bin[] bins, Func<Bin, Int128> weight, Int128 goal)
    {
        int place = bins.Length - 1;
        while (place > 0 && weight(bins[place]) < goal)
        {
            goal -= weight(bins[place--]);
        }

        var (_, _, least, most) = bins[place];
        return least == most
            ? most
            : await ThresholdAsync(ranking, await CountAsync(ranking, least, most), weight, goal);
    }

    /// <summary>The bins of all patches together, without the empty ones.</summary>
    private async Task<Bin[]> CountAsync(Ranking ranking, double least, double most)
    {
        var answers = await AskAsync(new CountRequest(ranking, least, most));
        return
        [
            .. answers[0]
                .Bins.Select((_, bin) => Sum(answers.Select(answer => answer.Bins[bin])))
                .Where(bin => bin.Count > 0),
        ];
    }

    /// <summary>Asks for rounds until no patch has a hanging node, and returns the elements to bisect.</summary>
    private async Task<List<int>> CloseAsync()
    {
        watch?.BeginClosure();
        List<int> closure = [];
        PatchAnswer[] answers;
        do
        {
            answers = await AskAsync(new CloseRequest());
            closure.AddRange(answers.SelectMany(answer => answer.Elements));
        } while (answers.Any(answer => answer.Figures[0] > 0));

        return closure;
    }

    private static Bin Sum(IEnumerable<Bin> bins) => bins.Aggregate((a, b) => a.Plus(b));

    private Task<PatchAnswer[]> AskAsync(RefineRequest request) =>
        patches.RunAsync((_, _) => request, null, CancellationToken.None);
}
