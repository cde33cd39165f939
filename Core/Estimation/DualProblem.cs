using AbemCluster.Equations;
using AbemCluster.Fields;
using AbemCluster.Hardware;
using AbemCluster.Kernels;
using AbemCluster.Problems;
using AbemCluster.Spaces;

namespace AbemCluster.Estimation;

/// <summary>
/// The dual problem of J(u), the sum of w_j u_j over some probes. By reciprocity it is the scattering of a wave that
/// comes from those probes with the strengths w_j, and has the level's own matrix. The weights have the norm 1 and
/// follow the conjugate of a pattern, so that J measures how much of that pattern a field holds. Points must be off the
/// surface.
/// </summary>
internal sealed class DualProblem
{
    /// <summary>The most probes in J. Each costs a pass over the surface, so longer lists are sampled.</summary>
    private const int MostDirections = 64,
        MostPoints = 16;

    private readonly Formulation formulation;
    private readonly Probes probes;
    private readonly (int Target, Complex Weight)[] weights;

    public DualProblem(Formulation formulation, Probes probes, Complex[] pattern)
    {
        (this.formulation, this.probes) = (formulation, probes);
        weights = Weights(pattern, probes.Kind == FieldKind.Far ? MostDirections : MostPoints);
        Coverage = Of(pattern).Magnitude is > 0 and var seen ? seen / ComplexVectors.ScalarNorm(pattern) : 1;
    }

    /// <summary>|J(pattern)| divided by the pattern's norm. It is 1 unless the probes are sampled.</summary>
    public double Coverage { get; }

    /// <summary>J of the constant field 1.</summary>
    public Complex OfOffset => weights.Aggregate(Complex.Zero, (sum, term) => sum + term.Weight);

    /// <summary>J of a field at the probes.</summary>
    public Complex Of(Complex[] field) =>
        weights.Aggregate(Complex.Zero, (sum, term) => sum + (term.Weight * field[term.Target]));

    /// <summary>
    /// The right-hand side: J of each basis function. That is its integral against the wave for a single layer, and
    /// against the wave's normal derivative for a double layer.
    /// </summary>
    public Task<Complex[]> FunctionalAsync(PatchSpace space, double tolerance)
    {
        var (rules, waves, count) = (
            new DataRules(formulation.Problem, formulation.Tests, tolerance),
            Waves(),
            formulation.Tests.Count
        );
        return space.IntegralsAsync(2 * count, AddMeans);

        void AddMeans(int element, Span<Complex> means)
        {
            Span<Complex> traces = stackalloc Complex[2 * count];
            foreach (var (wave, strength) in waves)
            {
                formulation.IncidentMeans(rules, element, wave, traces);
                for (int function = 0; function < traces.Length; function++)
                {
                    means[function] += strength * traces[function];
                }
            }
        }
    }

    /// <summary>
    /// The weights w_j. If there are too many probes, each is sampled in proportion to its share of the pattern's
    /// squared norm.
    /// </summary>
    private static (int, Complex)[] Weights(Complex[] pattern, int most)
    {
        double norm = ComplexVectors.ScalarNorm(pattern);
        if (!(norm > 0))
        {
            return [(0, 1)];
        }

        List<(int, Complex)> weights = [];
        double passed = 0.5;
        foreach (var (target, value) in pattern.Index())
        {
            double share = ComplexVectors.Square(value / norm),
                before = passed;
            passed += most * share;
            double taken = pattern.Length <= most ? share : (Math.Floor(passed) - Math.Floor(before)) / most;
            if (taken > 0)
            {
                weights.Add((target, Complex.FromPolarCoordinates(Math.Sqrt(taken), -value.Phase)));
            }
        }

        return [.. weights];
    }

    private (IncidentField Wave, Complex Strength)[] Waves()
    {
        // An incident field gets its reflections in the ground later, but none in planes of symmetry.
        var (problem, mesh) = (formulation.Problem, formulation.Problem.Mesh);
        var terms =
            from term in weights
            from image in mesh.Mirrors.Symmetry.Images
            select (Target: probes.Targets[term.Target], term.Weight, Image: image);
        if (probes.Kind == FieldKind.Far)
        {
            Complex k = problem.Wave.Wavenumber;
            var sum = new PlaneWaveSum([
                .. terms.Select(term =>
                    (
                        -term.Image.OfVector(term.Target),
                        term.Weight * IncidentField.Travelled(k, -term.Target.Dot(term.Image.Shift))
                    )
                ),
            ]);
            return [(sum, Wave.FarFieldOfSource(mesh.Dimension, k))];
        }

        // By reciprocity, the pressure in a fluid is that of a source whose strength is the fluid's density.
        return
        [
            .. from term in terms
            let source = new PointSource(term.Image.Of(term.Target), mesh.Dimension)
            select (source, problem.DensityRatio(problem.IlluminationBy(source).Region) * term.Weight),
        ];
    }
}
