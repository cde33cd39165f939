using AbemCluster.Geometry;
using AbemCluster.Hardware;
using AbemCluster.Problems;

namespace AbemCluster.Adaptivity;

/// <summary>A level's field at the <see cref="Probes"/>, and what its error is taken to follow.</summary>
/// <param name="EtaSquared">Its estimator.</param>
/// <param name="Facets">On a curved shape, the mean square of the elements' lengths; else 0.</param>
/// <param name="Values">All excitations for the first target, then for the second, and so on.</param>
internal sealed record FieldSample(double EtaSquared, double Facets, Complex[] Values)
{
    public static FieldSample Of(SolvedLevel level, Complex[] values)
    {
        var mesh = level.Problem.Mesh;
        return new(
            level.Indicators.Sum(),
            mesh.Surface == CurvedSurface.None
                ? 0
                : mesh.Elements.Zip(mesh.Areas, (element, area) => area * Math.Pow(element.LongestEdge, 2)).Sum()
                    / mesh.Area,
            values
        );
    }
}

/// <summary>
/// Estimates the relative error of the field from its last few levels. If the error has fallen by a factor r since some
/// level, it is at most the change since then over r - 1. A Galerkin solution's field errs by the product of two errors
/// in the energy norm, so r is about that of eta^2.
/// </summary>
/// <param name="Probes">Where the field was taken.</param>
/// <param name="Samples">The levels that count, oldest first.</param>
internal sealed record FieldHistory(Probes Probes, IReadOnlyList<FieldSample> Samples)
{
    /// <summary>The estimate looks back to the last level with this r, and there is none before one has it.</summary>
    public const double AmpleGain = 2.5;

    /// <summary>The levels between count too, from this r on.</summary>
    private const double LeastGain = 1.25;

    /// <summary>
    /// Flat facets lie about length^2 / 11 inside the unit sphere. That shifts phases, and shrinks the body.
    /// </summary>
    private const double FacetError = 0.12,
        Shrinking = 2.5;

    /// <summary>Beside the strongest excitation's field.</summary>
    private const double Negligible = 1e-9;

    /// <summary>Where levels gain very little, those after the first are thinned out.</summary>
    private const int MostSamples = 8;

    public FieldHistory With(FieldSample sample)
    {
        List<FieldSample> kept =
        [
            .. Samples.Skip(Samples.ToList().FindLastIndex(earlier => Gain(earlier, sample) >= AmpleGain)),
            sample,
        ];
        if (kept.Count > MostSamples)
        {
            kept.RemoveAt(Enumerable.Range(1, kept.Count - 2).MinBy(place => Gain(kept[place - 1], kept[place + 1])));
        }

        return this with
        {
            Samples = kept,
        };
    }

    /// <summary>That of the last level's worst excitation; null while the levels differ too little to tell.</summary>
    public double? EstimateError(ScatteringProblem problem) =>
        Samples[^1].EtaSquared == 0 ? 0
        : Gain(Samples[0], Samples[^1]) >= AmpleGain ? GuessError(problem)
        : null;

    /// <summary>The same from fewer levels, which is good enough to plan the next.</summary>
    /// <param name="problem">The problem on the last level's mesh.</param>
    public double? GuessError(ScatteringProblem problem)
    {
        // Among few elements, and at a curve's corners, the error can sit in one place while eta^2 falls elsewhere.
        var (last, mesh) = (Samples[^1], problem.Mesh);
        double safety = mesh.Dimension == 2 ? 4 : Math.Min(3, 1.4 + (30 / Math.Sqrt(mesh.ElementCount)));
        return Samples
            .Where(earlier => Gain(earlier, last) >= LeastGain)
            .Max(earlier =>
                (double?)
                    double.Hypot(
                        safety * Change(earlier, last) / (Gain(earlier, last) - 1),
                        FacetError * (Math.Abs(problem.Wavenumber) + Shrinking) * last.Facets
                    )
            );
    }

    /// <summary>
    /// The weakest excitation's far field, over that of a wave of amplitude 1 which the whole body stops; null at
    /// points.
    /// </summary>
    public double? Strength(Mesh mesh) =>
        Probes.Kind == FieldKind.Near
            ? null
            : Math.Sqrt(
                2
                    * Math.PI
                    * (mesh.Dimension - 1)
                    * Squares(i => Samples[^1].Values[i]).Min()
                    / Probes.Targets.Length
                    / (mesh.Area / 2)
            );

    /// <summary>A room's resonances magnify the facets' error, which falls only as h^2.</summary>
    private double Gain(FieldSample earlier, FieldSample later) =>
        Math.Min(
            earlier.EtaSquared / later.EtaSquared,
            Probes.Kind == FieldKind.Near && later.Facets > 0 ? earlier.Facets / later.Facets : double.PositiveInfinity
        );

    private double Change(FieldSample earlier, FieldSample later)
    {
        double[] changes = Squares(i => later.Values[i] - earlier.Values[i]),
            sizes = Squares(i => later.Values[i]);

        // An excitation that scatters next to nothing, as a wave along a hard screen does, has no relative error.
        double least = Negligible * Negligible * sizes.Max();
        return changes
            .Zip(sizes, (change, size) => change == 0 ? 0 : Math.Sqrt(change / Math.Max(Math.Max(size, change), least)))
            .Max();
    }

    /// <summary>For each excitation, the sum over the targets.</summary>
    private double[] Squares(Func<int, Complex> value)
    {
        var sums = new double[Samples[^1].Values.Length / Probes.Targets.Length];
        for (int i = 0; i < Samples[^1].Values.Length; i++)
        {
            sums[i % sums.Length] += ComplexVectors.Square(value(i));
        }

        return sums;
    }
}
