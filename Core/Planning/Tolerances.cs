using AbemCluster.Adaptivity;
using AbemCluster.Equations;
using AbemCluster.Estimation;
using AbemCluster.Levels;
using AbemCluster.Problems;
using AbemCluster.Summation;

namespace AbemCluster.Planning;

/// <summary>The accuracy of one level's operators and of its GMRES.</summary>
internal sealed record Tolerances(Accuracy Operators, double Gmres)
{
    public const double Tightest = SolverOptions.TightestInnerTolerance;

    private const double Loosest = 3.2e-4,
        LoosestGmres = 1e-6;

    /// <summary>
    /// The loosest tolerances for the matrix and for the estimator in a run with a tolerance. There eta^2 only guides
    /// the marking, and may be off by 1%.
    /// </summary>
    private const double LoosestToTarget = 1e-3,
        LoosestGuide = 3.2e-3;

    /// <summary>
    /// The loosest GMRES tolerance once the amplification is measured. With a looser one, both GMRES and that
    /// measurement can miss a weakly excited resonance.
    /// </summary>
    private const double LoosestMeasuredGmres = 1e-5;

    /// <summary>
    /// The same on a multipole level of at least so many square wavelengths. One resonant mode radiates as a square
    /// wavelength does, so it matters less there.
    /// </summary>
    private const double LoosestGmresIfLarge = 3.2e-4,
        LargeArea = 300;

    /// <summary>
    /// On such a level, errors have all phases and cancel, which the residual's size and the amplification do not allow
    /// for.
    /// </summary>
    private const double LooserIfLarge = 4;

    /// <summary>
    /// The factor by which the estimator's tolerances may exceed the budget, since no solve amplifies its errors.
    /// </summary>
    private const double GuideSlack = 30;

    /// <summary>The residual that products with factors in single precision can reach, on most systems.</summary>
    private const double SingleResidual = 3e-7;

    /// <summary>Each degree multiplies the residual that errors in the entries cause by about this.</summary>
    private const double NoisePerDegree = 3;

    /// <summary>A residual that is not differentiated bears errors this many times as large.</summary>
    private const double WithoutGradient = 4;

    /// <summary>A tolerance has to fall by this factor to be worth another solve.</summary>
    private const double Worthwhile = 1.5;

    /// <summary>
    /// The relative residual at which a dual solution is still accepted if rounding stops GMRES. It only weighs errors,
    /// so it needs few digits.
    /// </summary>
    public const double DualFloor = 1e-3;

    /// <summary>The GMRES tolerance for dual problems.</summary>
    public double Dual =>
        Math.Max(Gmres, Math.Min(100 * Gmres, IsLarge ? 10 * LoosestGmresIfLarge : LoosestMeasuredGmres));

    /// <summary>The GMRES tolerance for a solve whose result only has to be of the right size.</summary>
    public double Rough => IsLarge ? 10 * Dual : Dual;

    /// <summary>The factor by which an inner error that is only predicted may exceed its budget.</summary>
    public double Slack => IsLarge ? LooserIfLarge : 1;

    /// <summary>Whether <see cref="LoosestGmresIfLarge"/> applies.</summary>
    private bool IsLarge { get; init; }

    public double Fields => OfFields(Operators.Quadrature);

    /// <summary>The quadrature tolerance for the outputs of a level, given that of its matrix.</summary>
    public static double OfFields(double quadrature) => quadrature / 10;

    /// <summary>
    /// Chooses a level's tolerances. They are small enough beside the residual that eta^2 moves by at most 0.5%, as
    /// measured, and small enough that the amplified errors stay within the budget.
    /// </summary>
    /// <param name="mesh">This level's mesh.</param>
    /// <param name="options">
    /// Tolerances that the user gave are kept. One for quadrature also bounds compression, and the other way round.
    /// </param>
    /// <param name="last">The last level solved.</param>
    /// <param name="singleAllowed">False once GMRES has failed with factors in single precision.</param>
    /// <param name="budget">What these errors may add to the error of the outputs.</param>
    public static Tolerances For(
        SpooledMesh mesh,
        SolverOptions options,
        SpooledLevel? last,
        bool singleAllowed = true,
        InnerBudget? budget = null
    )
    {
        var formulation = mesh.Base.Formulation;
        var (problem, sensitivity) = (formulation.Problem, ErrorScales.Sensitivity(formulation));
        double residual = last is null
            ? ResidualSize.Guess(mesh)
            : ResidualSize.After(last, mesh) / ErrorScales.Amplitude(formulation);
        bool planned = problem is { RefinesRegularly: true, Mesh.Dimension: 3 } && options.Target is not null;
        double target = options.Target ?? 1,
            loosest = Math.Min(
                (options.Target is null ? Loosest : LoosestToTarget) / sensitivity,
                target / (planned ? 3 : 10)
            );
        var form = LevelCost.Of(mesh, options).Form;
        bool measured = options.ChosenMarking == MarkingStrategy.Goal && (planned || budget?.Gmres is not null),
            multipole = form == MatrixForm.Multipole,
            local = multipole && mesh.Census.IsUncrowded,
            large = measured && multipole && problem is { Side: Side.Exterior, AreaInWavelengths: >= LargeArea };
        double forGmres = Least(
            large ? LoosestGmresIfLarge
                : measured ? LoosestMeasuredGmres
                : LoosestGmres / Math.Sqrt(sensitivity),
            (large ? 0.1 : 0.01) * residual
        );
        if (planned)
        {
            // The budget guards the field, so these errors only have to stay below the residual.
            residual /= Math.Pow(NoisePerDegree, problem.Degree);
            residual *= formulation is CombinedField { HasSoftPart: false } ? WithoutGradient : 1;
            residual *= large ? LooserIfLarge : 1;
        }
        else if (!problem.IsLowestOrder)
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

        double gmres = options.GmresTolerance
            ?? RoundDown(Least(forGmres, target / (large ? 30 : 300), (large ? LooserIfLarge : 1) * budget?.Gmres));
        return new(
            Within(loosest, 1) with
            {
                OfEstimator = options.Target is null ? null : Within(LoosestGuide / sensitivity, GuideSlack),
            },
            gmres
        )
        {
            IsLarge = large,
        };

        Accuracy Within(double most, double slack)
        {
            double quadrature = options.QuadratureTolerance
                ?? RoundDown(
                    Least(
                        Math.Min(most, slack * budget?.Quadrature ?? most),
                        ErrorScales.QuadratureAllowance(formulation) * residual,
                        options.CompressionTolerance
                    )
                );
            if (form == MatrixForm.Dense)
            {
                return new(quadrature);
            }

            double affordable = Math.Min(
                (large ? LooserIfLarge : 1) * budget?.Compression ?? 1,
                (multipole ? budget?.PlaneWaves : null) ?? 1
            );
            double compression = options.CompressionTolerance
                ?? Least(
                    Math.Min(large ? Math.Max(most, Math.Min(2 * most, target / 3)) : most, slack * affordable),
                    0.5 * residual,
                    options.QuadratureTolerance
                );
            return new(
                quadrature,
                compression,
                singleAllowed && problem.AllowsSingle(compression, multipole) && gmres >= SingleResidual
            )
            {
                Multipole = multipole,
                IsLocal = local,
            };
        }
    }

    public bool IsTighterThan(Tolerances other) =>
        Worthwhile * Operators.Quadrature < other.Operators.Quadrature
        || Worthwhile * Operators.Compression < other.Operators.Compression
        || Worthwhile * Gmres < other.Gmres;

    private static double Least(double loosest, double wanted, double? given = null) =>
        Math.Max(Tightest, Math.Min(Math.Min(loosest, wanted), given ?? loosest));

    /// <summary>Rounds down to a quarter decade, so that levels share their quadrature rules.</summary>
    private static double RoundDown(double tolerance) =>
        Math.Pow(10, Math.Floor((4 * Math.Log10(tolerance)) + 1e-9) / 4);
}
