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
    public static IBlockEntries For(LayerTerms layers, double tolerance, FastPaths paths = FastPaths.All) =>
        layers.Space is PairSpace pair && Integrators.Fuses(pair.Mesh)
            ? new GalerkinEntries(pair, Fused(layers, pair, tolerance) with { FastPaths = paths })
            : new TermEntries(layers, tolerance, paths);

    /// <summary>
    /// On triangles, every matrix is one term. Each pair is asked for once, so only shapes are remembered.
    /// </summary>
    public static PairTerm OfTriangles(LayerTerms layers, double tolerance)
    {
        var mesh = layers.Space.Mesh;
        var settings = layers.Space is PairSpace pair
            ? Fused(layers, pair, tolerance)
            : Separate(layers, layers.Terms.Single(), tolerance);
        settings = mesh.IsCurved ? settings with { FastPaths = FastPaths.All & ~FastPaths.CongruentPairs } : settings;
        return new(Integrators.OnSurface(settings, mesh), 0, settings.TestCount);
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

    private static GalerkinEntries EntriesOf(LayerTerms layers, Term term, double tolerance, FastPaths paths) =>
        new(layers.TestsOf(term.Trace), Separate(layers, term, tolerance) with { FastPaths = paths })
        {
            Trials = term.Densities,
            Sign = term.Sign,
        };

    private static IntegralSettings Separate(LayerTerms layers, Term term, double tolerance) =>
        term.IsHypersingular
            ? IntegralSettings.Hypersingular(layers.Wave, tolerance, term.Densities.Shape, term.Densities.Mesh)
            : new(layers.Wave, tolerance, layers.TestsOf(term.Trace).Shape, term.Densities.Shape)
            {
                Derivative = term.Derivative,
            };

    private static IntegralSettings Fused(LayerTerms layers, PairSpace pair, double tolerance)
    {
        var ofW = IntegralSettings.Hypersingular(layers.Wave, tolerance, pair.Dipoles.Shape, pair.Mesh);
        return ofW with
        {
            Derivative = NormalDerivative.None,
            Fused = FusedForm.Galerkin,
            SlopeWeight = Math.Max(ofW.SlopeWeight, Functionals.ContinuousSlopeWeight),
        };
    }
}
