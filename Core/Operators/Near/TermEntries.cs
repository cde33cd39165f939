using AbemCluster.Integration;
using AbemCluster.Spaces;
using AbemCluster.Summation;
using AbemCluster.Summation.Points;

namespace AbemCluster.Operators.Near;

/// <summary>The Galerkin matrix of some <see cref="LayerTerms"/>, integrated one term at a time.</summary>
internal sealed class TermEntries(LayerTerms layers, double tolerance, FastPaths paths = FastPaths.All) : IBlockEntries
{
    private readonly (Term Term, GalerkinEntries Entries)[] terms =
    [
        .. layers.Terms.Select(term => (term, EntriesOf(layers, term, tolerance, paths))),
    ];

    /// <summary>Where they can be fused, all four operators take one pass.</summary>
    public static IBlockEntries For(LayerTerms layers, double tolerance, FastPaths paths = FastPaths.All)
    {
        if (layers.Space is not PairSpace pair || !Integrators.Fuses(pair.Mesh))
        {
            return new TermEntries(layers, tolerance, paths);
        }

        var ofW = IntegralSettings.Hypersingular(layers.Wave, tolerance, pair.Dipoles.Shape, pair.Mesh);
        return new GalerkinEntries(
            pair,
            ofW with
            {
                Derivative = NormalDerivative.None,
                Fused = FusedForm.Galerkin,
                SlopeWeight = Math.Max(ofW.SlopeWeight, Functionals.ContinuousSlopeWeight),
                FastPaths = paths,
            }
        );
    }

    public void Fill(Range[] rows, Range[] columns, Block block)
    {
        block.Values.Clear();
        foreach (var (_, entries) in terms)
        {
            entries.Add(rows, columns, block);
        }
    }

    /// <summary>K' is the transpose of K, so K stands for both.</summary>
    public void FillHalf(Range unknowns, Block block)
    {
        block.Values.Clear();
        foreach (var (term, entries) in terms)
        {
            if (LayerTerms.LayerOf(term.Trace) == term.Densities.Layer)
            {
                entries.AddHalf(unknowns, block);
            }
            else if (term.Trace == Trace.Value)
            {
                entries.Add([unknowns], [unknowns], block);
            }
        }
    }

    private static GalerkinEntries EntriesOf(LayerTerms layers, Term term, double tolerance, FastPaths paths)
    {
        var (tests, trials) = (layers.TestsOf(term.Trace), term.Densities);
        var settings = term.IsHypersingular
            ? IntegralSettings.Hypersingular(layers.Wave, tolerance, trials.Shape, trials.Mesh)
            : new(layers.Wave, tolerance, tests.Shape, trials.Shape) { Derivative = term.Derivative };
        return new(tests, settings with { FastPaths = paths }) { Trials = trials, Sign = term.Sign };
    }
}
