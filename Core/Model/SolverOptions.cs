using System.Text.Json.Serialization;
using AbemCluster.Problems;

namespace AbemCluster.Adaptivity;

/// <summary>
/// How to adapt, and when to stop. The tolerance or any limit ends the run, whichever is met first. With no limit on
/// levels, elements or time, the tolerance defaults to 1e-2, and the elements are limited to 400,000 triangles or
/// 50,000 segments, divided by the number of polynomials per element. That limit is at least four times the size of the
/// given mesh. Where the multipole method may be taken, it allows 300 polynomials to a square wavelength, up to 20
/// million.
/// </summary>
public sealed record SolverOptions
{
    internal const int DefaultMaxElements = 400_000;
    internal const double DefaultTolerance = 1e-2;

    /// <summary>The smallest tolerance allowed for quadrature, compression and GMRES.</summary>
    internal const double TightestInnerTolerance = 1e-10;

    /// <summary>On a surface of many wavelengths the default limit grows with the area, up to a bound.</summary>
    private const double PerSquareWavelength = 300,
        MostByDefault = 2e7;

    private const int MostPatches = 1024;

    /// <summary>How elements are chosen for refinement.</summary>
    public MarkingStrategy Marking { get; init; } = MarkingStrategy.Auto;

    /// <summary>The share of eta², or of the estimated error, that the marked elements hold, in (0, 1].</summary>
    public double Theta { get; init; } = 0.4;

    /// <summary>Uniform refinements before level 0.</summary>
    public int InitialRefinements { get; init; }

    /// <summary>
    /// The run ends when <see cref="LevelReport.EstimatedError"/> is below this. Unless <see cref="MaxLevels"/> is 0,
    /// the mesh is made to resolve the wave before level 0.
    /// </summary>
    public double? Tolerance { get; init; }

    /// <summary>The last level to solve; 0 solves once.</summary>
    public int? MaxLevels { get; init; }

    /// <summary>No mesh with more elements is solved.</summary>
    public int? MaxElements { get; init; }

    /// <summary>
    /// After this time the run stops with its last finished level. The first level is always finished.
    /// </summary>
    public TimeSpan? MaxTime { get; init; }

    /// <summary>
    /// The memory that the matrix and the Krylov basis may take. By default, they and all working data may take 90% of
    /// what is free on the machine or in the container.
    /// </summary>
    public long? MaxMemoryBytes { get; init; }

    /// <summary>
    /// The relative error allowed in the integral over a pair of elements. The default follows the estimator and the
    /// amplification.
    /// </summary>
    public double? QuadratureTolerance { get; init; }

    /// <summary>How the matrix is stored.</summary>
    public MatrixForm Matrix { get; init; }

    /// <summary>
    /// The relative error allowed in each far block of a compressed matrix. The default follows the estimator and the
    /// amplification.
    /// </summary>
    public double? CompressionTolerance { get; init; }

    /// <summary>How GMRES is preconditioned.</summary>
    public Preconditioner Preconditioner { get; init; }

    /// <summary>
    /// The relative residual at which GMRES stops. The default follows the estimator and the amplification.
    /// </summary>
    public double? GmresTolerance { get; init; }

    /// <summary>Whether each level reports its condition number, which costs 5 to 40 solves.</summary>
    public bool EstimateCondition { get; init; }

    /// <summary>The least number of patches, which changes no result. All cores are used whatever it is.</summary>
    public int? Patches { get; init; }

    /// <summary>It takes the place of <see cref="Tolerance"/>.</summary>
    [JsonInclude, JsonIgnore(Condition = JsonIgnoreCondition.WhenWritingNull)]
    internal DecibelTolerance? Decibels { get; init; }

    internal int PatchCount => Patches ?? 1;

    internal MarkingStrategy ChosenMarking =>
        Marking != MarkingStrategy.Auto ? Marking
        : Target is null ? MarkingStrategy.Expanded
        : MarkingStrategy.Goal;

    internal bool HasLimit => this is not { MaxLevels: null, MaxElements: null, MaxTime: null };

    /// <summary>The tolerance, with the default filled in.</summary>
    internal double? Target => Decibels?.Relative ?? Tolerance ?? (HasLimit ? null : DefaultTolerance);

    /// <summary>The number of elements after the initial refinements. The problem must be on its first mesh.</summary>
    internal double FirstElements(ScatteringProblem problem) =>
        problem.Mesh.ElementCount * Math.Pow(problem.Mesh.Sons, InitialRefinements);

    /// <summary>The limit on elements, with the default filled in.</summary>
    /// <param name="problem">The problem.</param>
    /// <param name="givenElements">The size of the run's first mesh, if the problem is on a later one.</param>
    internal int? ElementLimit(ScatteringProblem problem, double? givenElements = null) =>
        HasLimit
            ? MaxElements
            : (int)
                Math.Min(
                    int.MaxValue,
                    Math.Max(
                        DefaultMaxPolynomials(problem) / problem.PolynomialsPerElement,
                        4 * (givenElements ?? FirstElements(problem))
                    )
                );

    internal void Validate()
    {
        InputException.Unless(Enum.IsDefined(Marking), $"There is no marking strategy {Marking}.");
        InputException.Unless(Enum.IsDefined(Matrix), $"There is no matrix form {Matrix}.");
        InputException.Unless(Enum.IsDefined(Preconditioner), $"There is no preconditioner {Preconditioner}.");
        InputException.Unless(Theta is > 0 and <= 1, $"Theta must lie in (0, 1], but is {Theta}.");
        InputException.Unless(
            InitialRefinements >= 0,
            $"The number of refinements before level 0 cannot be {InitialRefinements}."
        );
        InputException.Unless(
            Tolerance is null or (>= 1e-8 and < 1),
            $"The tolerance must lie between 1e-8 and 1, but is {Tolerance}."
        );
        InputException.Unless(
            Decibels is null or { Tolerance: >= 1e-5 and <= 6, Floor: >= 0 and <= 120 },
            "The tolerance in dB must lie between 1e-5 and 6 and its floor between 0 and 120, but they are "
                + $"{Decibels?.Tolerance} and {Decibels?.Floor}."
        );
        InputException.Unless(
            Decibels is null || ChosenMarking is MarkingStrategy.Goal or MarkingStrategy.Uniform,
            "A tolerance in dB needs the marking auto, goal or uniform."
        );
        InputException.Unless(MaxLevels is null or >= 0, $"The limit on levels cannot be {MaxLevels}.");
        InputException.Unless(
            MaxElements is null or > 0,
            $"The limit on elements must be positive, but is {MaxElements}."
        );
        InputException.Unless(
            MaxTime is null or { Ticks: > 0, TotalDays: <= 40 },
            "The limit on time must be positive and at most 40 days."
        );
        InputException.Unless(MaxMemoryBytes is null or > 0, "The limit on memory must be positive.");
        ValidateTolerance("quadrature", QuadratureTolerance);
        ValidateTolerance("compression", CompressionTolerance);
        ValidateTolerance("GMRES", GmresTolerance);
        InputException.Unless(
            Matrix != MatrixForm.Dense || CompressionTolerance is null,
            "A dense matrix has no compression tolerance."
        );
        InputException.Unless(
            PatchCount is > 0 and <= MostPatches,
            $"The number of patches must lie between 1 and {MostPatches}, but is {Patches}."
        );
    }

    private double DefaultMaxPolynomials(ScatteringProblem problem) =>
        problem.Mesh.Dimension == 2 ? DefaultMaxElements / 8
        : Matrix is MatrixForm.Dense or MatrixForm.Compressed ? DefaultMaxElements
        : Math.Clamp(PerSquareWavelength * problem.AreaInWavelengths, DefaultMaxElements, MostByDefault);

    private static void ValidateTolerance(string name, double? tolerance) =>
        InputException.Unless(
            tolerance is null or (>= TightestInnerTolerance and <= 0.1),
            $"The {name} tolerance must lie between 1e-10 and 0.1, but is {tolerance}."
        );
}
