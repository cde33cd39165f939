using AbemCluster.Fields;
using AbemCluster.Geometry;
using AbemCluster.Hardware;
using AbemCluster.Jobs;
using MathNet.Numerics.LinearAlgebra;

namespace AbemCluster.Sweeps;

/// <summary>The outputs of one excitation over a sweep.</summary>
internal sealed class ExcitationSweep
{
    /// <summary>The field at a cavity point is compared with its own size, or with this part of the median's.</summary>
    private const double QuietestCavity = 0.03;

    private readonly Job plan;
    private readonly int excitation;
    private readonly Delays delays;
    private readonly SampledVector far,
        atPoints,
        inCavities;
    private readonly Dictionary<string, SampledVector> fields = [];
    private IReadOnlyList<Sample> samples = [];

    public ExcitationSweep(Job plan, Sampling sampling, int excitation, bool[] hidden)
    {
        (this.plan, this.excitation, delays) = (plan, excitation, new(plan, excitation));
        var problem = plan.Problem;
        far = new(
            sample => Own(sample.Fields.Sampled!.Far),
            delays.To(FieldKind.Far, sampling.FarDirections(problem.Mesh))
        );
        atPoints = new(sample => InMedium(Own(sample.Fields.Near)), delays.To(FieldKind.Near, InMedium(plan.Points)));
        inCavities = new(
            sample =>
                TotalField.Near(
                    sample.Job.Problem,
                    excitation,
                    sampling.CavityPoints,
                    Own(sample.Fields.Sampled!.InCavities)
                ),
            delays.To(FieldKind.Near, sampling.CavityPoints)
        );

        T[] InMedium<T>(T[] values) => [.. values.Where((_, point) => !hidden[point])];
    }

    public Delays Delays => delays;

    /// <summary>
    /// The far field in all directions, and the field at the points. Null if there is none, or it vanishes.
    /// </summary>
    public Trend? Far { get; private set; }

    /// <inheritdoc cref="Far"/>
    public Trend? Near { get; private set; }

    /// <summary>The total field at the <see cref="CavityPoints"/>, each of which counts alike.</summary>
    public Trend? Cavities { get; private set; }

    /// <summary>The largest norm that the far field has, and that the field at the points has.</summary>
    public (double Far, double Near) Take(IReadOnlyList<Sample> all)
    {
        samples = all;
        return (Largest(far), Largest(atPoints));

        double Largest(SampledVector vector) =>
            vector.Update(all).Reduced.Max(values => ComplexVectors.ScalarNorm(values));
    }

    /// <param name="negligible">The norms below which the two fields count as 0.</param>
    public void FitTrends((double Far, double Near) negligible)
    {
        (Far, Near) = (TrendOf(far.Gram(), negligible.Far), TrendOf(atPoints.Gram(), negligible.Near));
        var values = inCavities.Update(samples).Reduced;
        double[] norms = [.. values.Select(one => Math.Max(ComplexVectors.ScalarNorm(one), double.Epsilon))];
        double[] sizes =
        [
            .. values[0]
                .Select(
                    (_, point) =>
                        Math.Sqrt(values.Zip(norms, (one, norm) => ComplexVectors.Square(one[point] / norm)).Average())
                ),
        ];
        double least = Math.Max(QuietestCavity * sizes.Order().ElementAtOrDefault(sizes.Length / 2), 1e-9);
        Complex[][] scaled =
        [
            .. values.Select(one => one.Zip(sizes, (value, size) => value / Math.Max(size, least)).ToArray()),
        ];
        Cavities = TrendOf(
            CreateMatrix.Dense(scaled.Length, scaled.Length, (i, j) =>
                ComplexVectors.InnerProduct(scaled[i], scaled[j])
            ),
            0
        );
    }

    /// <summary>The sum of the samples' fields at some targets, times some weights.</summary>
    /// <param name="name">Stands for the targets.</param>
    /// <param name="kind">Their kind.</param>
    /// <param name="targets">Gives them.</param>
    /// <param name="ofSample">Gives a sample's field there, for all excitations.</param>
    /// <returns>From a wavenumber and the weights of the samples without their trend to the field.</returns>
    public Func<double, Complex[], Complex[]> Field(
        string name,
        FieldKind kind,
        Point3[] targets,
        Func<FieldValues, Complex[]> ofSample
    )
    {
        var vector = fields.GetValueOrDefault(name)
            ?? (fields[name] = new(sample => Own(ofSample(sample.Fields)), delays.To(kind, targets)));
        var trend = kind == FieldKind.Far ? Far : Near;
        vector.Update(samples);
        return (k, weights) => vector.At(k, trend?.Restore(k, weights) ?? weights);
    }

    /// <summary>
    /// The largest modulus of the far field, or of the field at the points, and the error that the samples' errors
    /// leave in one of its values.
    /// </summary>
    public (double MainLobe, double Noise) Sizes(FieldKind kind, double wavenumber, Complex[] weights)
    {
        var (vector, trend) = kind == FieldKind.Far ? (far, Far!) : (atPoints, Near!);
        Complex[] values = vector.At(wavenumber, trend.Restore(wavenumber, weights));
        double squares = samples
            .Select((sample, j) => ComplexVectors.Square(sample.ErrorInNorms * weights[j]) * trend.Gram[j, j].Real)
            .Sum();
        return (
            values.Max(value => value.Magnitude),
            AskedValues.LeastCrest(values.Length)
                * Math.Sqrt(squares / values.Length)
                / trend.Norm(weights)
                * ComplexVectors.ScalarNorm(values)
        );
    }

    private Trend? TrendOf(Matrix<Complex> gram, double negligible) =>
        Math.Sqrt(gram.Diagonal().Max(square => square.Real)) is var largest && largest > negligible
            ? new([.. samples.Select(sample => sample.Wavenumber)], gram, 1e-9 * largest)
            : null;

    private Complex[] Own(Complex[] mixed) =>
        FieldEvaluation.OfExcitation(mixed, excitation, plan.Problem.Excitations.Count);
}
