using AbemCluster.Hardware;
using AbemCluster.Problems;

namespace AbemCluster.Sweeps;

/// <summary>
/// A table or a velocity field over a sweep. It is known at every wavenumber, so its error is no estimate. Weights that
/// do not give the data cannot give their field: a resonance of the structure may lie between two samples.
/// </summary>
/// <param name="at">Gives some of its values at a wavenumber.</param>
internal sealed class GivenData(Func<double, Complex[]> at)
{
    /// <summary>So many of a field's vectors stand for it.</summary>
    private const int MostSites = 1000;

    private readonly SampledVector vector = new(
        sample => at(sample.Wavenumber),
        k => [.. at(k).Select(_ => Complex.One)]
    );

    /// <summary>Null while the data vanish at all samples.</summary>
    public Trend? Trend { get; private set; }

    /// <summary>All that depends on the frequency, but for the tables that are divided out.</summary>
    public static GivenData[] Of(ScatteringProblem problem, IEnumerable<Delays> excitations)
    {
        var tables = excitations
            .Where(one => one.Table is null)
            .SelectMany(one => one.Loads)
            .Select(load => load.Table)
            .Concat(problem.ConditionsInUse.Select(condition => condition.Table));
        return
        [
            .. tables
                .OfType<FrequencyTable>()
                .DistinctBy(table => table.Name)
                .Select(table => new GivenData(k => [table.At(problem.Fluid.Frequency(k))])),
            .. from field in problem
                .Loads.Select(load => load.Field)
                .OfType<VelocityField>()
                .DistinctBy(field => field.Name)
            where field.Hertz.Length > 1
            let sites = Indexing.Spread(field.Sites.Count, MostSites)
            select new GivenData(k =>
                field.At(problem.Fluid.Frequency(k)) is var all
                    ? [.. sites.SelectMany(site => all[(3 * site)..(3 * (site + 1))])]
                    : []
            ),
        ];
    }

    public void Take(IReadOnlyList<Sample> samples)
    {
        var gram = vector.Update(samples).Gram();
        double largest = Math.Sqrt(gram.Diagonal().Max(square => square.Real));
        Trend = largest > 0 ? new([.. samples.Select(sample => sample.Wavenumber)], gram, 1e-3 * largest) : null;
    }

    /// <summary>The relative error that some weights leave in the data.</summary>
    public double Error(double wavenumber, Complex[] weights)
    {
        Complex[] exact = at(wavenumber);
        double miss = ComplexVectors.ScalarNorm(
            ComplexVectors.Difference(vector.At(wavenumber, Trend?.Restore(wavenumber, weights) ?? weights), exact)
        );
        return miss == 0 ? 0 : miss / ComplexVectors.ScalarNorm(exact);
    }
}
