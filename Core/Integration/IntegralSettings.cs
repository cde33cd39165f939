using AbemCluster.Geometry;
using AbemCluster.Hardware;
using AbemCluster.Kernels;

namespace AbemCluster.Integration;

/// <summary>Which integrals of a kernel over pairs of simplices are wanted, and how well.</summary>
/// <param name="Wave">The wave whose G is integrated.</param>
/// <param name="Tolerance">The error allowed in a pair's integral, relative to that of the kernel's modulus.</param>
/// <param name="Test">The shape functions in x.</param>
/// <param name="Trial">The shape functions in y.</param>
internal sealed record IntegralSettings(Wave Wave, double Tolerance, Shape Test, Shape Trial)
{
    /// <summary>
    /// A derivative of G is less smooth than G, so its rules are chosen for a tolerance this much tighter.
    /// </summary>
    public const double SlopeMargin = 8;

    /// <summary>The relative rounding error of the kernel in single precision, per radian of phase.</summary>
    private const double SingleRounding = 1e-7;

    /// <summary>Heights above an element are differences, so a double layer needs double precision sooner.</summary>
    private const double LeastForSlopes = 1e-5;

    public VectorWidth Width { get; init; } = Lanes.Widest;

    /// <summary>The fast paths that the factory may choose. Only tests and benchmarks leave any out.</summary>
    public FastPaths FastPaths { get; init; } = FastPaths.All;

    /// <summary>How much an error in how a pair's integral is split among affine functions counts; at most 1.</summary>
    public double SlopeWeight { get; init; } = 1;

    public NormalDerivative Derivative { get; init; }

    /// <summary>It needs the double layer's shape on both sides, and no <see cref="Derivative"/>.</summary>
    public FusedForm Fused { get; init; }

    /// <summary>Whether the kernel is that of K or K', which is -G'/r times a height above an element.</summary>
    public bool IsDoubleLayer => Derivative is NormalDerivative.AtTrial or NormalDerivative.AtTest;

    /// <summary>Whether any kernel has the slope of G in it.</summary>
    public bool HasSlope => IsDoubleLayer || Fused != FusedForm.None;

    public int TestCount => Test.Count + (Fused == FusedForm.Galerkin ? Test.Lower.Count : 0);

    public int TrialCount => Trial.Count + (Fused == FusedForm.None ? 0 : Trial.Lower.Count);

    public int MomentCount => TestCount * TrialCount;

    /// <summary>
    /// For Maue's form of W. Hats on flat triangles have constant curls, so only the form's second term needs more than
    /// the mean of G, and that term is (k radius)^2 of the first.
    /// </summary>
    public static IntegralSettings Hypersingular(Wave wave, double tolerance, Shape shape, Mesh mesh)
    {
        double phase = wave.Modulus * mesh.LargestRadius;
        return new(wave, tolerance, shape, shape)
        {
            Derivative = NormalDerivative.Both,
            SlopeWeight =
                shape == Shape.Affine && mesh.Map.IsFlat
                    ? Math.Min(1, Math.ScaleB(1, Math.ILogB(Math.Max(phase * phase, 1e-4)) + 1))
                    : 1,
        };
    }

    /// <summary>Whether the rounding of single precision stays below the tolerance.</summary>
    public bool AllowsSingle(Mesh mesh) =>
        FastPaths.HasFlag(FastPaths.SinglePrecision)
        && Tolerance >= SingleRounding * (4 + (Wave.Modulus * mesh.Diameter))
        && (!HasSlope || Tolerance >= LeastForSlopes);

    /// <summary>One selector for each dimension of simplex.</summary>
    public RuleSelector[] RulesFor(Shape shape) =>
        [
            .. Enumerable
                .Range(0, shape.Dimension + 1)
                .Select(dimension =>
                    RuleSelector.For(dimension, shape, IsDoubleLayer ? Tolerance / SlopeMargin : Tolerance, SlopeWeight)
                ),
        ];
}
