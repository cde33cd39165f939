using AbemCluster.Adaptivity;
using AbemCluster.Estimation;
using AbemCluster.Fields;
using AbemCluster.Hardware;
using AbemCluster.Jobs;
using AbemCluster.Problems;

namespace AbemCluster.Sweeps;

/// <summary>
/// A compact sweep as far as it has come. It says which wavenumbers to solve next, in rounds that do not depend on the
/// machines, and gives the fields at all of them.
/// </summary>
internal sealed class SampledSweep
{
    /// <summary>The part of the tolerance that the samples of an interpolation get.</summary>
    private const double ForSamples = 0.4;

    private const int FirstRound = 5;

    /// <summary>A later round of an interpolation adds one sample for every so many.</summary>
    private const int SamplesPerNew = 8;

    /// <summary>
    /// Beside a sample that a limit has stopped, the error allowed grows with that sample's, up to this.
    /// </summary>
    private const double MostAllowed = 0.1;

    /// <summary>An error of more tolerances than this only says that the interpolant knows nothing there.</summary>
    private const double MostExcess = 30;

    private readonly Job plan;
    private readonly Sampling sampling;
    private readonly SweepModel? model;
    private readonly List<Sample> samples = [];
    private readonly HashSet<int> tried = [];

    /// <summary>The sweep's indices by rising wavenumber.</summary>
    private readonly int[] rising;

    public SampledSweep(Job plan)
    {
        var (hardest, interpolates) = (plan.Hardest.Problem, plan.SweepMode == SweepMode.Interpolate);
        (this.plan, rising) = (plan, [.. Enumerable.Range(0, plan.Sweep.Count).OrderBy(index => plan.Sweep[index])]);
        sampling = new(
            EmissionRule.OrderFor(hardest),
            interpolates && hardest.HasFarField ? Probes.DirectionCount(hardest) : 0,
            interpolates ? CavityPoints.Of(hardest) : []
        );
        model = interpolates ? new(plan, sampling) : null;
    }

    public IReadOnlyList<Sample> Samples => samples;

    /// <summary>
    /// The estimated error at each index that is interpolated, once <see cref="NextAsync"/> has been called.
    /// </summary>
    public IReadOnlyDictionary<int, double> Errors { get; private set; } = new Dictionary<int, double>();

    /// <summary>The options of each run.</summary>
    public static SolverOptions OptionsOf(Job plan) =>
        plan is not { SweepMode: SweepMode.Interpolate, Options: var options } ? plan.Options
        : options.Decibels is { } decibels
            ? options with
            {
                Decibels = decibels with { Tolerance = ForSamples * decibels.Tolerance },
            }
        : options with { Tolerance = Math.Max(1e-8, ForSamples * options.Target!.Value) };

    /// <summary>
    /// The run at an index, on the given mesh. Only the one with the shortest wave has planes and pictures.
    /// </summary>
    public Job Run(int index)
    {
        var part = plan.Part(index);
        bool isShown = index == rising.MaxBy(one => Math.Abs(plan.Sweep[one]));
        return part with
        {
            Problem = part.Problem.AtItsFrequencyOnly(),
            Options = OptionsOf(plan),
            Sweep = [],
            Sampling = sampling with { HasPictures = isShown },
            Views = isShown ? plan.Views : plan.Views with { Planes = [] },
        };
    }

    public void Add(Sample sample)
    {
        samples.Add(sample);
        tried.Add(sample.Index);
    }

    /// <summary>For an index that could not be solved. It is not interpolated either.</summary>
    public void GiveUp(int index) => tried.Add(index);

    /// <summary>The indices of the next round; none once the sweep is done.</summary>
    public async Task<int[]> NextAsync()
    {
        // The indices that are left, between each two that have been tried.
        int passed = 0;
        int[][] gaps =
        [
            .. rising
                .GroupBy(index => tried.Contains(index) ? -++passed : passed)
                .Where(gap => gap.Key >= 0)
                .Select(gap => gap.ToArray()),
        ];
        if (First().Except(tried).ToArray() is [_, ..] first)
        {
            return first;
        }

        if (model is null || samples.Count < FirstRound || gaps is [])
        {
            Errors = new Dictionary<int, double>();
            return Array.ConvertAll(gaps, gap => gap[gap.Length / 2]);
        }

        int[] open = [.. gaps.SelectMany(gap => gap)];
        await WorkerPool.ForAsync(1, (_, _) => model.Fit([.. samples]));
        Errors = open.Zip(await model.ErrorsAsync(Array.ConvertAll(open, index => plan.Sweep[index]))).ToDictionary();
        return Worst(gaps);
    }

    /// <summary>The fields at an index that has one of the <see cref="Errors"/>.</summary>
    public FieldValues Interpolate(ScatteringProblem problem) => model!.FieldsAt(problem);

    /// <summary>The indices nearest to Chebyshev's points, the highest first.</summary>
    private int[] First()
    {
        var (low, high) = (plan.Sweep[rising[0]], plan.Sweep[rising[^1]]);
        return
        [
            .. Enumerable
                .Range(0, FirstRound)
                .Select(n => low + ((high - low) * (1 + double.CosPi(n / (FirstRound - 1.0))) / 2))
                .Select(k => rising.MinBy(index => Math.Abs(plan.Sweep[index] - k)))
                .Distinct(),
        ];
    }

    /// <summary>
    /// One index from each of some gaps that miss the tolerance. Gaps near to each other often miss it for one cause.
    /// </summary>
    private int[] Worst(int[][] gaps)
    {
        List<(int Gap, int Index)> chosen = [];
        foreach (
            var (gap, index) in gaps.Select((gap, place) => (place, Index: gap.MaxBy(Need)))
                .OrderByDescending(one => Need(one.Index))
        )
        {
            if (
                Need(index) > 0
                && chosen.Count < Math.Max(1, samples.Count / SamplesPerNew)
                && chosen.TrueForAll(other => Math.Abs(other.Gap - gap) > 2)
            )
            {
                chosen.Add((gap, index));
            }
        }

        return [.. chosen.Select(one => one.Index)];
    }

    /// <summary>
    /// 0 where the tolerance is met. Elsewhere it is the excess times the distance from the nearest sample.
    /// </summary>
    private double Need(int index)
    {
        var nearest = samples.MinBy(sample => Math.Abs(sample.Wavenumber - plan.Sweep[index]))!;
        double excess =
            Errors[index]
            / Math.Max(
                plan.Options.Target!.Value,
                Math.Min(MostAllowed, nearest.Report.EstimatedError / ForSamples ?? 0)
            );
        return excess < 1 ? 0 : Math.Min(excess, MostExcess) * Math.Abs(nearest.Wavenumber - plan.Sweep[index]);
    }
}
