using AbemCluster.Estimation;
using AbemCluster.Fields;
using AbemCluster.Geometry;
using AbemCluster.Hardware;
using AbemCluster.Jobs;
using AbemCluster.Problems;
using MathNet.Numerics.LinearAlgebra;

namespace AbemCluster.Sweeps;

/// <summary>Interpolates a sweep's fields between its samples, and estimates the error of that.</summary>
internal sealed class SweepModel
{
    /// <summary>
    /// The relative error allowed at the <see cref="CavityPoints"/>. It is enough to put each pole in its place. A
    /// looser tolerance than half of it allows more.
    /// </summary>
    private const double InCavities = 0.1;

    /// <summary>Their weight in the fit, beside an output that has the tolerance.</summary>
    private const double WeightOfCavities = 0.3;

    private readonly Job plan;
    private readonly EmissionRule rule;
    private readonly ExcitationSweep[] excitations;
    private readonly GivenData[] data;
    private readonly AskedValues? asked;
    private IReadOnlyList<Sample> samples = [];
    private Interpolant? interpolant;

    public SweepModel(Job plan, Sampling sampling)
    {
        bool[] hidden = PointsOutsideMedium.Of(plan.Problem, plan.Points);
        (this.plan, rule, asked) = (plan, new(plan.Problem, sampling.Order), plan.AskedValues());
        excitations =
        [
            .. plan.Problem.Excitations.Select(
                (_, excitation) => new ExcitationSweep(plan, sampling, excitation, hidden)
            ),
        ];
        data = GivenData.Of(plan.Problem, excitations.Select(one => one.Delays));
    }

    /// <param name="all">At least three samples. Those of an earlier call come first, in the same order.</param>
    public void Fit(IReadOnlyList<Sample> all)
    {
        samples = all;
        var largest = Array.ConvertAll(excitations, one => one.Take(all));
        Array.ForEach(excitations, one =>
            one.FitTrends(
                (Output.Negligible * largest.Max(norm => norm.Far), Output.Negligible * largest.Max(norm => norm.Near))
            )
        );
        Array.ForEach(data, one => one.Take(all));

        // The constant keeps the matrix regular if all outputs vanish.
        var gram = CreateMatrix.Dense<Complex>(all.Count, all.Count, 1e-12);
        foreach (
            var (trend, weight) in excitations
                .SelectMany(one => new[] { (one.Far, 1), (one.Near, 1), (one.Cavities, WeightOfCavities) })
                .Concat(data.Select(one => (one.Trend, 1.0)))
        )
        {
            gram += trend is null ? 0 * gram : weight * trend.Gram;
        }

        interpolant = new(all, gram);
    }

    /// <summary>
    /// At each wavenumber, the estimated error of the worst output. A larger error than is allowed in the cavities
    /// counts in proportion to the tolerance.
    /// </summary>
    public async Task<double[]> ErrorsAsync(double[] wavenumbers)
    {
        var ofValues = asked is null ? [] : excitations.SelectMany(ValueErrors).ToArray();
        var errors = new double[wavenumbers.Length];
        await WorkerPool.ForAsync(errors.Length, (index, _) =>
        {
            var (k, spread) = (wavenumbers[index], interpolant!.SpreadAt(wavenumbers[index]));
            double unseen =
                excitations.Max(one => InNorm(one.Cavities)) / Math.Max(InCavities, 2 * plan.Options.Target!.Value);
            double[] each =
            [
                unseen < 1 ? 0 : unseen * plan.Options.Target!.Value,
                .. excitations.SelectMany(one => new[] { InNorm(one.Far), InNorm(one.Near) }),
                .. data.Select(one => one.Error(k, spread.Weights)),
                .. ofValues.Select(error => error(k, spread)),
            ];
            errors[index] = each.Max(error => double.IsFinite(error) ? error : double.MaxValue);

            double InNorm(Trend? output) =>
                output is null ? 0 : spread.Error(output.Norm) / output.Norm(spread.Weights);
        });
        return errors;
    }

    /// <summary>The fields at a problem's wavenumber. They have no planes and no pictures.</summary>
    public FieldValues FieldsAt(ScatteringProblem problem)
    {
        Complex[] weights = interpolant!.At(problem.Wavenumber);
        return new(
            All("far", FieldKind.Far, plan.Directions, fields => fields.Far),
            All("near", FieldKind.Near, plan.Points, fields => fields.Near),
            rule.Emissions(problem, All("emission", FieldKind.Far, rule.Targets, fields => fields.Sampled!.OfEmission)),
            [
                .. plan.Views.Cuts.Select(
                    (cut, number) =>
                        All($"cut {number}", FieldKind.Far, cut.Directions(), fields => fields.Cuts[number])
                ),
            ],
            [],
            samples[0].Fields.ReportFields with
            {
                Pattern = [],
                Slice = [],
            }
        );

        Complex[] All(string name, FieldKind kind, Point3[] targets, Func<FieldValues, Complex[]> ofSample)
        {
            var each = Array.ConvertAll(excitations, one =>
                one.Field(name, kind, targets, ofSample)(problem.Wavenumber, weights)
            );
            return [.. Enumerable.Range(0, targets.Length).SelectMany(_ => each, (target, values) => values[target])];
        }
    }

    /// <summary>
    /// For the far field and for the points, the relative error of an excitation's worst
    /// <see cref="AskedValues">value</see>.
    /// </summary>
    private IEnumerable<Func<double, WeightSpread, double>> ValueErrors(ExcitationSweep outputs, int excitation)
    {
        foreach (
            var kind in Enum.GetValues<FieldKind>()
                .Where(kind =>
                    (kind == FieldKind.Far ? outputs.Far : outputs.Near) is not null && asked!.Targets(kind) is [_, ..]
                )
        )
        {
            var field = outputs.Field($"asked {kind}", kind, asked!.Targets(kind), fields =>
                kind == FieldKind.Near ? fields.Near : AskedFarField(fields)
            );
            yield return (k, spread) =>
            {
                var (mainLobe, noise) = outputs.Sizes(kind, k, spread.Weights);
                double[] moduli = asked.Moduli(
                    plan.Problem.At(k),
                    excitation,
                    kind,
                    field(k, spread.Weights),
                    mainLobe
                );
                return Math.Max(
                    spread.Error(change =>
                        field(k, change)
                            .Zip(moduli, (value, modulus) => double.IsFinite(modulus) ? value.Magnitude / modulus : 0)
                            .Max()
                    ),
                    noise / moduli.Min()
                );
            };
        }
    }

    /// <summary>
    /// In the order of <see cref="Job.AskedValues"/>. An echo stands for all excitations, though it counts for one.
    /// </summary>
    private Complex[] AskedFarField(FieldValues fields) =>
        [
            .. plan.Options.Decibels!.OfDirections ? fields.Far : [],
            .. fields.Cuts.SelectMany(cut => cut),
            .. plan
                .Problem.Excitations.Zip(fields.Emissions)
                .Where(one => plan.Options.Decibels.OfEchoes && one.First is PlaneWave)
                .SelectMany(one => Enumerable.Repeat(one.Second.Back, excitations.Length)),
        ];
}
