using AbemCluster.Parallel;
using AbemCluster.Patches;
using AbemCluster.Spooling;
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

    /// <summary>Marks a mesh and bisects it.</summary>
    /// <param name="level">The mesh.</param>
    /// <param name="indicators">What it is marked by.</param>
    /// <param name="theta">The marked set is the smallest that has this share of the indicators' sum.</param>
    public async Task<BisectedMesh> RefineAsync(LevelMesh level, MarkingIndicators indicators, double theta)
    {
        var answers = await AskAsync(part => new ElementsRequest(
            level.SliceOf(part, indicators.Values, indicators.Powers),
            level.KeepsHierarchy
        ));
        double largest = answers.Max(answer => answer.Figures[0]);
        int marked = await SelectAsync(
            [Criterion.Indicator],
            largest,
            bin => bin.Error,
            total => (Int128)((1 - Tie) * theta * (double)total)
        );
        if (indicators.Expanded)
        {
            // Among elements of equal size, those with more error go first.
            await SelectAsync([Criterion.Area, Criterion.Indicator], largest, bin => bin.Count, _ => marked);
        }

        await CloseAsync();
        answers = await AskAsync(_ => new BisectRequest());
        var expected = answers.Joined(answer => answer.Values);
        return new(
            answers.Select(answer => answer.Refined!.Marked).Join(),
            level.After(answers),
            indicators with
            {
                Values = expected[0],
                Powers = expected[1],
            }
        );
    }

    /// <summary>
    /// Marks the first elements of a ranking whose weights add up to a goal, and returns how many. There is at least
    /// one, so that the loop moves on even where eta is 0.
    /// </summary>
    /// <param name="criteria">Each decides the ties of the one before.</param>
    /// <param name="largest">The largest indicator.</param>
    /// <param name="weight">The weight of some elements.</param>
    /// <param name="goalOf">The goal, given the weight of all.</param>
    private async Task<int> SelectAsync(
        Criterion[] criteria,
        double largest,
        Func<Bin, Int128> weight,
        Func<Int128, Int128> goalOf
    )
    {
        var (marked, missing) = (0, default(Int128?));
        foreach (var criterion in criteria.Append(Criterion.Number))
        {
            var ranking = new Ranking(criterion, largest);
            Bin[] bins = await CountAsync(ranking, 0, double.PositiveInfinity);
            missing ??= goalOf(weight(Sum(bins)));
            double threshold = await ThresholdAsync(ranking, bins, weight, missing.Value);
            var answers = await AskAsync(_ =>
                criterion == Criterion.Number
                    ? new MarkRequest(ranking, 0, threshold - 1)
                    : new MarkRequest(ranking, threshold * (1 - (Tie / 2)), threshold * (1 + (Tie / 2)))
            );
            var added = Sum(answers.Select(answer => answer.Bins[0]));
            (marked, missing) = (marked + added.Count, missing - weight(added));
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
        var answers = await AskAsync(_ => new CountRequest(ranking, least, most));
        return
        [
            .. answers[0]
                .Bins.Select((_, bin) => Sum(answers.Select(answer => answer.Bins[bin])))
                .Where(bin => bin.Count > 0),
        ];
    }

    /// <summary>Asks for rounds until no patch has a hanging node.</summary>
    private async Task CloseAsync()
    {
        watch?.BeginClosure();
        PatchAnswer[] answers;
        do
        {
            answers = await AskAsync(_ => new CloseRequest());
        } while (answers.Any(answer => answer.Figures[0] > 0));
    }

    private static Bin Sum(IEnumerable<Bin> bins) => bins.Aggregate((a, b) => a.Plus(b));

    private Task<PatchAnswer[]> AskAsync(Func<Part, RefineRequest> requestOf) =>
        patches.RunAsync((part, _) => requestOf(part), null, CancellationToken.None);
}
