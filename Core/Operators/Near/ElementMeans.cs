using AbemCluster.Hardware;
using AbemCluster.Integration;
using AbemCluster.Spaces;
using AbemCluster.Summation;
using AbemCluster.Summation.Points;

namespace AbemCluster.Operators.Near;

/// <summary>
/// The means of some <see cref="LayerTerms"/> on each element: for each trace in turn, against each shape function.
/// </summary>
/// <param name="layers">The terms. If W is among them, the shape must be that of the double layer.</param>
/// <param name="shape">The functions on each element.</param>
/// <param name="tolerance">The tolerance of the quadrature.</param>
internal sealed class ElementMeans(LayerTerms layers, Shape shape, double tolerance) : IUnstoredMatrix
{
    public Basis Space => layers.Space;

    public Basis[] Parts => IsFused ? [Space] : Space.Parts;

    /// <summary>If fused, each trace takes one pass, and W needs no integrals over edges.</summary>
    public bool IsFused { get; init; } =
        Integrators.Fuses(layers.Space.Mesh)
        && shape == layers.Space.Parts[0].Shape
        && (layers.Space is PairSpace || layers.Terms.Any(term => term.IsHypersingular));

    public int FunctionsPerTest { get; } = layers.Traces.Length * shape.Count;

    /// <summary>The fused slopes hold -W, as the terms of a pair of layers do.</summary>
    private int FusedSign => Space is PairSpace ? 1 : -1;

    public FarOperator CreateFar() =>
        new(
            layers.Traces is [var trace]
                ? Functionals.OfMeans(Space.Mesh, shape, LayerTerms.LayerOf(trace))
                : Functionals.OfMeans(Space.Mesh, shape),
            layers.Columns,
            layers.Wave,
            tolerance
        );

    public NearWorker CreateWorker()
    {
        (NearWorker Apply, Basis Densities, Trace Trace, int Sign)[] passes = IsFused
            ? [.. layers.Traces.Select(trace => (Worker(Fused(trace)), Space, trace, FusedSign))]
            : [.. layers.Terms.Select(term => (Separate(term), (Basis)term.Densities, term.Trace, term.Sign))];
        Basis[] parts = Parts;
        return (run, sources) =>
        {
            var means = new Complex[run.Length, sources[0].Values.Length, FunctionsPerTest];
            foreach (var (apply, densities, trace, sign) in passes)
            {
                int firstFunction = trace == layers.Traces[0] ? 0 : shape.Count;
                Add(means, apply(run, sources[Array.IndexOf(parts, densities)]), firstFunction, sign);
            }

            return means;
        };
    }

    /// <summary>On triangles, all but a single term without W is fused.</summary>
    public PairTerm[] CreatePairTerms() =>
        [
            .. layers
                .Traces.OrderDescending()
                .Select(
                    (trace, place) =>
                        new PairTerm(
                            Integrators.OnSurface(IsFused ? Fused(trace) : Plain(layers.Terms.Single()), Space.Mesh),
                            place * shape.Count,
                            shape.Count,
                            IsFused ? FusedSign : 1
                        )
                ),
        ];

    private static void Add(Complex[,,] sums, Complex[,,] terms, int firstFunction, int sign)
    {
        for (int test = 0; test < terms.GetLength(0); test++)
        {
            for (int density = 0; density < terms.GetLength(1); density++)
            {
                for (int function = 0; function < terms.GetLength(2); function++)
                {
                    sums[test, density, firstFunction + function] += ComplexVectors.Times(
                        sign,
                        terms[test, density, function]
                    );
                }
            }
        }
    }

    private NearWorker Separate(Term term) =>
        term.IsHypersingular
            ? new HypersingularMeans(term.Densities, layers.Wave, tolerance).CreateWorker()
            : Worker(Plain(term));

    private IntegralSettings Plain(Term term) =>
        new(layers.Wave, tolerance, shape, term.Densities.Shape) { Derivative = term.Derivative };

    private IntegralSettings Fused(Trace trace) =>
        new(layers.Wave, tolerance, shape, shape)
        {
            Fused = trace == Trace.Value ? FusedForm.Values : FusedForm.Slopes,
        };

    private NearWorker Worker(IntegralSettings settings)
    {
        var integrator = Integrators.OnSurface(settings, Space.Mesh);
        return (run, sources) => sources[0].Means(integrator, Space.Mesh.Cells.AsSpan(run), shape.Count);
    }
}
