using AbemCluster.Compression;
using AbemCluster.Problems;

namespace AbemCluster.Adaptivity;

/// <summary>The accuracy of one level's operators and of its GMRES.</summary>
internal sealed record Tolerances(Accuracy Operators, double Gmres)
{
    public const double Tightest = 1e-10;

    private const double Loosest = 3.2e-4,
        LoosestGmres = 1e-6;

    /// <summary>On the way to a tolerance eta^2 is only a guide, which may move by 1%.</summary>
    private const double LoosestToTarget = 1e-3,
        LoosestGuide = 3.2e-3;

    /// <summary>A field may be weaker still, or zero.</summary>
    private const double Weakest = 1e-3;

    /// <summary>The residual that products with factors in single precision can reach, on most systems.</summary>
    private const double SingleResidual = 3e-7;

    /// <summary>From so many polynomials on, a compressed level is faster than a dense one.</summary>
    private const int FewestToCompress = 1000;

    /// <summary>
    /// The errors are kept to a part of the residual's size at which eta^2 moves by 0.5% at most, as measured.
    /// </summary>
    /// <param name="formulation">The equation on this level's mesh.</param>
    /// <param name="options">Given tolerances are kept. One for quadrature or compression bounds the other.</param>
    /// <param name="last">The last level solved.</param>
    /// <param name="singleAllowed">False once GMRES has failed with factors in single precision.</param>
    /// <param name="strength">That of the last level's far field, as its <see cref="FieldHistory"/> gives it.</param>
    public static Tolerances For(
        Formulation formulation,
        SolverOptions options,
        SolvedLevel? last,
        bool singleAllowed = true,
        double? strength = null
    )
    {
        var (problem, sensitivity) = (formulation.Problem, formulation.Sensitivity);
        double residual = last is null
            ? ResidualSize.Guess(problem)
            : ResidualSize.After(last, problem.Mesh) / formulation.Amplitude;

        // The estimated error hardly shows these errors, and a weak field is a small difference that they may swamp.
        double allowed = options.Target * Math.Clamp(strength / formulation.Amplitude ?? 1, Weakest, 1) ?? 1,
            loosest = Math.Min((options.Target is null ? Loosest : LoosestToTarget) / sensitivity, allowed / 10);
        double forGmres = Least(LoosestGmres / Math.Sqrt(sensitivity), 0.01 * residual);
        if (!problem.IsLowestOrder)
        {
            // Derivatives of higher polynomials magnify errors in the entries, and the field off the surface is as good
            // as e^2. A large curve always has resonances nearby, where each digit of GMRES costs hundreds of steps.
            double ofField = Math.Max(10 * residual * residual, 1e-8);
            forGmres = Least(
                100 * LoosestGmres / Math.Sqrt(sensitivity),
                Math.Min(0.01 * residual, 5 * residual * residual)
            );
            residual = Math.Min(residual / Math.Pow(8, problem.Degree), ofField);
        }

        double gmres = options.GmresTolerance ?? RoundDown(Least(forGmres, allowed / 300));
        return new(
            Within(loosest) with
            {
                OfEstimator = options.Target is null ? null : Within(LoosestGuide / sensitivity),
            },
            gmres
        );

        Accuracy Within(double most)
        {
            double quadrature = options.QuadratureTolerance
                ?? RoundDown(Least(most, formulation.QuadratureAllowance * residual, options.CompressionTolerance));
            if (!Compresses(options.Matrix, problem, problem.Mesh.ElementCount))
            {
                return new(quadrature);
            }

            double compression = options.CompressionTolerance
                ?? Least(most, 0.5 * residual, options.QuadratureTolerance);
            return new(
                quadrature,
                compression,
                singleAllowed && problem.AllowsSingle(compression) && gmres >= SingleResidual
            );
        }
    }

    public static bool Compresses(MatrixForm form, ScatteringProblem problem, double elements) =>
        form == MatrixForm.Compressed
        || (form == MatrixForm.Auto && elements * problem.PolynomialsPerElement >= FewestToCompress);

    private static double Least(double loosest, double wanted, double? given = null) =>
        Math.Max(Tightest, Math.Min(Math.Min(loosest, wanted), given ?? loosest));

    /// <summary>To quarter decades, so that levels share their quadrature rules.</summary>
    private static double RoundDown(double tolerance) =>
        Math.Pow(10, Math.Floor((4 * Math.Log10(tolerance)) + 1e-9) / 4);
}
