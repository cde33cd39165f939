using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using AbemCluster.Geometry;

namespace AbemCluster.Integration;

/// <summary>
/// Duffy's transformation of a pair of simplices. If they share s corners, give each shared corner to one of them only:
/// what is left is a pair of disjoint faces, and the product of the simplices is the union of the cones
/// (x, y) = (1 - t) (z, z) + t (x', y'), with z in the shared face and (x', y') in such a pair, all in
/// barycentric coordinates. There |x - y| is of order t, and the volume element (1 - t)^(s - 1) t^(dimension of the
/// pair) cancels the singularity. The disjoint faces are halved into pieces until a product rule fits each, so shape,
/// angle, curvature and k h all set the effort. A pair that shares no corner is only halved.
/// </summary>
/// <param name="settings">The integrals wanted.</param>
/// <param name="map">The element map.</param>
/// <param name="mostPoints">A cell that needs a rule with more points is halved, since that is cheaper.</param>
internal sealed class DuffyPlan(IntegralSettings settings, ElementMap map, (int Segment, int Triangle) mostPoints)
{
    /// <summary>About a second's work on one flat pair.</summary>
    public const int MostPieces = 50_000;

    /// <summary>The most points on a cell, for constant and affine shapes and for any shapes.</summary>
    public static readonly (int Segment, int Triangle) SmallRules = (7, 33),
        LargeRules = (16, 100);

    /// <summary>
    /// Where a point lies in the simplex itself, halving ends at cells whose share is lost in rounding.
    /// </summary>
    private const double SmallestShare = 1e-26;

    private readonly RuleSelector[] testRules = settings.RulesFor(settings.Test);
    private readonly RuleSelector[] trialRules = settings.RulesFor(settings.Trial);
    private readonly List<Piece> pieces = [];
    private readonly double wavenumber = settings.Wave.Modulus;
    private double budget,
        testLength = double.PositiveInfinity,
        trialLength = double.PositiveInfinity;

    /// <summary>The pair, if it is curved.</summary>
    private Simplex wholeTest,
        wholeTrial;

    public ReadOnlySpan<Piece> Pieces => CollectionsMarshal.AsSpan(pieces);

    /// <summary>
    /// The degree that follows exp(ikrt) in t, whose Chebyshev coefficients fall like (kr / 4)^n / n!.
    /// </summary>
    public static int WaveDegree(double phase, double tolerance)
    {
        int degree = 0;
        for (double error = phase / 2; error > tolerance; error *= phase / 4 / (degree + 1))
        {
            degree++;
        }

        return degree;
    }

    /// <summary>A piece's part of the mean over the pair, less the powers of t and 1 - t.</summary>
    public static double Measure(in Simplex test, in Simplex trial, SharedCorners shared, in Piece piece) =>
        Factorial(test.Dimension)
        * Factorial(trial.Dimension)
        / Factorial(shared.Count - 1)
        * (
            piece.Test.Share
            * piece.Trial.Share
            / (Factorial(piece.Test.Simplex.Dimension) * Factorial(piece.Trial.Simplex.Dimension))
        );

    /// <summary>What to throw if <see cref="TryMake"/> fails, and nothing else can take the pair.</summary>
    public static SolverException Refusal(in Simplex test) =>
        new(
            $"Two elements of size {2 * test.Radius:G2} are too close together, too thin or too long for the wave. "
                + "Start from a finer mesh (--refine), or give a very thin body as one open sheet."
        );

    /// <summary>The product rule for a whole pair, if one fits it.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public bool TrySelect(in Simplex test, in Simplex trial, out int testRule, out int trialRule)
    {
        testRule = Select(testRules, test, trial, map.SmoothLength(test));
        trialRule = testRule == RuleSelector.None ? testRule : Select(trialRules, trial, test, map.SmoothLength(trial));
        return trialRule != RuleSelector.None && new SharedCorners(test, trial).Count == 0;
    }

    /// <summary>Cuts a pair into <see cref="Pieces"/>. False if they exceed <paramref name="mostPieces"/>.</summary>
    public bool TryMake(in Simplex test, in Simplex trial, SharedCorners shared, double mostPieces)
    {
        pieces.Clear();
        budget = mostPieces;
        if (!map.IsFlat)
        {
            (wholeTest, wholeTrial) = (test, trial);
            (testLength, trialLength) = (map.SmoothLength(test), map.SmoothLength(trial));
        }

        int allOfTest = (2 << test.Dimension) - 1,
            allOfTrial = (2 << trial.Dimension) - 1,
            corners = shared.TestCorners;
        for (int given = 0; given <= corners; given++)
        {
            int testFace = allOfTest & ~given,
                trialFace = allOfTrial & ~shared.Partners(corners & ~given);
            if (
                (given & ~corners) == 0
                && testFace != 0
                && trialFace != 0
                && !Subdivide(Cell.Face(test, testFace), Cell.Face(trial, trialFace))
            )
            {
                return false;
            }
        }

        return true;
    }

    /// <summary>For n up to 2.</summary>
    private static double Factorial(int n) => Math.Max(1, n);

    private bool Subdivide(in Cell test, in Cell trial)
    {
        int testRule = Select(testRules, test.Simplex, trial.Simplex, testLength);
        if (
            testRule != RuleSelector.None
            && Select(trialRules, trial.Simplex, test.Simplex, trialLength) is var trialRule and not RuleSelector.None
        )
        {
            pieces.Add(new(test, trial, testRule, trialRule));
            return pieces.Count <= budget;
        }

        if (test.Share * trial.Share < SmallestShare)
        {
            return double.IsInfinity(budget);
        }

        return test.Simplex.Radius >= trial.Simplex.Radius
            ? Subdivide(test.Half(0, map, wholeTest), trial) && Subdivide(test.Half(1, map, wholeTest), trial)
            : Subdivide(test, trial.Half(0, map, wholeTrial)) && Subdivide(test, trial.Half(1, map, wholeTrial));
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private int Select(RuleSelector[] selectors, in Simplex cell, in Simplex other, double smoothLength)
    {
        if (cell.Dimension == 0)
        {
            return 0;
        }

        // The distance of the centroids is cheap, and where it is too small already, the true one is too.
        var selector = selectors[cell.Dimension];
        double distance = (other.Centroid - cell.Centroid).Length;
        distance = distance > cell.Radius ? other.DistanceTo(cell.Centroid) : distance;
        double bend = double.IsFinite(smoothLength) ? ElementMap.Bend(smoothLength, cell.Radius) : 0;
        int rule = selector.Select(cell.Radius, distance, wavenumber, bend);
        return
            rule != RuleSelector.None
            && selector.PointCounts[rule] <= (cell.Dimension == 1 ? mostPoints.Segment : mostPoints.Triangle)
            ? rule
            : RuleSelector.None;
    }

    public readonly struct Piece(in Cell test, in Cell trial, int testRule, int trialRule)
    {
        public const int RulePairs = 9 * Rules.MostOfADimension * Rules.MostOfADimension;

        public readonly Cell Test = test,
            Trial = trial;

        /// <summary>The two rules as one number, below <see cref="RulePairs"/>.</summary>
        public int RulePair =>
            (((Test.Simplex.Dimension * Rules.MostOfADimension) + testRule) * 3 * Rules.MostOfADimension)
            + (Trial.Simplex.Dimension * Rules.MostOfADimension)
            + trialRule;

        public Rule TestRule => Rules.Of(Test.Simplex.Dimension)[testRule];

        public Rule TrialRule => Rules.Of(Trial.Simplex.Dimension)[trialRule];
    }
}
